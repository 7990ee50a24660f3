import { anyOf, not } from "../logic/formula.ts";
import { LimitError, LIMITS } from "../base/limits.ts";
import { rememberOrAssume } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type ast, isCallee, type Node, stringOf, wrappedBy } from "../syntax/ast.ts";
import { valueOfName, valueOfTarget } from "./bindings.ts";
import { valueOfCall, valueOfNew } from "./calls.ts";
import { replaying } from "./cells.ts";
import { valueOfClass, valueOfSuperMember, valueOfThis, valueOfThisMember } from "./classes.ts";
import { awaited, promiseOf } from "./promises.ts";
import { equals, isNullish, truthy } from "./conditions.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { valueOfTypeScriptNamespace } from "./namespaces.ts";
import { valueOfArray } from "./lists.ts";
import { computedMember, member, valueOfObject } from "./objects.ts";
import { narrowed, narrowedText } from "./narrowing.ts";
import { regexOf } from "./strings.ts";
import { booleanOf, choice, literal, mapChoices, type Primitive, stringIn, type Unknown, type Value } from "./value.ts";

export function evaluate(node: Node, frame: Frame): Value {
  const known = frame.values.get(node);
  if (known) return known;
  frame.evaluator.step();
  // A comparison too may be needed to tell what flows into its own operands.
  if (node.type === "CallExpression" || node.type === "BinaryExpression")
    return rememberOrAssume(
      frame.values,
      node,
      () => unknownAt(node, frame),
      () => narrowed(compute(node, frame), frame),
    );
  const value = narrowed(compute(node, frame), frame);
  frame.values.set(node, value);
  return value;
}

function compute(node: Node, frame: Frame): Value {
  if (node.type === "AwaitExpression") return awaited(evaluate(node.argument, frame));
  const inner = wrappedBy(node);
  if (inner) return evaluate(inner, frame);
  const { module, evaluator } = frame;
  const at = module.placeOfValue(node);
  const named = (value: Value): Value => evaluator.semantics.named?.(node, frame, value) ?? value;

  switch (node.type) {
    case "Literal":
      if ("regex" in node) return regexOf(node.regex.pattern, node.regex.flags, at);
      return "bigint" in node ? unknownAt(node, frame) : literal(node.value as Primitive, at);
    case "TemplateLiteral":
      if (!node.expressions.length) return literal(stringOf(node), at);
      return (node as ast.TemplateLiteral).expressions.reduce<Value>(
        (text, hole, index) =>
          concatenate(concatenate(text, evaluate(hole, frame), at, frame), literal(node.quasis[index + 1]!.value.cooked, at), at, frame),
        literal(node.quasis[0]!.value.cooked, at),
      );
    case "Identifier":
    case "JSXIdentifier":
      return named(valueOfName(node, frame));
    case "JSXMemberExpression":
      return member(evaluate(node.object, frame), node.property.name, frame);
    case "MemberExpression": {
      const own =
        node.object.type === "ThisExpression"
          ? valueOfThisMember(node, frame)
          : node.object.type === "Super"
            ? valueOfSuperMember(node, frame)
            : undefined;
      if (own) return named(own);
      const object = evaluate(node.object, frame);
      return named(
        node.computed
          ? computedMember(object, evaluate(node.property, frame), at, frame)
          : member(object, node.property.name, frame, isCallee(node)),
      );
    }
    case "ThisExpression":
      return valueOfThis(node, frame);
    case "ArrayExpression":
      return valueOfArray(node.elements, at, frame);
    case "ObjectExpression":
    case "TSEnumDeclaration":
      return valueOfObject(node, frame);
    case "ClassDeclaration":
    case "ClassExpression":
      return valueOfClass(node, frame);
    case "TSModuleDeclaration":
      return valueOfTypeScriptNamespace(node, frame);
    case "ImportExpression": {
      const specifier = stringOf(node.source);
      if (specifier === undefined) return unknownAt(node, frame);
      const load = (): Value => valueOfTarget(evaluator.reading.imported({ specifier, name: "*" }, module.file), evaluator, at);
      return promiseOf(load, at, frame);
    }
    case "TaggedTemplateExpression":
      return unknownAt(node, frame, () => [
        ...[node.tag, ...node.quasi.expressions].map((part) => evaluate(part, frame)),
        literal(node.quasi.quasis.map(({ value }) => value.raw).join(";"), at),
      ]);
    case "UpdateExpression":
    case "YieldExpression":
      return unknownAt(node, frame, () => (node.argument ? [evaluate(node.argument, frame)] : []));
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration":
      return { kind: "function", node, frame, at };
    case "JSXElement":
    case "JSXFragment":
    case "JSXText":
      return { kind: "element", at, site: { node, frame } };
    case "CallExpression":
      return valueOfCall(node, frame);
    case "NewExpression":
      return valueOfNew(node, frame);
    case "SequenceExpression":
      return evaluate(node.expressions.at(-1)!, frame);
    case "AssignmentExpression":
      return evaluate(node.right, frame);
    case "ConditionalExpression":
      return choice(truthy(evaluate(node.test, frame), frame), evaluate(node.consequent, frame), evaluate(node.alternate, frame));
    case "LogicalExpression":
      return logical(node.operator, evaluate(node.left, frame), evaluate(node.right, frame), frame);
    case "UnaryExpression":
      return unary(node.operator, evaluate(node.argument, frame), at, frame);
    case "BinaryExpression":
      return binary(node.operator, evaluate(node.left, frame), evaluate(node.right, frame), at, frame);
    default:
      return unknownAt(node, frame);
  }
}

