import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type ast, functionAround, isFunction, lastName, memberName, type Node, unwrap } from "../syntax/ast.ts";
import { isIdiom } from "../syntax/idioms.ts";
import { lookup, requiredBy } from "../syntax/scope.ts";
import { valueOfTarget } from "./bindings.ts";
import { callGlobal, callMethod, constructGlobal } from "./builtins.ts";
import { messageOf, replaying } from "./cells.ts";
import { instanceOf } from "./classes.ts";
import { wrappingOf } from "./components.ts";
import { outcomeOf } from "./control.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { briefly, isWorthReading } from "./irrelevant.ts";
import { narrowedText } from "./narrowing.ts";
import { valueOfArray } from "./lists.ts";
import { member } from "./objects.ts";
import { fromPlugins, modelOf, nameInPackage } from "./plugin.ts";
import { promiseOf, promiseOfCall, promiseOfExecutor } from "./promises.ts";
import { pathTo } from "./paths.ts";
import { booleanOf, branchesOf, choice, type FunctionValue, literal, mapChoices, type Plain, type Unknown, type Value } from "./value.ts";

const MAX_CALL_DEPTH = 24;

/** Frames are kept, and deep calls multiply them. So these cost more steps, and meet the step limit before memory runs out. */
const USUAL_CALL_DEPTH = 8;
const STEPS_PER_DEEP_CALL = 25;

/** A function may walk a known tree this deep by calling itself. */
const MAX_RECURSION = 4;

/** A spread of unknown length stands for this many arguments, or for as many as the callee has parameters. */
const SPREAD_WIDTH = 4;

function parametersOfCallee({ callee }: ast.CallExpression | ast.NewExpression, frame: Frame): number {
  const targets = branchesOf(evaluate(callee, frame));
  return Math.max(0, ...targets.map((target) => (target.kind === "function" ? target.node.params.length : 0)));
}

export function argumentsOf(node: ast.CallExpression | ast.NewExpression, frame: Frame): Value[] {
  return node.arguments.flatMap((argument) => {
    if (argument.type !== "SpreadElement") return evaluate(argument, frame);
    const spread = evaluate(argument.argument, frame);
    if (spread.kind === "list" && spread.items.every((item) => item.when.kind === "constant"))
      return spread.items.map((item) => item.value);
    return Array.from({ length: Math.max(SPREAD_WIDTH, parametersOfCallee(node, frame)) }, (_, index) =>
      frame.evaluator.derived(`spread ${index}`, [spread], spread.at),
    );
  });
}

