import { camelCase } from "../../base/wording.ts";
import { type Node, unwrap } from "../../syntax/ast.ts";
import {
  arrowOf,
  callOf,
  constant,
  identifier,
  inBraces,
  jsxAttribute,
  make,
  pointAt,
  propertyOf,
  type Range,
} from "../../syntax/builders.ts";
import { listenerOf, propNameOf } from "./events.ts";
import { givenAs } from "./nodes.ts";
import type { AST } from "./source.ts";

type Part = AST.RegularElement["attributes"][number];

/** Svelte's parser gives ESTree too, with the file's own offsets. */
export const codeOf = (node: object): Node => node as Node;

/** The prop that is called with each new value of a prop which is bound. The engine knows it by this name from other languages. */
export const UPDATE = "onUpdate:";

/** Text, an expression, or text with expressions in it. Null for an attribute without a value. */
export function valueOf(value: AST.Attribute["value"]): Node | null {
  if (value === true) return null;
  const parts = [value].flat();
  const [first, last] = [parts[0]!, parts.at(-1)!];
  // A string's place is taken to be inside its quotes.
  const range = { start: first.start - 1, end: last.end + 1 };
  if (parts.length === 1) return first.type === "Text" ? constant(first.data, range) : codeOf(first.expression);
  const quasis = [""];
  for (const part of parts) quasis.push(part.type === "Text" ? quasis.pop() + part.data : "");
  return make("TemplateLiteral", range, {
    quasis: quasis.map((cooked) => make("TemplateElement", pointAt(first.start), { value: { cooked, raw: cooked } })),
    expressions: parts.flatMap((part) => (part.type === "Text" ? [] : codeOf(part.expression))),
  });
}

const attributeAt = (name: string, value: Node | null, part: Range): Node =>
  jsxAttribute(name, pointAt(part.start), value && (value.type === "Literal" ? value : inBraces(value)), part);

/** A copy of a target, without the keys that are computed, so that no check is there twice. */
function copyOf(wrapped: Node, at: Range): Node {
  const node = unwrap(wrapped);
  if (node.type !== "MemberExpression") return node.type === "Identifier" ? identifier(node.name, at) : identifier("$$event", at);
  const property = node.computed && node.property.type !== "Literal" ? identifier("$$event", at) : { ...node.property, ...at };
  return make("MemberExpression", at, { object: copyOf(node.object, at), property, computed: node.computed, optional: false });
}

function lowerBinding(part: AST.BindDirective): Node[] {
  const [target, last] = [codeOf(part.expression), { start: part.end - 1, end: part.end }];
  if (target.type === "SequenceExpression") {
    const [getter, setter] = target.expressions as [Node, Node];
    return [attributeAt(part.name, callOf(getter, [], getter), part), attributeAt(UPDATE + part.name, setter, setter)];
  }
  const at = pointAt(part.end);
  const write = make("AssignmentExpression", at, {
    operator: "=",
    left: copyOf(target, at),
    right: identifier("$$event", pointAt(last.start)),
  });
  // A template names its ref by a string.
  const bound =
    part.name === "this"
      ? attributeAt("ref", target.type === "Identifier" ? constant(target.name, target) : target, part)
      : attributeAt(part.name, target, part);
  return [bound, attributeAt(UPDATE + part.name, arrowOf([identifier("$$event", last)], write, last), last)];
}

function lowerPart(part: Part): Node[] {
  const named = (name: string, value: object | null): Node => attributeAt(name, value && codeOf(value), part);
  switch (part.type) {
    case "Attribute":
      return part.name === "slot" ? [] : [named(propNameOf(part.name), valueOf(part.value))];
    case "SpreadAttribute":
      return [make("JSXSpreadAttribute", part, { argument: part.expression })];
    case "BindDirective":
      return lowerBinding(part);
    case "OnDirective":
      // Without a handler, the event goes on to the component's own listener.
      return [named(listenerOf(part.name), part.expression ?? givenAs(listenerOf(part.name), part))];
    case "UseDirective":
      return [named(`use:${part.name}`, part.expression)];
    case "AttachTag":
      return [named("@attach", part.expression)];
    case "AnimateDirective":
    case "TransitionDirective":
      return part.expression ? [named(`transition:${part.name}`, part.expression)] : [];
    default:
      return [];
  }
}

/** `class:hidden={when}` and `style:display={value}` add to a list, which is how the engine takes either attribute. */
function itemOf(part: Part): Node | null {
  if (part.type === "Attribute") return valueOf(part.value);
  const at = pointAt(part.start);
  if (part.type === "ClassDirective")
    return make("ConditionalExpression", part, { test: part.expression, consequent: constant(part.name, at), alternate: constant("", at) });
  const { name, value } = part as AST.StyleDirective;
  const given = valueOf(value) ?? identifier(name, { start: part.end - name.length, end: part.end });
  return make("ObjectExpression", part, { properties: [propertyOf(constant(camelCase(name), at), given, part)] });
}

/** An element's attributes as JSX. `let:` and `slot` shape the tree, and are lowered with it. */
export function lowerAttributes(parts: Part[]): Node[] {
  const lists = Object.entries({ class: "ClassDirective", style: "StyleDirective" }).flatMap(([name, type]) => {
    const items = parts.filter((part) => part.type === type || (part.type === "Attribute" && part.name === name));
    return items.some((part) => part.type === type) ? { name, items } : [];
  });
  return parts.flatMap((part) => {
    const list = lists.find(({ items }) => items.includes(part));
    if (!list) return lowerPart(part);
    const range = { start: part.start, end: list.items.at(-1)!.end };
    const inner = { start: range.start + 1, end: range.end };
    return part === list.items[0]
      ? attributeAt(list.name, make("ArrayExpression", inner, { elements: list.items.flatMap((item) => itemOf(item) ?? []) }), range)
      : [];
  });
}
