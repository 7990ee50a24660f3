import { isNew } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type ast, lastName, memberName, type Node, PASS_THROUGH_CALLS, unwrap } from "../syntax/ast.ts";
import { lookup, requiredBy } from "../syntax/scope.ts";
import { valueOfVueCall } from "../plugins/vue/reactivity.ts";
import { valueOfTarget } from "./bindings.ts";
import { callGlobal, callMethod } from "./builtins.ts";
import { outcomeOf } from "./control.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { valueOfHook } from "./hooks.ts";
import { isBystanding } from "./inputs.ts";
import { knownItems, member, valueOfArray } from "./objects.ts";
import { isIdleLoop, isTakenAsLibrary } from "./shortcuts.ts";
import { regexOf } from "./strings.ts";
import { choice, type FunctionValue, list, literal, mapChoices, stringIn, type Unknown, type Value } from "./value.ts";

const MAX_CALL_DEPTH = 16;

/** A spread of unknown length stands for this many arguments. */
const SPREAD_WIDTH = 4;

export function argumentsOf(node: ast.CallExpression | ast.NewExpression, frame: Frame): Value[] {
  return node.arguments.flatMap((argument) => {
    if (argument.type !== "SpreadElement") return evaluate(argument, frame);
    const spread = evaluate(argument.argument, frame);
    if (spread.kind === "list" && spread.items.every((item) => item.when.kind === "constant"))
      return spread.items.map((item) => item.value);
    return Array.from({ length: SPREAD_WIDTH }, (_, index) => frame.evaluator.derived(`spread ${index}`, [spread], spread.at));
  });
}

/** The frame of a call, unless it would recurse or go too deep. */
export function enter(callee: FunctionValue, args: Value[] | undefined, invoker: Frame): Frame | undefined {
  let depth = 0;
  // A callback that nothing is seen to call runs within the code around it.
  for (let frame: Frame | undefined = invoker; frame; frame = frame.invoker ?? frame.outer) {
    if (frame.fn === callee.node || ++depth > MAX_CALL_DEPTH) return undefined;
  }
  return callee.node.body && !callee.node.generator ? callee.frame.call(callee.node, args, invoker) : undefined;
}

export function returnedBy(frame: Frame): Value {
  const { body } = frame.fn!;
  const nothing = literal(undefined, frame.module.place(frame.fn!));
  if (!body) return nothing;
  if (body.type !== "BlockStatement") return evaluate(body, frame);
  const known = frame.values.get(body);
  if (known) return known;
  const { exits, completes } = outcomeOf(body, frame);
  const returns = exits.filter((exit) => exit.kind === "return");
  const valueAt = ({ node, frame: there }: (typeof exits)[number]): Value => {
    const { argument } = node as ast.ReturnStatement;
    return argument ? evaluate(argument, there) : nothing;
  };
  // A call that throws has no value, so the last return needs no condition unless the end of the body can be reached.
  const last = completes.kind === "constant" && !completes.value ? returns.pop() : undefined;
  const value = returns.reduceRight((otherwise, exit) => choice(exit.when, valueAt(exit), otherwise), last ? valueAt(last) : nothing);
  frame.values.set(body, value);
  return value;
}

export function invoke(callee: Value, args: Value[], at: Place, frame: Frame): Value {
  return mapChoices(callee, (fn) => {
    if (fn.kind === "literal" && fn.value == null) return literal(undefined, at);
    const called = fn.kind === "function" ? enter(fn, args, frame) : undefined;
    if (called) return returnedBy(called);
    if (fn.kind === "unknown" && fn.apply) return fn.apply(args, at, frame);
    if (fn.kind === "unknown" && fn.key === "Boolean") return callGlobal("Boolean", args, at, frame)!;
    const result = frame.evaluator.derived("call", [fn, ...args], at);
    return fn.kind === "function" ? { ...result, inputs: () => args, cause: "it recurses" } : result;
  });
}

/** `Object.keys`, `Boolean` and the like, unless the code has its own. */
function globalName(callee: Node): string | undefined {
  const root = callee.type === "MemberExpression" ? callee.object : callee;
  if (root.type !== "Identifier" || !/^(Object|Array|Promise|Boolean|String|Set|RegExp)$/.test(root.name) || lookup(root.name, root))
    return undefined;
  return root === callee ? root.name : `${root.name}.${memberName(callee)}`;
}

export function valueOfCall(node: ast.CallExpression, frame: Frame): Value {
  const { evaluator, module } = frame;
  const special = evaluator.semantics.call?.(node, frame);
  if (special) return special;
  if (frame.fn && evaluator.semantics.isPlain?.(node, frame)) return unknownAt(node, frame);
  const at = module.place(node);
  const callee = unwrap(node.callee);
  const name = lastName(callee) ?? "";
  const required = requiredBy(node);
  if (required) return valueOfTarget(evaluator.reading.imported({ specifier: required, name: "*" }, module.file), evaluator, at);

  const args = argumentsOf(node, frame);
  const global = globalName(callee);
  const built = global && callGlobal(global, args, at, frame);
  if (built) return built;

  const call = (fn: Value): Value =>
    mapChoices(fn, (target) => {
      if (target.kind === "function" && isTakenAsLibrary(target, args, frame))
        return { ...unknownAt(node, frame, () => args), names: [[`${name}()`]] };
      if (target.kind !== "unknown" || target.apply) return invoke(target, args, at, frame);
      if (PASS_THROUGH_CALLS.has(name) && args[0] && args[0].kind !== "literal") return args[0];
      // Two calls of one hook hold two states; any other call with the same arguments is the same condition.
      const isFresh = /^(use([A-Z]|$)|create|random|next$|pop$|shift$)/.test(name);
      const made = isFresh ? unknownAt(node, frame, () => [target, ...args]) : evaluator.derived("call", [target, ...args], at);
      const result: Unknown = { ...made, names: [[`${name}()`]], call: { node, frame }, cause: target.cause };
      if (isBystanding(frame)) result.inputs = undefined;
      return valueOfHook(name, node, args, result, frame) ?? valueOfVueCall(name, node, args, result, frame) ?? result;
    });
  if (callee.type !== "MemberExpression" || !name || callee.object.type === "ThisExpression") return call(evaluate(callee, frame));
  return mapChoices(evaluate(callee.object, frame), (receiver) => {
    const result = isIdleLoop(receiver, name, args, frame) ? undefined : callMethod(receiver, name, args, at, frame);
    return result ?? call(member(receiver, name, frame));
  });
}

export function valueOfNew(node: ast.NewExpression, frame: Frame): Value {
  const special = frame.evaluator.semantics.made?.(node, frame);
  if (special) return special;
  const at = frame.module.place(node);
  if (globalName(node.callee) === "RegExp") {
    const [source, flags] = [...argumentsOf(node, frame), literal("", at)].map(stringIn);
    if (node.arguments.length && source !== undefined && flags !== undefined) return regexOf(source, flags, at);
  }
  if (globalName(node.callee) === "Set") {
    const items = knownItems(node.arguments[0] ? evaluate(node.arguments[0], frame) : list([], at), frame);
    const seen = new Set<unknown>();
    const isRepeat = ({ value, when }: NonNullable<typeof items>[number]): boolean =>
      value.kind === "literal" && when.kind === "constant" && !isNew(seen, value.value);
    if (items) return { kind: "list", items: items.filter((item) => !isRepeat(item)), at };
  }
  return { ...unknownAt(node, frame, () => [valueOfArray(node.arguments, at, frame)]), call: { node, frame } };
}