export function logical(operator: string, left: Value, right: Value, frame: Frame): Value {
  if (operator === "??") return choice(isNullish(left, frame), right, left);
  return operator === "&&" ? choice(truthy(left, frame), right, left) : choice(truthy(left, frame), left, right);
}

function unary(operator: string, operand: Value, at: Place, frame: Frame): Value {
  if (operator === "!") return booleanOf(not(truthy(operand, frame)), at);
  if (operator === "void") return literal(undefined, at);
  return mapChoices(operand, (value) => {
    if (operator === "typeof" && value.kind === "role") return literal("string", at);
    if (
      operator === "typeof" &&
      (value.kind === "function" || value.kind === "list" || (value.kind === "element" && value.site?.node.type !== "JSXText"))
    )
      return literal(value.kind === "function" ? "function" : "object", at);
    if (value.kind !== "literal") return frame.evaluator.derived(operator, [value], at);
    if (operator === "typeof") return literal(typeof value.value, at);
    return operator === "-" || operator === "+"
      ? literal(Number(value.value) * (operator === "-" ? -1 : 1), at)
      : frame.evaluator.derived(operator, [value], at);
  });
}

const ARITHMETIC = new Map<string, (a: number, b: number) => Primitive>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["%", (a, b) => a % b],
  ["&", (a, b) => a & b],
  ["|", (a, b) => a | b],
  ["<<", (a, b) => a << b],
  ["<", (a, b) => a < b],
  [">", (a, b) => a > b],
  ["<=", (a, b) => a <= b],
  [">=", (a, b) => a >= b],
]);

function binary(operator: string, left: Value, right: Value, at: Place, frame: Frame): Value {
  if (/^[!=]=/.test(operator)) {
    const same = equals(left, right, frame, operator.length === 2);
    return booleanOf(operator[0] === "!" ? not(same) : same, at);
  }
  const isText = (value: Value): boolean => stringIn(value) !== undefined || (value.kind === "unknown" && !!value.parts);
  return mapChoices(left, (a) =>
    mapChoices(right, (b) => {
      frame.evaluator.step();
      if (operator === "+" && (isText(a) || isText(b))) return concatenate(a, b, at, frame);
      if (operator === "in" && isText(a) && b.kind === "object" && a.kind === "literal" && !b.rest())
        return literal(!!b.get(String(a.value)), at);
      const isInstance = operator === "instanceof" ? frame.evaluator.semantics.isInstance?.(a, b) : undefined;
      if (isInstance !== undefined) return literal(isInstance, at);
      const apply = ARITHMETIC.get(operator);
      if (operator === "in" && a.kind === "role" && b.kind === "object" && !b.rest())
        return booleanOf(anyOf(b.entries().map(({ key }) => equals(a, literal(key, at), frame))), at);
      if (!apply || a.kind !== "literal" || b.kind !== "literal" || isText(a) || isText(b)) {
        const result = frame.evaluator.derived(operator, [a, b], at);
        if (b.kind === "literal") return replaying(a, result, (held) => binary(operator, held, b, at, frame));
        return a.kind === "literal" ? replaying(b, result, (held) => binary(operator, a, held, at, frame)) : result;
      }
      return literal(apply(Number(a.value), Number(b.value)), at);
    }),
  );
}

/** A token may be built for each item of a list this long. */
const MAX_TEXTS = 64;

/** Joins two values as text. What is unknown becomes a hole between the known parts. */
export function concatenate(left: Value, right: Value, at: Place, frame: Frame): Value {
  const partsOf = (value: Value): string[] => (value.kind === "literal" ? [String(value.value)] : ((value as Unknown).parts ?? ["", ""]));
  return mapChoices(narrowedText(left, frame, MAX_TEXTS), (a) =>
    mapChoices(narrowedText(right, frame, MAX_TEXTS), (b) => {
      const [before, after] = [partsOf(a), partsOf(b)];
      frame.evaluator.step(before.length + after.length);
      const seam = before.at(-1)! + after[0]!;
      if (seam.length > LIMITS.stringLength) throw new LimitError("stringLength", "characters in one string");
      const parts = [...before.slice(0, -1), seam, ...after.slice(1)];
      return parts.length === 1 ? literal(seam, at) : { ...frame.evaluator.derived("+", [a, b], at), parts };
    }),
  );
}
