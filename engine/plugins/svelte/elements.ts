import { groupBy } from "../../base/memo.ts";
import { type ast, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import {
  arrowOf,
  callOf,
  constant,
  fragmentOf,
  identifier,
  inBraces,
  jsxAttribute,
  make,
  pointAt,
  propertyOf,
  type Range,
} from "../../syntax/builders.ts";
import { codeOf, lowerAttributes, valueOf } from "./attributes.ts";
import { bodyOf, type Child, expressionOf, type Markup, rangeOf } from "./markup.ts";
import { declarationOf, eachNode, givenAs } from "./nodes.ts";
import type { AST } from "./source.ts";

type Element = AST.ElementLike;

/** What `<svelte:self>` is imported as. */
export const SELF = "$$Self";

/** A slot and a prop may have the same name. */
export const propOfSlot = (name: string): string => (name === "default" ? "children" : `#${name}`);

function textOf(node: Child, name: string): string | undefined {
  const attribute = "attributes" in node ? node.attributes.find((part) => part.type === "Attribute" && part.name === name) : undefined;
  const value = attribute && valueOf((attribute as AST.Attribute).value);
  return value ? stringOf(value) : undefined;
}

/** `let:item={{ id }}` is written as an expression, but declares names. */
function asPattern(written: Node): Node {
  const types: Record<string, string> = {
    ObjectExpression: "ObjectPattern",
    ArrayExpression: "ArrayPattern",
    SpreadElement: "RestElement",
    AssignmentExpression: "AssignmentPattern",
  };
  eachNode(written, (node) => void Object.assign(node, { type: types[node.type] ?? node.type }));
  return written;
}

/** What fills a slot. With `let:`, it is a function of what the component hands it. */
function filling(nodes: Child[], owner: Child, markup: Markup): Node {
  const lets = "attributes" in owner ? owner.attributes.filter((part) => part.type === "LetDirective") : [];
  const inner = rangeOf(nodes, owner.end);
  const content = markup.scoped(nodes, inner);
  if (!lets.length) return expressionOf(content, { start: inner.start - 1, end: inner.end });
  const properties = lets.map((part) => {
    const target = part.expression
      ? asPattern(codeOf(part.expression))
      : identifier(part.name, { start: part.end - part.name.length, end: part.end });
    return propertyOf(constant(part.name, pointAt(part.start)), target, part);
  });
  const range = { start: Math.min(lets[0]!.start, inner.start), end: inner.end };
  return arrowOf([make("ObjectPattern", { start: lets[0]!.start, end: lets.at(-1)!.end }, { properties })], bodyOf(content, range), range);
}

const isBlank = (node: Child): boolean => node.type === "Comment" || (node.type === "Text" && !node.data.trim());

/** The children of a component's tag: its snippets and named slots are props. */
function lowerContent(element: Element, markup: Markup): { props: Node[]; children: Node[] } {
  const props: Node[] = [];
  const children: Node[] = [];
  const give = (prop: string, value: Node): unknown =>
    prop === "children" ? children.push(inBraces(value)) : props.push(jsxAttribute(prop, pointAt(value.start), inBraces(value), value));
  const { nodes } = element.fragment;
  for (const node of nodes) if (node.type === "SnippetBlock") give(node.expression.name, markup.snippet(node));
  const slots = groupBy(
    nodes.filter(({ type }) => type !== "SnippetBlock"),
    (node) => textOf(node, "slot") ?? "default",
  );
  for (const [name, parts] of slots) {
    const [first] = parts.filter((part) => !isBlank(part));
    const isOwnScope = name !== "default" || first?.type === "SvelteFragment" || textOf(element, "slot") !== undefined;
    const content = filling(
      parts,
      isOwnScope && first && (name !== "default" || first.type === "SvelteFragment") ? first : isOwnScope ? parts[0]! : element,
      markup,
    );
    if (name === "default" && content.type === "JSXFragment") children.push(...content.children);
    else give(propOfSlot(name), content);
  }
  return { props, children };
}

/** What `<slot>` shows: what the parent gave, or else its own children. Its attributes go to that. */
function lowerOutlet(element: Element, attributes: Node[], fallback: Node[]): Node {
  const given = (offset: number): Node => givenAs(propOfSlot(textOf(element, "name") ?? "default"), pointAt(element.start + offset));
  const properties = attributes.flatMap((part) => {
    if (part.type !== "JSXAttribute") return make("SpreadElement", part, { argument: (part as ast.JSXSpreadAttribute).argument });
    const name = nameOfKey(part.name, false)!;
    return name === "name" ? [] : propertyOf(constant(name, part.name), part.value ? unwrap(part.value) : constant("", part.name), part);
  });
  const inner = { start: element.start + 1, end: element.end };
  const handed =
    properties.length && make("ObjectExpression", { start: properties[0]!.start, end: properties.at(-1)!.end }, { properties });
  const shown = handed ? callOf(given(1), [handed], { start: inner.start, end: handed.end }) : given(1);
  if (!fallback.length) return inBraces(shown);
  return inBraces(
    make("ConditionalExpression", inner, {
      test: given(2),
      consequent: shown,
      alternate: fragmentOf(fallback, rangeOf(element.fragment.nodes, element.end)),
    }),
  );
}

function nameOf(written: string, range: Range): Node {
  const [first, ...members] = written.split(".");
  const part = (name: string): Node => make("JSXIdentifier", range, { name });
  return members.reduce((object, name) => make("JSXMemberExpression", range, { object, property: part(name) }), part(first!));
}

const TAG_NAMES = new Map([
  ["SvelteComponent", "$$Tag"],
  ["SvelteElement", "$$Tag"],
  ["SvelteSelf", SELF],
  ["SvelteFragment", "template"],
]);

export function lowerElement(element: Element, markup: Markup): Node {
  const { start, end, type, fragment } = element;
  const name = nameOf(TAG_NAMES.get(type) ?? element.name, { start: start + 1, end: start + 1 + element.name.length });
  const chosen = type === "SvelteComponent" ? codeOf(element.expression) : type === "SvelteElement" ? codeOf(element.tag) : undefined;
  markup.isRecursive ||= type === "SvelteSelf";
  let attributes = lowerAttributes(element.attributes);
  // A form without an action is sent to its own page.
  const isAddressed = element.attributes.some(
    (part) => part.type === "SpreadAttribute" || (part.type === "Attribute" && part.name === "action"),
  );
  if (element.name === "form" && !isAddressed && textOf(element, "method"))
    attributes.push(jsxAttribute("action", pointAt(name.end), inBraces(constant("?", pointAt(name.end))), pointAt(name.end)));
  let children: Node[];
  if (/^(Component|Svelte(Component|Self|Boundary))$/.test(type)) {
    const content = lowerContent(element, markup);
    [attributes, children] = [[...attributes, ...content.props], content.children];
  } else {
    const inner = rangeOf(fragment.nodes, end);
    const content = expressionOf(markup.scoped(fragment.nodes, inner), { start: inner.start - 1, end: inner.end });
    children = content.type === "JSXFragment" ? content.children : [inBraces(content)];
  }
  if (type === "SlotElement") [attributes, children] = [[], [lowerOutlet(element, attributes, children)]];

  const opening = { start, end: markup.text.indexOf(">", Math.max(name.end, chosen?.end ?? 0, element.attributes.at(-1)?.end ?? 0)) + 1 };
  const openingElement = make("JSXOpeningElement", opening, { name, attributes, selfClosing: opening.end === end });
  const result = make("JSXElement", element, { openingElement, children, closingElement: null });
  const statements = chosen ? [declarationOf("const", identifier("$$Tag", pointAt(chosen.start)), chosen, chosen)] : [];
  return expressionOf({ statements, result }, { start: Math.max(0, start - 1), end });
}
