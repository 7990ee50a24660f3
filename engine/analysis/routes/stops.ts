import { and, anyOf, FALSE, type Formula, ifElse, type RoleAtom, TRUE, unresolved } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, foldChoices, type Plain, type Value } from "../../eval/value.ts";
import type { Ending } from "./endings.ts";
import type { Cause } from "../../logic/doubts.ts";

/** Holds for every role, and for no signed-out visitor. It is a role that belongs to no set. */
export const SIGNED_IN: RoleAtom = { kind: "role", key: "signed in", role: "", set: "", at: { file: "", start: 0, end: 0 } };

/** One way in which a request does not get the route. */
export interface Stop {
  /**
   * A refusal, such as a redirect or a 403, is a guard whatever decides it.
   * A failure, such as a 404 for a missing record, is one only where permissions decide it.
   * The others only travel with what a call sends. `early` is a failure if the call's result is the request's answer.
   * `onward` is no stop: it marks where the request is handed on, or gets its answer.
   */
  kind: "refusal" | "failure" | "early" | "onward";
  when: Formula;
  at: Place;
  ending: Ending;
  /** It marks a call of a chain's `next`, which is given this state. */
  isLater?: boolean;
  state?: unknown;
}

export const refusal = (ending: Ending, at: Place, when = TRUE): Stop => ({ kind: "refusal", when, at, ending });
export const failure = (ending: Ending, at: Place, when = TRUE): Stop => ({ kind: "failure", when, at, ending });

export const onward = (at: Place, when = TRUE): Stop => ({ kind: "onward", when, at, ending: { kind: "unknown" } });

/** Code that may turn anyone away, but is not seen to tell roles apart. */
export const unread = (cause: Cause, at: Place): Stop => failure({ kind: "unknown" }, at, unresolved(cause, at));

/** Code that may turn some roles away, in a way that we cannot follow. */
export const lost = (cause: Cause, at: Place): Stop => refusal({ kind: "lost" }, at, unresolved(cause, at));

/** A condition of its own, that no permission decides. */
export const maybe = (at: Place, frame: Frame): Formula => ({ kind: "other", key: `unsure ${frame.evaluator.nextId()}`, at });

/** An ending that may or may not be the route's real answer. It counts only where permissions choose it. */
export const unsure = (ending: Ending, at: Place, frame: Frame): Stop => failure(ending, at, maybe(at, frame));

/** Where a stop redirects the request to. */
export const targetOf = ({ ending }: Stop): string | undefined =>
  ending.kind === "redirect" && !ending.isInBrowser ? ending.target : undefined;

export const hasStatus = ({ ending }: Stop, code: number): boolean => ending.kind === "status" && ending.code === code;

/** Any other error than a 404 is about what was sent, or about an outage. */
export const isAboutInput = (stop: Stop): boolean => stop.kind === "failure" && stop.ending.kind === "status" && !hasStatus(stop, 404);

export const under = (when: Formula, stops: Stop[]): Stop[] =>
  stops.map((stop) => ({ ...stop, when: and(when, stop.when) })).filter((stop) => stop.when !== FALSE);

export const anyStop = (stops: Stop[]): Formula => anyOf(stops.map((stop) => stop.when));

/** Everything that a value can be, and when. */
export function casesOf(value: Value, frame: Frame): [value: Plain, when: Formula][] {
  const branches = branchesOf(value);
  frame.evaluator.step(branches.length ** 2);
  const cases = branches.map((branch): [Plain, Formula] => [
    branch,
    foldChoices(value, (other) => (other === branch ? TRUE : FALSE), ifElse),
  ]);
  return cases.filter(([, when]) => when !== FALSE);
}
