import type { Place } from "../../base/place.ts";
import { allOf, and, type Formula, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import type { Question } from "./models.ts";
import { type Stop, unread } from "./stops.ts";
import type { Cause } from "../../logic/doubts.ts";

/** What one piece of code does to a request, in terms of permissions alone. */
export interface Barrier {
  /** When the request gets through. */
  guard: Formula;
  /** For explanations: each `when` says for whom the stop can be what decides. */
  stops: Stop[];
}

export const OPEN: Barrier = { guard: TRUE, stops: [] };

/** Starts the key of a doubt that names only a stop. One that names what could not be read explains more. */
export const VAGUE = "stop";

export function unreadBarrier(cause: Cause, at: Place): Barrier {
  const stop = unread(cause, at);
  return { guard: not(stop.when), stops: [stop] };
}

/** A request must pass them all. */
export const inSeries = (barriers: Barrier[]): Barrier => ({
  guard: allOf(barriers.map(({ guard }) => guard)),
  stops: barriers.flatMap(({ stops }) => stops),
});

/** One of them applies, by something that differs from request to request. */
export function eitherOf(barriers: Barrier[], reason: string, at: Place, question: Question): Barrier {
  const [first = OPEN, ...others] = barriers;
  const guard = others.reduce((earlier, barrier, index) => {
    const key = `${at.file} ${reason} ${index}`;
    const which: Formula = question === "access" ? unresolved(reason, at, key) : { kind: "other", key, at };
    return or(and(which, barrier.guard), and(not(which), earlier));
  }, first.guard);
  return { guard, stops: barriers.flatMap(({ stops }) => stops) };
}
