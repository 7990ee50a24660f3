// The evaluator knows when a promise rejects. These add what the visitor then gets.
import { type Behaviour, type CallSite, type Run, thrownIn } from "../models.ts";
import { anyStop, casesOf, failure, refusal, type Stop, under } from "../stops.ts";
import { once } from "../../../base/memo.ts";
import type { Frame } from "../../../eval/frame.ts";
import { awaited, promiseOf } from "../../../eval/promises.ts";
import { branchesOf, type Plain, type Promised, type Value } from "../../../eval/value.ts";
import { FALSE, hasPermissions, not } from "../../../logic/formula.ts";

const causes = new WeakMap<Promised, () => Stop[]>();

const promiseIn = (value: Plain): Promised | undefined => (value.kind === "unknown" ? value.promise : undefined);

/** The stops that awaiting a value brings. */
export function rejectionsOf(value: Value, frame: Frame): Stop[] {
  if (!branchesOf(value).some(promiseIn)) return [];
  return casesOf(value, frame).flatMap(([branch, when]) => {
    const promise = promiseIn(branch);
    const rejects = promise?.rejects() ?? FALSE;
    if (rejects === FALSE) return [];
    return under(when, causes.get(promise!)?.() ?? [(hasPermissions(rejects) ? refusal : failure)({ kind: "throw" }, branch.at, rejects)]);
  });
}

/** Says why a promise of the evaluator's rejects. */
export function withCauses(value: Value, stops: () => Stop[]): Value {
  if (value.kind === "unknown" && value.promise) causes.set(value.promise, once(stops));
  return value;
}

/** A run whose result is waited for, as by `await` or by a framework. */
export const awaiting = (run: Run, frame: Frame): Run => ({
  get value() {
    return awaited(run.value);
  },
  thrown: once(() => {
    const own = thrownIn(run);
    return [...own, ...under(not(anyStop(own)), rejectionsOf(run.value, frame))];
  }),
  sent: run.sent,
});

/** A run that gives a promise: what it throws stops only those who wait. */
export function promised(run: Run, { at, frame }: CallSite): Run {
  const whole = awaiting(run, frame);
  const promise = promiseOf(
    () => run.value,
    at,
    frame,
    () => anyStop(thrownIn(run)),
  );
  return { value: withCauses(promise, () => thrownIn(whole)), sent: run.sent };
}

/** For a library's async function. */
export const asynchronous =
  (behaviour: Behaviour): Behaviour =>
  (args, site) => {
    const result = behaviour(args, site);
    return promised("kind" in result ? { value: result } : result, site);
  };
