import { isFunction, type Node, unwrap } from "../../syntax/ast.ts";
import { argumentName, isDirective, rangeOf, type vue } from "./blocks.ts";
import type { Expressions } from "./expressions.ts";
import { qualifiedDirectives } from "./nodes.ts";
import { arrowOf, constant, identifier, inBraces, jsxAttribute, make, pointAt, propertyOf, type Range } from "../../syntax/builders.ts";
import { camelCase, pascalCase } from "../../base/wording.ts";

/** These shape the tree, and are lowered with it. */
const STRUCTURAL = new Set(["if", "else-if", "else", "for", "show", "slot"]);
const VUE_2_SLOTS = new Set(["slot", "slot-scope"]);

const propName = (name: string): string => (/^(data|aria)-/.test(name) ? name : camelCase(name));

/** The range of an attribute's text, inside its quotes if it has any. */
export function insideQuotes(value: vue.TextNode): Range {
  const { start, end } = rangeOf(value);
  return /^["']/.test(value.loc.source) ? { start: start + 1, end: end - 1 } : { start, end };
}

/** The expression in the brackets of `:[name]` or `#[name]`. */
export function computedArgument({ arg }: vue.DirectiveNode, code: Expressions): Node {
  const { start, end } = rangeOf(arg!);
  return code.value({ start: start + 1, end: end - 1 });
}

export const spreadOf = (argument: Node, range: Range): Node => make("JSXSpreadAttribute", range, { argument });

function plain(attribute: vue.AttributeNode): Node {
  const { name, nameLoc, value } = attribute;
  const text = value && insideQuotes(value);
  const literal = text ? constant(value.content, { start: text.start - 1, end: text.end + 1 }) : null;
  return jsxAttribute(propName(name), rangeOf({ loc: nameLoc }), literal, rangeOf(attribute));
}

const onEvent = (body: Node): Node => arrowOf([identifier("$event", pointAt(body.start))], body, body);

/** The write that `v-model` or `.sync` stands for. Only the names of its target are copied, so that no check is there twice. */
function writeBack(target: Node, range: Range): Node | undefined {
  const at = pointAt(range.end);
  const copy = (wrapped: Node): Node | undefined => {
    const node = unwrap(wrapped);
    if (node.type !== "MemberExpression")
      return node.type === "Identifier" || node.type === "ThisExpression" ? { ...node, ...at } : undefined;
    const [object, property] = [copy(node.object), node.computed ? identifier("$event", at) : copy(node.property)];
    return object && property && make("MemberExpression", at, { object, property, computed: node.computed, optional: false });
  };
  const left = copy(target);
  return left && onEvent(make("AssignmentExpression", at, { operator: "=", left, right: identifier("$event", at) }));
}

function directive(prop: vue.DirectiveNode, code: Expressions): Node[] {
  const range = rangeOf(prop);
  const written = (prop.rawName ?? `v-${prop.name}`).length;
  const named = (name: string, value: Node | undefined): Node =>
    jsxAttribute(name, { start: range.start, end: range.start + written }, value ? inBraces(value) : null, range);
  const argument = argumentName(prop);
  const source = prop.exp && rangeOf(prop.exp);

  if (prop.name === "on" && prop.arg) {
    const body = source && code.handler(source);
    const isReference = body && (isFunction(body) || /^(Identifier|MemberExpression)$/.test(unwrap(body).type));
    return body ? [named(`on${pascalCase(argument ?? "event")}`, isReference ? body : onEvent(body))] : [];
  }
  // Since Vue 3.4, `:disabled` alone means `:disabled="disabled"`.
  const value = source
    ? code.value(source)
    : prop.name === "bind" && argument
      ? identifier(camelCase(argument), rangeOf(prop.arg!))
      : undefined;
  if (prop.name !== "bind" && prop.name !== "model") {
    const custom = named(`v-${prop.name}`, value);
    const qualifiers = [...(prop.arg ? [argument ?? "[]"] : []), ...prop.modifiers.map(({ content }) => content)];
    if (qualifiers.length) qualifiedDirectives.set(custom, qualifiers.join("."));
    return [custom];
  }
  if (!value) return [];
  if (prop.arg && argument === undefined) {
    return [spreadOf(make("ObjectExpression", range, { properties: [propertyOf(computedArgument(prop, code), value, range)] }), range)];
  }
  if (prop.name === "bind" && !argument) return [spreadOf(value, range)];
  const name = propName(argument ?? "modelValue");
  const isTwoWay = prop.name === "model" || prop.modifiers.some((modifier) => modifier.content === "sync");
  const write = isTwoWay ? writeBack(value, range) : undefined;
  return [named(name, value), ...(write ? [named(`onUpdate:${name}`, write)] : [])];
}

/** An element's attributes as JSX. */
export function lowerAttributes(props: vue.ElementNode["props"], code: Expressions): Node[] {
  return props.flatMap((prop) => {
    if (!isDirective(prop)) return VUE_2_SLOTS.has(prop.name) ? [] : [plain(prop)];
    return STRUCTURAL.has(prop.name) ? [] : directive(prop, code);
  });
}
