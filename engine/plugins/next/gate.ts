import { ALWAYS, Decisions, NEVER } from "../../logic/decisions.ts";
import {
  allOf,
  and,
  type Atom,
  type Formula,
  hasPermissions,
  labelled,
  not,
  or,
  replacePermissions,
  TRUE,
  visit,
  unresolved,
} from "../../logic/formula.ts";
import type { Files } from "../../files/files.ts";
import type { Place } from "../../base/place.ts";
import { anyStop, refusal, SIGNED_IN, type Stop, unread } from "./stops.ts";
import { soundsLikePlaceholder, speaksOfVisitor } from "./words.ts";

/** What one piece of code does to a request, in terms of permissions alone. */
export interface Gate {
  /** When the request gets through. */
  guard: Formula;
  /** For explanations: each `when` says for whom the stop can be what decides. */
  stops: Stop[];
}

export const OPEN: Gate = { guard: TRUE, stops: [] };

/** Starts the key of a doubt that names only a stop. One that names what could not be read explains more. */
export const VAGUE = "stop";

const QUOTED_LENGTH = 60;

const quoted = (at: Place, files: Files): string => `\`${files.excerpt(at, QUOTED_LENGTH)}\``;

/** The other conditions of a formula, each with the test that it is written in. */
function conditionsIn(root: Formula): Map<string, Place> {
  const found = new Map<string, Place>();
  visit(root, (part) => {
    if (part.kind === "other" && !found.has(part.key)) found.set(part.key, part.at);
    if (part.kind !== "labelled" || hasPermissions(part)) return true;
    visit(part, (inner) => (inner.kind === "other" && found.set(inner.key, part.at), true));
    return false;
  });
  return found;
}

/** The nearest test on the way to a stop that permissions alone do not settle. */
function lastTestIn(root: Formula): Place | undefined {
  let last: Place | undefined;
  visit(root, (part) => {
    if (part.kind === "other" && part.at.end > part.at.start && !part.key.startsWith("unsure")) last = part.at;
    if (part.kind === "labelled" && conditionsIn(part).size) last = part.at;
    return part.kind !== "labelled";
  });
  return last;
}

/**
 * Leaves only permissions, so that the gates of different files can be joined.
 * Whoever a refusal may hit, or a failure may hit while others pass, gets through on a condition that we cannot read.
 */
export function gateOf(stops: Stop[], name: string, files: Files): Gate {
  const decisions = new Decisions();
  const stopped = anyStop(stops);
  // A 400 is about what was sent, whatever its condition is called.
  const ofInput = stops.flatMap((stop) => (stop.isAboutInput && lastTestIn(stop.when)) || []);
  const conditions = [...conditionsIn(anyStop(stops.filter((stop) => !stop.isAboutInput)))].filter(([, at]) => !ofInput.includes(at));
  const suspects = new Set<string>();
  for (const [key, at] of conditions) {
    const text = at.end - at.start < 4 * QUOTED_LENGTH ? files.slice(at).replace(/\b(process\.)?env\.\w+/g, "") : "";
    if (key.startsWith("unsure") || !speaksOfVisitor(text) || soundsLikePlaceholder(text)) continue;
    suspects.add(key);
    // A variable keeps the first atom that it is given.
    decisions.of(unresolved(`${quoted(at, files)} may be about the visitor`, at, key));
  }
  const isFree = (atom: Atom): boolean => atom.kind === "other" && !suspects.has(atom.key);
  const apart = (formula: Formula): Formula =>
    replacePermissions(formula, (atom) => (atom.kind === "unresolved" ? { ...atom, key: `${name} ${atom.key}` } : atom));
  const settled = (decision: number): Formula => apart(decisions.formulaOf(decisions.exists(decision, isFree)));

  const passes = decisions.not(decisions.of(stopped));
  const othersPass = decisions.exists(passes, (atom) => !isFree(atom));
  const canPass = decisions.exists(passes, isFree);
  const parts = stops.flatMap((stop, index) => {
    const when = decisions.of(stop.when);
    const hits = stop.kind === "refusal" || canPass === NEVER ? when : decisions.and(when, othersPass);
    if (hits === NEVER) return [];
    const mayHit = decisions.exists(hits, isFree);
    const isSure = decisions.and(mayHit, canPass) === NEVER;
    const cause = isSure ? undefined : lastTestIn(stop.when);
    const reason =
      cause && cause.start !== stop.at.start ? `${quoted(cause, files)} decides whether it ${stop.what}` : `it ${stop.what} in some cases`;
    const doubt = isSure ? TRUE : or(not(settled(hits)), unresolved(reason, cause ?? stop.at, `${VAGUE} ${name} ${index}`));
    return [{ stop: { ...stop, when: settled(hits) }, doubt }];
  });
  const open = canPass === ALWAYS ? TRUE : settled(passes);
  return {
    guard: and(parts[0] ? labelled(open, parts[0].stop.at) : open, ...parts.map(({ doubt }) => doubt)),
    stops: parts.map(({ stop }) => stop),
  };
}

/** For code with too many conditions. Knowing that the visitor is signed out settles most of them. */
export function roughGateOf(stops: Stop[], reason: string, at: Place): Gate {
  const decisions = new Decisions();
  const isSureStop = (when: Formula): boolean => decisions.of(when, (atom) => (atom.key === SIGNED_IN.key ? false : undefined)) === ALWAYS;
  const rough = unreadGate(reason, at);
  if (!isSureStop(anyStop(stops))) return rough;
  return inSeries([{ guard: SIGNED_IN, stops: [refusal("turns signed-out visitors away", at, not(SIGNED_IN))] }, rough]);
}

export function unreadGate(reason: string, at: Place): Gate {
  const stop = unread(reason, at);
  return { guard: not(stop.when), stops: [stop] };
}

/** A request must pass them all. */
export const inSeries = (gates: Gate[]): Gate => ({
  guard: allOf(gates.map(({ guard }) => guard)),
  stops: gates.flatMap(({ stops }) => stops),
});

/** One of them applies, by something that differs from request to request. */
export function eitherOf(gates: Gate[], reason: string, at: Place): Gate {
  const [first = OPEN, ...others] = gates;
  const guard = others.reduce((earlier, gate, index) => {
    const which = unresolved(reason, at, `${at.file} ${reason} ${index}`);
    return or(and(which, gate.guard), and(not(which), earlier));
  }, first.guard);
  return { guard, stops: gates.flatMap(({ stops }) => stops) };
}
