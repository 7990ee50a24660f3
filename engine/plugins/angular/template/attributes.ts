import { camelCase, pascalCase } from "../../../base/wording.ts";
import type { Node } from "../../../syntax/ast.ts";
import { callOf, constant, identifier, inBraces, jsxAttribute, make, memberOf, pointAt, type Range } from "../../../syntax/builders.ts";
import { twoWayWrites } from "../nodes.ts";
import { binaryOf, type Expressions, objectOf } from "./expressions.ts";
import { compiler, type ng, rangeOf } from "./parser.ts";

export type Binding = ng.TmplAstBoundAttribute | ng.TmplAstTextAttribute;

export const isBound = (binding: Binding): binding is ng.TmplAstBoundAttribute => typeof binding.value !== "string";

export function valueOf(binding: Binding, code: Expressions): Node {
  if (isBound(binding)) return code.value(binding.value);
  // An attribute without a value switches something on.
  if (!binding.valueSpan) return make("Literal", rangeOf(binding.sourceSpan), { value: true, raw: null });
  const { start, end } = rangeOf(binding.valueSpan);
  return constant(binding.value, { start: start - 1, end: end + 1 });
}

export function attributeOf(name: string, { sourceSpan, keySpan }: Binding | ng.TmplAstBoundEvent, value: Node): Node {
  const range = rangeOf(sourceSpan);
  return jsxAttribute(name, keySpan ? rangeOf(keySpan) : pointAt(range.start), value.type === "Literal" ? value : inBraces(value), range);
}

/** Which of `class` and `style` a binding adds to. */
function groupOf(binding: Binding): "class" | "style" | undefined {
  const { BindingType } = compiler();
  const type = isBound(binding) ? binding.type : undefined;
  if (type === BindingType.Class || /^(class|className|ngClass)$/.test(binding.name)) return "class";
  return type === BindingType.Style || /^(style|ngStyle)$/.test(binding.name) ? "style" : undefined;
}

/** All that sets an element's classes, or its styles, as one list. */
function listOf(group: string, bindings: Binding[], code: Expressions): Node {
  const { BindingType } = compiler();
  const elements = bindings.map((binding) => {
    const value = valueOf(binding, code);
    const isOne = isBound(binding) && (binding.type === BindingType.Class || binding.type === BindingType.Style);
    return isOne ? objectOf([[group === "style" ? camelCase(binding.name) : binding.name, value]], value) : value;
  });
  const first = bindings.find(isBound) ?? bindings[0]!;
  return attributeOf(group, first, elements.length > 1 ? make("ArrayExpression", rangeOf(first.sourceSpan), { elements }) : elements[0]!);
}

/** `['/orders', id]` as the address that it leads to. */
function addressOf(commands: Node): Node {
  if (commands.type !== "ArrayExpression" || !commands.elements.length) return commands;
  const slashed = (left: Node): Node => binaryOf("+", left, constant("/", pointAt(left.end)), { start: commands.start, end: left.end + 1 });
  return (commands.elements as Node[]).reduce((left, right) =>
    binaryOf("+", slashed(left), right, { start: commands.start, end: right.end }),
  );
}

/** On any other element than a link, `routerLink` navigates on a click. */
function navigationTo(commands: Node, { sourceSpan, keySpan }: Binding, code: Expressions): Node {
  const range = rangeOf(sourceSpan);
  const router = identifier(code.scope.fromPackage("@angular/router", "Router"), pointAt(range.start));
  return code.handler(() => callOf(memberOf(router, "navigate", rangeOf(keySpan!)), [addressOf(commands)], range), range);
}

/** The attributes by which a kit's button opens a menu that is written elsewhere. */
export const OPENS = /TriggerFor$|^nzDropdownMenu$/;

function lowerBinding(binding: Binding, tag: string, code: Expressions): Node {
  const value = valueOf(binding, code);
  if (OPENS.test(binding.name))
    return attributeOf(
      "onTrigger",
      binding,
      code.handler(() => code.helper("open", [value], value), value),
    );
  if (binding.name === "routerLink")
    return tag === "a"
      ? attributeOf("href", binding, addressOf(value))
      : attributeOf("onSelect", binding, navigationTo(value, binding, code));
  // Any value but null sets an attribute, even false.
  if (isBound(binding) && binding.type === compiler().BindingType.Attribute && /^(disabled|hidden)$/.test(binding.name))
    return attributeOf(binding.name, binding, binaryOf("!=", value, constant(null, pointAt(value.end)), rangeOf(binding.sourceSpan)));
  // NG-ZORRO puts its initials before the conventional props.
  const name = binding.name.replace(/^nz(Visible|Open|Disabled)$/, (_, prop: string) => prop.toLowerCase());
  return attributeOf(/^(data|aria)-/.test(name) ? name : camelCase(name), binding, value);
}

export function lowerBindings(bindings: Binding[], tag: string, code: Expressions): Node[] {
  const groups = (["class", "style"] as const).flatMap((group) => {
    const members = bindings.filter((binding) => groupOf(binding) === group);
    return members.length ? listOf(group, members, code) : [];
  });
  return [...bindings.filter((binding) => !groupOf(binding)).map((binding) => lowerBinding(binding, tag, code)), ...groups];
}

/** `[(value)]` assigns to its target, or sets it where that is a signal. */
function writeBack(event: ng.TmplAstBoundEvent, code: Expressions): Node {
  const at: Range = rangeOf(event.sourceSpan);
  const given = (): Node => identifier("$event", pointAt(at.end));
  const writes = [
    binaryOf("=", code.value(event.handler), given(), at),
    callOf(memberOf(code.value(event.handler), "set", { start: at.start, end: at.end - 1 }), [given()], at),
  ];
  twoWayWrites.add(writes[0]!).add(writes[1]!);
  return make("BlockStatement", at, { body: writes.map((expression) => make("ExpressionStatement", at, { expression })) });
}

export const handlerNameOf = (event: string): string => `on${pascalCase(event.replace(/^ngSubmit$/, "submit").replace(/[.:]/g, "-"))}`;

export function lowerEvents(events: ng.TmplAstBoundEvent[], code: Expressions): Node[] {
  return events.map((event) => {
    const isTwoWay = event.type === compiler().ParsedEventType.TwoWay;
    const name = isTwoWay ? `onUpdate:${event.name.replace(/Change$/, "").replace(/^nzVisible$/, "visible")}` : handlerNameOf(event.name);
    const handler = code.handler(() => (isTwoWay ? writeBack(event, code) : code.value(event.handler)), rangeOf(event.sourceSpan));
    return attributeOf(name, event, handler);
  });
}