/** The frame of a call, unless it would recurse or go too deep. `site` is the call or tag that passes just these arguments. */
export function enter(callee: FunctionValue, args: Value[] | undefined, invoker: Frame, site?: Node): Frame | undefined {
  let [depth, recursion] = [0, 0];
  const walksList = !!args?.some(({ kind }) => kind === "list" || kind === "object") && site?.type !== "JSXElement";
  // A callback that nothing is seen to call runs within the code around it.
  for (let frame: Frame | undefined = invoker; frame; frame = frame.invoker ?? frame.outer) {
    // Two closures of one factory, both made before, are two functions.
    const isSibling =
      frame.outer !== callee.frame && !!callee.frame.site && callee.frame.id < frame.id && !frame.round && !!frame.outer?.site;
    if (
      frame.fn === callee.node &&
      !isSibling &&
      (!walksList || !frame.args || !frame.evaluator.semantics.project || ++recursion >= MAX_RECURSION)
    )
      return undefined;
    // What renders a component does not add to the depth of its calls.
    if (frame.site?.node.type === "JSXElement") depth = -Infinity;
    if (++depth > MAX_CALL_DEPTH) return undefined;
  }
  if (!callee.node.body || callee.node.generator) return undefined;
  invoker.evaluator.step(Math.max(0, depth - USUAL_CALL_DEPTH) * STEPS_PER_DEEP_CALL);
  return site && args ? invoker.callAt(site, callee, args) : callee.frame.call(callee.node, args, invoker);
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

/** What a generator yields, and when. */
function yieldsOf(fn: FunctionValue, args: Value[]): Value[] {
  const called = fn.frame.call(fn.node, args);
  const yields = called.module.yields.filter((node) => functionAround(node) === fn.node);
  return yields.flatMap((node) => [evaluate(node, called), booleanOf(pathTo(node, called), called.module.place(node))]);
}

function callFunction(fn: FunctionValue, args: Value[], at: Place, frame: Frame, site?: Node): Value {
  const { evaluator } = frame;
  const unread = (cause: string | undefined): Unknown => {
    const result = { ...evaluator.derived("call", [fn, ...args], at), cause };
    return fn.node.generator ? { ...result, inputs: () => [...args, ...yieldsOf(fn, args)] } : result;
  };
  const called = enter(fn, args, frame, site);
  if (!called) return fn.node.async ? promiseOf(() => unread("it recurses"), at, frame) : unread("it recurses");
  const result = (): Value => {
    if (!evaluator.semantics.isIrrelevant?.(fn)) return returnedBy(called);
    if (!isWorthReading(fn, args, frame)) {
      const index = args.findIndex((arg) => arg.kind === "unknown" && arg.read);
      const again = (held: Value): Value => callFunction(fn, args.with(index, held), at, frame);
      return index < 0 ? unread(undefined) : replaying(args[index]!, unread(undefined), again);
    }
    return briefly(() => returnedBy(called), frame) ?? unread("it takes too long to read");
  };
  return fn.node.async ? promiseOfCall(called, at, result) : result();
}

export function invoke(callee: Value, args: Value[], at: Place, frame: Frame, site?: Node): Value {
  return mapChoices(callee, (fn) => {
    if (fn.kind === "literal" && fn.value == null) return literal(undefined, at);
    // A check that is taken for its outcome may really give a getter of it, such as a signal.
    if (fn.kind === "literal" && typeof fn.value === "boolean" && !args.length) return fn;
    if (fn.kind === "function") return callFunction(fn, args, at, frame, site);
    if (fn.kind === "unknown" && fn.apply) return fn.apply(args, at, frame);
    if (fn.kind === "unknown" && fn.key === "Boolean") return callGlobal("Boolean", args, at, frame)!;
    return replaying(fn, frame.evaluator.derived("call", [fn, ...args], at), (held) => invoke(held, args, at, frame));
  });
}

/** `Object.keys`, `Boolean` and the like, unless the code has its own. */
export function globalName(callee: Node): string | undefined {
  const root = callee.type === "MemberExpression" ? callee.object : callee;
  if (root.type !== "Identifier" || !/^(Object|Array|Promise|Boolean|String|Number|Set|Map|RegExp|structuredClone)$/.test(root.name))
    return undefined;
  if (lookup(root.name, root)) return undefined;
  return root === callee ? root.name : `${root.name}.${memberName(callee)}`;
}

/** A call of a package's function, or of one that we lost. */
function callUnread(target: Unknown, node: ast.CallExpression, args: Value[], frame: Frame): Value {
  const { evaluator, module } = frame;
  const [name, written] = [nameInPackage(target, node.callee), lastName(node.callee) ?? ""];
  if (isIdiom("passesThrough", name) && args[0] && args[0].kind !== "literal") return args[0];
  // Two calls of one hook hold two states; any other call with the same arguments is the same condition.
  const isFresh = /^(use([A-Z]|$)|create|random|next$|pop$|shift$)/.test(name);
  const made = isFresh ? unknownAt(node, frame, () => [target, ...args]) : evaluator.derived("call", [target, ...args], module.place(node));
  const result: Unknown = { ...made, names: [[`${written}()`]], call: { node, frame }, cause: target.cause };
  const modelled = modelOf(target, node.callee, frame)?.value?.({ name, node, frame, args, result });
  return modelled ?? { ...result, read: args.length > 2 ? undefined : messageOf(node, frame), wrapping: wrappingOf(target, args, result) };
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
  if (required) return valueOfTarget(evaluator.reading.imported({ specifier: required, name: "*" }, module.file), evaluator, at, true);

  const args = argumentsOf(node, frame);
  const global = globalName(callee);
  const built = global && callGlobal(global, args, at, frame);
  if (built) return built;

  const call = (fn: Value): Value =>
    mapChoices(fn, (target) =>
      target.kind !== "unknown" || target.apply ? invoke(target, args, at, frame, node) : callUnread(target, node, args, frame),
    );
  if (callee.type !== "MemberExpression" || !name || /^(ThisExpression|Super)$/.test(callee.object.type))
    return call(evaluate(callee, frame));
  const onReceiver = (receiver: Plain): Value => {
    const result = callMethod(receiver, name, args, at, frame) ?? call(member(receiver, name, frame, true));
    return result.kind === "unknown" && !result.promise ? replaying(receiver, result, (held) => mapChoices(held, onReceiver)) : result;
  };
  return mapChoices(narrowedText(evaluate(callee.object, frame), frame), onReceiver);
}

export function valueOfNew(node: ast.NewExpression, frame: Frame): Value {
  const special = frame.evaluator.semantics.made?.(node, frame) ?? fromPlugins(frame, (plugin) => plugin.valueOfNew?.(node, frame));
  if (special) return special;
  const at = frame.module.place(node);
  const global = globalName(node.callee);
  const built = global && constructGlobal(global, argumentsOf(node, frame), at, frame);
  if (built) return built;
  const inputs = (): Value[] => [
    valueOfArray(node.arguments, at, frame),
    ...node.arguments.filter(isFunction).flatMap((fn) => handedOn(fn, frame)),
  ];
  const opaque: Unknown = { ...unknownAt(node, frame, inputs), call: { node, frame }, isTruthy: true };
  if (global === "Promise") return promiseOfExecutor(node.arguments[0], { ...opaque, isTruthy: undefined }, frame);
  // Where constants alone are wanted, a class is not worth reading its file.
  const type = frame.evaluator.semantics.named ? evaluate(node.callee, frame) : undefined;
  if (type?.kind !== "object" || !type.declared) return opaque;
  return instanceOf(type.declared, argumentsOf(node, frame), { ...opaque, inputs: undefined });
}

const callsByFunction = new WeakMap<Node, ast.CallExpression[]>();

/** What a callback hands to the functions that it is given, as a promise's executor does to `resolve`. */
function handedOn(fn: Node, frame: Frame): Value[] {
  const calls = remember(callsByFunction, fn, () =>
    frame.module.calls.filter(({ callee }) => callee.type === "Identifier" && lookup(callee.name, callee)?.declaration === fn),
  );
  return calls.flatMap((call) => [
    ...argumentsOf(call, frame.around(call)),
    booleanOf(pathTo(call, frame.around(call)), frame.module.place(call)),
  ]);
}
