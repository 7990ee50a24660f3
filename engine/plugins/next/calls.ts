import { and, FALSE, hasPermissions, not, TRUE } from "../../logic/formula.ts";
import { groupBy, once, remember } from "../../base/memo.ts";
import { type ast, functionAround, isFunction, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { trace } from "../../syntax/trace.ts";
import { enter, invoke, returnedBy } from "../../eval/calls.ts";
import { outcomeOf } from "../../eval/control.ts";
import { pathTo } from "../../eval/paths.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { choice, foldChoices, type FunctionValue, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import { thrownInExpressions, thrownOnMissingSession } from "./inner-throws.ts";
import { type CallSite, modelIn, type Run, type Visit } from "../../analysis/routes/models.ts";
import { stopsOfStatus } from "./responses.ts";
import { anyStop, failure, refusal, type Stop, under } from "../../analysis/routes/stops.ts";
import { isHarmlessWrapper, soundsLikeRefusal, speaksOfVisitor } from "./words.ts";

/** Calls deeper than this are read only when the function is short or speaks of the visitor. */
const ALWAYS_READ_DEPTH = 4;
const SHORT_FUNCTION = 300;

const SENDS = /\b(res|response|[rR]outer|use[A-Z]\w+)\b/;

export const thrownIn = (run: Run | undefined): Stop[] => run?.thrown?.() ?? [];
export const sentIn = (run: Run | undefined): Stop[] => run?.sent?.() ?? [];

const depthOf = (frame: Frame | undefined): number => (frame ? 1 + depthOf(frame.invoker) : 0);

const mattersByText = new WeakMap<Node, boolean>();

function isWorthReading({ node, frame: home }: FunctionValue, args: Value[], frame: Frame): boolean {
  if (
    depthOf(frame) <= ALWAYS_READ_DEPTH ||
    node.end - node.start < SHORT_FUNCTION ||
    args.some((arg) => modelIn(arg) || arg.kind === "function")
  )
    return true;
  return remember(
    mattersByText,
    node,
    () => speaksOfVisitor(home.module.source(node)) || /redirect|[Rr]esponse/.test(home.module.source(node)),
  );
}

function thrownBy(frame: Frame, visit: Visit): Stop[] {
  const exits = outcomeOf(frame.fn!.body, frame).exits.flatMap(({ kind, when, node, frame: there }): Stop[] => {
    if (kind !== "throw") return [];
    if (node.type === "CallExpression") return under(when, visit.stopsAt(node, there, "thrown"));
    return [(soundsLikeRefusal(there.module.source(node)) ? refusal : failure)({ kind: "throw" }, there.module.place(node), when)];
  });
  const stops = [...exits, ...thrownInExpressions(callsIn(frame), frame, visit), ...thrownOnMissingSession(callsIn(frame), frame)];
  const isData = (stop: Stop): boolean => stop.kind === "failure" && stop.when !== TRUE && !hasPermissions(stop.when);
  const [first, second] = stops.filter(isData);
  if (!first || !second || stops.some((stop) => !isData(stop))) return stops;
  // A helper's many ways to fail on bad data are one condition to its caller, which keeps guards small.
  return [{ ...first, when: { kind: "other", key: `${frame.id} fails`, at: { ...first.at, end: first.at.start } } }];
}

const callsByFunction = new WeakMap<Module, Map<Node | undefined, ast.CallExpression[]>>();

function callsIn({ module, fn }: Frame): ast.CallExpression[] {
  const groups = remember(callsByFunction, module, () => groupBy(module.calls, functionAround));
  return groups.get(fn) ?? [];
}

function statusesSet(frame: Frame): Stop[] {
  return frame.module.named("statusCode").flatMap((name) => {
    const [target, assignment] = [parentOf(name), parentOf(rewrap(parentOf(name)))];
    if (target.type !== "MemberExpression" || assignment.type !== "AssignmentExpression" || assignment.left !== target) return [];
    if (functionAround(name) !== frame.fn || modelIn(evaluate(target.object, frame))?.type !== "outgoing") return [];
    return under(
      pathTo(assignment, frame),
      stopsOfStatus(evaluate(assignment.right, frame), { at: frame.module.place(assignment), frame }),
    );
  });
}

function sentBy(frame: Frame, visit: Visit): Stop[] {
  const stops = callsIn(frame).flatMap((call) => {
    const sent = visit.stopsAt(call, frame, "sent");
    return sent.length ? under(pathTo(call, frame), sent) : [];
  });
  return [...stops, ...statusesSet(frame)];
}

function runFunction(fn: FunctionValue, args: Value[], { visit, frame, at }: CallSite): Run {
  const called = isWorthReading(fn, args, frame) ? enter(fn, args, frame) : undefined;
  if (!called)
    return { value: { ...frame.evaluator.derived("call", [fn, ...args], at), inputs: () => args, cause: "it recurses, or lies too deep" } };
  let value: Value | undefined;
  return {
    get value() {
      return (value ??= returnedBy(called));
    },
    thrown: once(() => thrownBy(called, visit)),
    sent: once(() => (args.some((arg) => modelIn(arg)) || SENDS.test(fn.frame.module.source(fn.node)) ? sentBy(called, visit) : [])),
  };
}

/** The function behind `dynamic(() => import(…))`, or inside a wrapper that guards nothing. */
export function behind(value: Plain): Value {
  if (value.kind !== "unknown" || value.call?.node.type !== "CallExpression") return value;
  const { node, frame } = value.call;
  const { home } = trace(node, frame.module, frame.evaluator.reading);
  const module = home?.node && isFunction(home.node) ? frame.evaluator.reading.module(home.file) : undefined;
  if (module) return evaluate(home!.node!, frame.evaluator.top(module).around(home!.node!));
  const inner = node.arguments[0] && isHarmlessWrapper(wrapperName(value)) ? evaluate(node.arguments[0], frame) : value;
  return inner === value || inner.kind === "choice" ? inner : behind(inner);
}

/** The name of what made an unknown function: `withX` for `withX(handler)` and for `withX(options)(handler)`. */
export function wrapperName({ call, names }: Unknown): string {
  const nameOf = (node: Node): string | undefined => ("callee" in node ? nameOf(node.callee as Node) : lastName(node));
  return (call && nameOf(call.node)) ?? names[0]?.at(-1) ?? "";
}

export function run(callee: Value, args: Value[], site: CallSite): Run {
  const plain = (written: Plain): Run => {
    const fn = behind(written);
    if (fn.kind === "choice") return run(fn, args, site);
    if (fn.kind === "function") return runFunction(fn, args, site);
    const result = modelIn(fn)?.behaviour?.(args, site) ?? invoke(fn, args, site.at, site.frame);
    return "kind" in result ? { value: result } : result;
  };
  return foldChoices(callee, plain, (when, then, otherwise) => ({
    value: choice(when, then.value, otherwise.value),
    thrown: once(() => [...under(when, thrownIn(then)), ...under(not(when), thrownIn(otherwise))]),
    sent: once(() => [...under(when, sentIn(then)), ...under(not(when), sentIn(otherwise))]),
  }));
}

/** The first run, and then the second where the first goes on. */
export function followed(first: Run, next: Run, goesOn = TRUE): Run {
  const reached = once(() => and(goesOn, not(anyStop(thrownIn(first)))));
  return {
    value: choice(goesOn, next.value, first.value),
    thrown: once(() => [...thrownIn(first), ...under(reached(), thrownIn(next))]),
    sent: once(() => [...sentIn(first), ...under(reached(), sentIn(next))]),
  };
}

/** `promise.catch(rescue)`. */
export function caught(first: Run, rescue: Run): Run {
  const fails = anyStop(thrownIn(first));
  if (fails === FALSE) return first;
  return {
    value: choice(fails, rescue.value, first.value),
    thrown: () => under(fails, thrownIn(rescue)),
    sent: () => [...sentIn(first), ...under(fails, sentIn(rescue))],
  };
}
