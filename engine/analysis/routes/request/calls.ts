import { and, FALSE, hasPermissions, not, TRUE } from "../../../logic/formula.ts";
import { once } from "../../../base/memo.ts";
import { isFunction, type Node, unwrap } from "../../../syntax/ast.ts";
import { trace } from "../../../syntax/trace.ts";
import { enter, invoke, returnedBy } from "../../../eval/calls.ts";
import { type Outcome, outcomeOf } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, choice, foldChoices, type FunctionValue, type Plain, type Unknown, type Value } from "../../../eval/value.ts";
import { thrownInExpressions, thrownOnMissingSession } from "./inner-throws.ts";
import { sentBy } from "./sending.ts";
import { type CallSite, modelIn, type Run, sentIn, thrownIn, type Visit } from "../models.ts";
import { anyStop, failure, lost, refusal, type Stop, under } from "../stops.ts";
import { isHarmlessWrapper } from "./words.ts";
import { awaiting, promised } from "./promises.ts";
import { publicPathOf } from "./public-names.ts";
import { partsOf } from "./function-parts.ts";
import { whenNoOtherExit } from "./acts.ts";
import { throwsRefusal } from "./errors.ts";

function stopsOfExits({ exits }: Outcome, visit: Visit): Stop[] {
  return exits.flatMap(({ kind, when, node, frame: there }): Stop[] => {
    if (kind !== "throw") return [];
    if (node.type === "CallExpression" || node.type === "AwaitExpression") return under(when, visit.stopsAt(node, there, "thrown"));
    return [
      (throwsRefusal(node, there.module, there.evaluator.reading) ? refusal : failure)({ kind: "throw" }, there.module.place(node), when),
    ];
  });
}

function thrownBy(frame: Frame, visit: Visit): Stop[] {
  const exits = stopsOfExits(outcomeOf(frame.fn!.body, frame), visit);
  const caught = partsOf(frame.fn!).attempts.flatMap((block) => stopsOfExits(outcomeOf(block, frame), visit));
  visit.caughtRefusals.push(...caught.filter(({ kind }) => kind === "refusal"));
  const stops = [...exits, ...thrownInExpressions(frame, visit), ...(visit.question === "access" ? thrownOnMissingSession(frame) : [])];
  const isLong = visit.question === "permitted" && exits.length > 2 && exits.some(({ when }) => hasPermissions(when));
  if (isLong && exits.every(({ ending }) => ending.kind === "throw"))
    return [...stops, failure({ kind: "throw" }, exits[0]!.at, whenNoOtherExit(outcomeOf(frame.fn!.body, frame)))];
  const isData = (stop: Stop): boolean => stop.kind === "failure" && stop.when !== TRUE && !hasPermissions(stop.when);
  const [first, second] = stops.filter(isData);
  if (!first || !second || stops.some((stop) => !isData(stop))) return stops;
  // A helper's many ways to fail on bad data are one condition to its caller, which keeps guards small.
  return [{ ...first, when: { kind: "other", key: `${frame.id} fails`, at: { ...first.at, end: first.at.start } } }];
}

const isRunning = (fn: Node, frame: Frame | undefined): boolean =>
  !!frame && (frame.fn === fn || isRunning(fn, frame.invoker ?? frame.outer));

function callFunction(fn: FunctionValue, args: Value[], site: CallSite): Run {
  const { visit, frame, at } = site;
  const called = enter(fn, args, frame, site.node);
  if (!called) {
    const isTooDeep = !!fn.node.body && !fn.node.generator && !isRunning(fn.node, frame);
    return {
      value: invoke(fn, args, at, frame),
      thrown: () => (isTooDeep ? [lost("its calls are nested too deeply to follow", at)] : []),
    };
  }
  let value: Value | undefined;
  const body: Run = {
    get value() {
      return (value ??= returnedBy(called));
    },
    thrown: once(() => thrownBy(called, visit)),
    sent: once(() => sentBy(called, visit)),
  };
  const whole = fn.node.async ? awaiting(body, frame) : body;
  const bounded = visit.request.isSetUp ? whole : visit.bounded(whole, fn, called, site);
  return fn.node.async ? promised(bounded, site) : bounded;
}

/** The function behind `dynamic(() => import(…))`, or inside a package's wrapper that guards nothing. */
export function behind(value: Plain, visit: Visit): Value {
  if (value.kind !== "unknown" || value.call?.node.type !== "CallExpression") return value;
  const { node, frame } = value.call;
  const { home } = trace(node, frame.module, frame.evaluator.reading);
  const module = home?.node && isFunction(home.node) ? frame.evaluator.reading.module(home.file) : undefined;
  if (module) return evaluate(home!.node!, frame.evaluator.top(module).around(home!.node!));
  // A package treats all roles alike, whatever else it does.
  if (visit.question === "access" && !isHarmlessWrapper(wrapperName(value))) return value;
  const given = node.arguments.filter((argument) => /Function|Identifier|^(Call|Member)Expression$/.test(unwrap(argument).type));
  const wrapped = given
    .map((argument) => evaluate(argument, frame))
    .map((inner) => (inner.kind === "choice" ? inner : behind(inner, visit)));
  return wrapped.find((inner) => branchesOf(inner).some(isCallable)) ?? value;
}

export const isCallable = (value: Value): boolean => value.kind === "function" || !!modelIn(value)?.behaviour;

/** The package's name for what made an unknown function: `withX` for `withX(handler)` and for `withX(options)(handler)`. */
export const wrapperName = (value: Unknown): string => publicPathOf(value).at(-1) ?? "";

/** Calls a function and waits for its result, as frameworks do. */
export const run = (callee: Value, args: Value[], site: CallSite): Run =>
  awaiting(call(callee, args, { ...site, node: undefined }), site.frame);

export function call(callee: Value, args: Value[], site: CallSite): Run {
  const plain = (written: Plain): Run => {
    const fn = behind(written, site.visit);
    if (fn.kind === "choice") return call(fn, args, site);
    if (fn.kind === "function") return callFunction(fn, args, site);
    const result = modelIn(fn)?.behaviour?.(args, { ...site, node: undefined }) ?? invoke(fn, args, site.at, site.frame);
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
