import { type ast, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { namesIn } from "../../syntax/scope.ts";
import { computedArgument, insideQuotes, lowerAttributes, spreadOf } from "./attributes.ts";
import { argumentName, compiler, directiveOf, isElement, plainAttribute, rangeOf, type vue } from "./blocks.ts";
import type { Expressions } from "./expressions.ts";
import { childrenOf } from "../../syntax/children.ts";
import {
  arrowOf,
  callOf,
  constant,
  fragmentOf,
  identifier,
  inBraces,
  jsxAttribute,
  make,
  memberOf,
  pointAt,
  propertyOf,
  type Range,
} from "../../syntax/builders.ts";
import { pascalCase } from "../../base/wording.ts";

/** The parameter of the function that a component is lowered to. */
export const GIVEN = "$given";

/** A slot is a prop. The mark keeps it apart from a real prop of the same name. */
const propOfSlot = (name: string): string => (name === "default" ? "children" : `#${name}`);

/** An element, and those that follow it with `v-else-if` or `v-else`. */
type Chain = vue.ElementNode[];

const rangeOfChain = (chain: Chain): Range => ({ start: rangeOf(chain[0]!).start, end: rangeOf(chain.at(-1)!).end });

const mentions = (node: Node, names: Set<string>): boolean =>
  node.type === "Identifier" ? names.has(node.name) : [...childrenOf(node)].some(([child]) => mentions(child, names));

function conditionOf(directive: vue.DirectiveNode | undefined, code: Expressions): Node | undefined {
  if (directive && !directive.exp) throw code.fault(`This file does not parse: v-${directive.name} needs a condition.`, rangeOf(directive));
  return directive && code.value(rangeOf(directive.exp!));
}

interface Loop {
  source: Node;
  parameters: Node[];
}

function loopOf(element: vue.ElementNode, code: Expressions): Loop | undefined {
  const directive = directiveOf(element, "for");
  if (!directive) return undefined;
  const { start, end } = rangeOf(directive.exp ?? directive);
  const text = code.text.slice(start, end);
  const keyword = /\s(?:in|of)\s/.exec(text);
  if (!keyword) throw code.fault('This file does not parse: v-for needs "item in items".', { start, end });
  const names = text.slice(0, keyword.index).trimEnd();
  const brackets = names.startsWith("(") && names.endsWith(")") ? 1 : 0;
  return {
    source: code.value({ start: start + keyword.index + keyword[0].length, end }),
    parameters: code.parameters({ start: start + brackets, end: start + names.length - brackets }),
  };
}

const repeated = (body: Node, loop: Loop | undefined): Node =>
  loop ? callOf(memberOf(loop.source, "map", pointAt(loop.source.end)), [arrowOf(loop.parameters, body, body)], body) : body;

function lowerChain(chain: Chain, lower: (element: vue.ElementNode) => Node, code: Expressions): Node {
  const { end } = rangeOfChain(chain);
  return chain.reduceRight<Node>(
    (alternate, element) => {
      const test = conditionOf(directiveOf(element, "if", "else-if"), code);
      const loop = loopOf(element, code);
      const range = { start: rangeOf(element).start, end };
      if (!test) return repeated(lower(element), loop);
      // Vue 2 runs the loop first and Vue 3 the condition, but only Vue 2 lets the condition see the item.
      const items = new Set(loop?.parameters.flatMap((parameter) => [...namesIn(parameter)].map(({ name }) => name)));
      if (loop && mentions(test, items))
        return repeated(make("ConditionalExpression", range, { test, consequent: lower(element), alternate }), loop);
      return make("ConditionalExpression", range, { test, consequent: repeated(lower(element), loop), alternate });
    },
    constant(null, pointAt(end)),
  );
}

/** Groups the children into chains. Comments and blanks between the links of one do not break it. */
function grouped(children: vue.TemplateChildNode[], code: Expressions): (Chain | Node)[] {
  const { NodeTypes } = compiler();
  const groups: (Chain | Node)[] = [];
  for (const child of children) {
    if (isElement(child)) {
      const previous = groups.at(-1);
      const link = directiveOf(child, "else", "else-if");
      if (!link) groups.push([child]);
      else if (Array.isArray(previous) && directiveOf(previous.at(-1)!, "if", "else-if")) previous.push(child);
      else throw code.fault(`This file does not parse: v-${link.name} has no v-if before it.`, rangeOf(link));
    } else if (child.type === NodeTypes.COMMENT) code.comments.push({ type: "Block", value: child.content, ...rangeOf(child) });
    else if (child.type === NodeTypes.TEXT && child.content.trim())
      groups.push(make("JSXText", rangeOf(child), { value: child.content, raw: null }));
    else if (child.type === NodeTypes.INTERPOLATION && child.content.loc.source) groups.push(inBraces(code.value(rangeOf(child.content))));
  }
  return groups;
}

/** The slot that a component's child fills; undefined when its name is computed. */
function slotNameOf(element: vue.ElementNode): string | undefined {
  const directive = element.tag === "template" ? directiveOf(element, "slot") : undefined;
  return directive?.arg
    ? [argumentName(directive), ...directive.modifiers.map(({ content }) => content)].join(".") || undefined
    : (plainAttribute(element, "slot")?.value?.content ?? "default");
}

/** A scoped slot is a function of what the component hands it. */
function scoped(content: Node, scope: Range | undefined, code: Expressions): Node {
  return scope ? arrowOf(code.parameters(scope), content, content) : content;
}

function lowerFilling(element: vue.ElementNode, code: Expressions): Node {
  const isTemplate = element.tag === "template";
  const modern = isTemplate ? directiveOf(element, "slot")?.exp : undefined;
  const legacy = plainAttribute(element, "slot-scope", ...(isTemplate ? ["scope"] : []))?.value;
  return scoped(lowerElement(element, code), modern ? rangeOf(modern) : legacy && insideQuotes(legacy), code);
}

/** The attribute that fills named slots. */
function lowerSlots(chain: Chain, code: Expressions): Node {
  const range = rangeOfChain(chain);
  const [name, ...others] = new Set(chain.map(slotNameOf));
  if (name !== undefined && !others.length) {
    return jsxAttribute(
      propOfSlot(name),
      pointAt(range.start),
      inBraces(lowerChain(chain, (element) => lowerFilling(element, code), code)),
      range,
    );
  }
  const asObject = (element: vue.ElementNode): Node => {
    const [own, at] = [slotNameOf(element), rangeOf(element)];
    const key = own === undefined ? computedArgument(directiveOf(element, "slot")!, code) : constant(propOfSlot(own), pointAt(at.start));
    return make("ObjectExpression", at, { properties: [propertyOf(key, lowerFilling(element, code), at)] });
  };
  return spreadOf(lowerChain(chain, asObject, code), range);
}

/** What `<slot>` shows: what the parent gave, or else its own children. */
function lowerOutlet(attributes: Node[], fallback: Node[], range: Range): Node {
  const at = pointAt(range.start);
  const named = attributes.find((part): part is ast.JSXAttribute => part.type === "JSXAttribute" && nameOfKey(part.name, false) === "name");
  const name = named?.value ? stringOf(unwrap(named.value)) : "default";
  const slotOf = (right: Node): Node => make("BinaryExpression", at, { operator: "+", left: constant("#", at), right });
  const given = (): Node =>
    name === undefined
      ? make("MemberExpression", at, {
          object: identifier(GIVEN, at),
          property: slotOf(structuredClone(unwrap(named!.value!))),
          computed: true,
          optional: false,
        })
      : memberOf(identifier(GIVEN, at), propOfSlot(name), at);
  const handed = attributes.filter((part) => part !== named);
  const properties = handed.map((part) => {
    if (part.type !== "JSXAttribute") return make("SpreadElement", part, { argument: (part as ast.JSXSpreadAttribute).argument });
    return propertyOf(constant(nameOfKey(part.name, false)!, part.name), part.value ? unwrap(part.value) : constant("", part), part);
  });
  attributes.splice(0, attributes.length, ...(named ? [named] : []));
  const shown = properties.length ? callOf(given(), [make("ObjectExpression", range, { properties })], range) : given();
  return inBraces(
    fallback.length
      ? make("ConditionalExpression", range, { test: given(), consequent: shown, alternate: fragmentOf(fallback, range) })
      : shown,
  );
}

function tagOf(element: vue.ElementNode): Node {
  const start = rangeOf(element).start + 1;
  const isBuiltIn = element.tag === "slot" || element.tag === "template" || compiler().parserOptions.isNativeTag!(element.tag);
  const [first, ...members] = (isBuiltIn ? element.tag : pascalCase(element.tag)).split(".");
  const range = { start, end: start + element.tag.length };
  const name = (text: string): Node => make("JSXIdentifier", range, { name: text });
  return members.reduce((object, part) => make("JSXMemberExpression", range, { object, property: name(part) }), name(first!));
}

function lowerElement(element: vue.ElementNode, code: Expressions): Node {
  const range = rangeOf(element);
  const name = tagOf(element);
  const attributes = lowerAttributes(element.props, code);
  const takesSlots = name.type !== "JSXIdentifier" || /^[A-Z]/.test(name.name);
  let children: Node[] = [];
  for (const group of grouped(element.children, code)) {
    if (!Array.isArray(group)) children.push(group);
    else if (takesSlots && group.some((link) => slotNameOf(link) !== "default")) attributes.push(lowerSlots(group, code));
    else children.push(inBraces(lowerChain(group, (link) => lowerFilling(link, code), code)));
  }

  const own = element.tag === "template" ? undefined : directiveOf(element, "slot");
  if (own) {
    const content = inBraces(scoped(fragmentOf(children, range), own.exp && rangeOf(own.exp), code));
    const prop = propOfSlot(argumentName(own) ?? "default");
    children = prop === "children" ? [content] : [];
    if (prop !== "children") attributes.push(jsxAttribute(prop, rangeOf(own), content, range));
  }
  if (element.tag === "slot") children = [lowerOutlet(attributes, children, range)];

  const lastProp = element.props.at(-1);
  const opening = { start: range.start, end: code.text.indexOf(">", lastProp ? rangeOf(lastProp).end : name.end) + 1 };
  const openingElement = make("JSXOpeningElement", opening, { name, attributes, selfClosing: !!element.isSelfClosing });
  const lowered = make("JSXElement", range, { openingElement, children, closingElement: null });
  const shows = conditionOf(directiveOf(element, "show"), code);
  return shows
    ? make("ConditionalExpression", range, { test: shows, consequent: lowered, alternate: constant(null, pointAt(range.end)) })
    : lowered;
}

/** A `<template>` block as JSX. Its names are as written: see names.ts. */
export function lowerTemplate(nodes: vue.TemplateChildNode[], range: Range, code: Expressions): Node {
  const children = grouped(nodes, code).map((group) =>
    Array.isArray(group) ? inBraces(lowerChain(group, (element) => lowerElement(element, code), code)) : group,
  );
  return fragmentOf(children, range);
}
