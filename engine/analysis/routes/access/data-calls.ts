// Most of an app's code works on data, and cannot tell one visitor from another. Reading all of it for each route would take minutes.
import { type CallSite, type Effects, modelIn, type Run, sentIn, thrownIn } from "../models.ts";
import { leadsTo } from "../request/services.ts";
import { anyStop, type Stop, unread } from "../stops.ts";
import { LimitError, LIMITS } from "../../../base/limits.ts";
import { once, remember } from "../../../base/memo.ts";
import { permissionsIn } from "../../../eval/inputs.ts";
import { branchesOf, type FunctionValue, type Value } from "../../../eval/value.ts";
import { type Formula, hasPermissions, partsOf, permissionAtoms } from "../../../logic/formula.ts";
import type { Frame } from "../../../eval/frame.ts";

const asking = new WeakMap<Formula, boolean>();

/** Whether a formula asks for a token, a role or a sign-in, rather than only holding doubts. */
const asksPlainly = (formula: Formula): boolean =>
  hasPermissions(formula) &&
  remember(asking, formula, () => formula.kind === "token" || formula.kind === "role" || partsOf(formula).some(asksPlainly));

/** Whether a value is the request, the session, a role, what a check decides, or a function that may ask for those. */
function tellsVisitors(value: Value, looksInside = true): boolean {
  if (value.kind === "choice" && asksPlainly(value.when)) return true;
  return branchesOf(value).some((branch) => {
    if (branch.kind === "role" || branch.kind === "function" || modelIn(branch)) return true;
    return looksInside && branch.kind === "object" && branch.entries().some((entry) => tellsVisitors(entry.value(), false));
  });
}

/** A function within another may have been left anything by the code around it. */
export const mayTellVisitors = (fn: FunctionValue, args: Value[], { visit }: CallSite): boolean =>
  !!fn.frame.fn ||
  leadsTo(fn, "knowsVisitor", ({ node, frame }) => visit.mayHave("knowsVisitor", node, frame.module)) ||
  args.some((arg) => tellsVisitors(arg));

/** Many doubts are one to the caller, which keeps guards small. */
function merged(stops: Stop[], { evaluator }: Frame): Stop[] {
  const whole = anyStop(stops);
  if (!hasPermissions(whole) || asksPlainly(whole)) return stops;
  const stop = stops.find(({ when }) => hasPermissions(when))!;
  return [{ ...stop, when: { ...permissionAtoms(stop.when)[0]!, key: `merged ${evaluator.nextId()}` } }];
}

/** Past the limit, the result is unknown, and the call is a doubt if it may refuse or is given anything of the visitor's. */
export function withinBudget(run: Run, fn: FunctionValue, args: Value[], { visit, frame, at }: CallSite): Run {
  const { evaluator } = frame;
  const has = (effect: keyof Effects): boolean => leadsTo(fn, effect, (method) => visit.mayHave(effect, method.node, method.frame.module));
  const isGivenDoubt = once(() => args.some((arg) => permissionsIn(arg, frame).length));
  // Reading on is worth most where it can take the only doubt away.
  const limit = (): keyof typeof LIMITS => (has("leaves") && !isGivenDoubt() ? "irrelevantSteps" : "routeDataSteps");
  let isOver = false;
  const attempt = <T>(work: () => T): T | undefined => {
    if (isOver) return undefined;
    try {
      const result = evaluator.irrelevantDepth++ ? work() : evaluator.optionally(work, LIMITS[limit()]);
      isOver = result === undefined;
      return result;
    } finally {
      evaluator.irrelevantDepth--;
    }
  };
  const doubt = (): Stop[] =>
    has("leaves") || isGivenDoubt() ? [unread(`this call is ${new LimitError(limit(), "evaluation steps").message}`, at)] : [];
  const value = once((): Value => attempt(() => run.value) ?? { ...evaluator.derived("call", [fn, ...args], at), inputs: () => args });
  return {
    get value() {
      return value();
    },
    thrown: once(() => (has("throws") || has("leaves") ? merged(attempt(() => thrownIn(run)) ?? doubt(), frame) : [])),
    sent: once(() => (has("leaves") ? (attempt(() => sentIn(run)) ?? doubt()) : [])),
  };
}
