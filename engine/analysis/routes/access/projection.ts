import { ALWAYS, Decisions, NEVER } from "../../../logic/decisions.ts";
import {
  and,
  assuming,
  type Atom,
  atomsIn,
  type Formula,
  hasPermissions,
  labelled,
  LOOKING,
  not,
  or,
  replacePermissions,
  TRUE,
  unresolved,
  visit,
} from "../../../logic/formula.ts";
import { limitOf } from "../../../base/limits.ts";
import type { Files } from "../../../files/files.ts";
import type { Place } from "../../../base/place.ts";
import { anyStop, failure, isAboutInput, refusal, SIGNED_IN, type Stop } from "../stops.ts";
import { isSharedState, soundsLikePlaceholder, speaksOfVisitor } from "../request/words.ts";
import { type Barrier, inSeries, OPEN, unreadBarrier, VAGUE } from "../barrier.ts";
import { wordsFor } from "../endings.ts";
import type { Project } from "../../../project/project.ts";
import { Reading } from "../../../syntax/modules.ts";
import { publicWords } from "../request/public-names.ts";
import { sourceOf } from "../../guards/source-words.ts";
import { nodeAt } from "../../../syntax/ranges.ts";

const quoted = (at: Place, files: Files): string => `\`${sourceOf(at, files)}\``;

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

/** The nearest test on the way to a stop that permissions alone do not decide. */
function lastTestIn(root: Formula): Place | undefined {
  let last: Place | undefined;
  visit(root, (part) => {
    if (part.kind === "other" && part.at.end > part.at.start && !part.key.startsWith("unsure")) last = part.at;
    if (part.kind === "labelled" && conditionsIn(part).size) last = part.at;
    return part.kind !== "labelled";
  });
  return last;
}

/** Whether a condition on data speaks of the visitor, in its test or where its value comes from. */
function mayBeAboutVisitor(places: Place[], reading: Reading, choosesView: boolean): boolean {
  const words = places.map((at) => {
    const module = at.end > at.start ? reading.module(at.file) : undefined;
    return module ? publicWords(nodeAt(at, module), module, reading) : "";
  });
  return words.some((text) => speaksOfVisitor(text) || (choosesView && isSharedState(text))) && !words.some(soundsLikePlaceholder);
}

/** Up to this many doubts stay apart, so that each visitor is told of their own. It changes no answer. */
const DOUBTS_KEPT_APART = 4;

/** Surely true, surely false, or else one doubt. Written out with all of its doubts, a large handler's guard takes hundreds of megabytes. */
function withOneDoubt(decision: number, decisions: Decisions): Formula {
  const isDoubt = (atom: Atom): boolean => atom.kind === "unresolved";
  const doubts = decisions.support(decision).filter(isDoubt);
  if (doubts.length <= DOUBTS_KEPT_APART) return decisions.formulaOf(decision);
  const [may, mayNot] = [decision, decisions.not(decision)].map((side) => decisions.formulaOf(decisions.exists(side, isDoubt)));
  return or(not(mayNot!), and(may!, { ...doubts[0]!, key: `one of ${decision}` }));
}

/**
 * Leaves only permissions, so that the barriers of different files can be joined.
 * Whoever a refusal may hit, or a failure may hit while others pass, gets through on a condition that we cannot read.
 */
export function barrierOf(stops: Stop[], name: string, reading: Reading, mergesDoubts: boolean): Barrier {
  const { files } = reading;
  const decisions = new Decisions();
  const stopped = anyStop(stops);
  // A 400 is about what was sent, whatever its condition is called.
  const ofInput = stops.flatMap((stop) => (isAboutInput(stop) && lastTestIn(stop.when)) || []);
  const conditions = [...conditionsIn(anyStop(stops.filter((stop) => !isAboutInput(stop))))].filter(([, at]) => !ofInput.includes(at));
  const ofViews = stops.flatMap(({ ending, when }) => ((ending.kind === "blank" || ending.kind === "stand-in") && lastTestIn(when)) || []);
  const origins = new Map(atomsIn(stopped).map(({ key, at }) => [key, at]));
  const suspects = new Set<string>();
  for (const [key, at] of conditions) {
    if (key.startsWith("unsure") || !mayBeAboutVisitor([at, origins.get(key)!], reading, ofViews.includes(at))) continue;
    suspects.add(key);
    // A variable keeps the first atom that it is given.
    decisions.of(unresolved(`${quoted(at, files)} may be about the visitor`, at, key));
  }
  const isFree = (atom: Atom): boolean => atom.kind === "other" && !suspects.has(atom.key);
  // A barrier outlives its evaluator, which an atom's query would keep in memory.
  const apart = (formula: Formula): Formula =>
    replacePermissions(formula, (atom) => ({
      ...atom,
      query: undefined,
      key: atom.kind === "unresolved" ? `${name} ${atom.key}` : atom.key,
    }));
  const projected = (decision: number): Formula => {
    const left = decisions.exists(decision, isFree);
    return apart(mergesDoubts ? withOneDoubt(left, decisions) : decisions.formulaOf(left));
  };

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
      cause && cause.start !== stop.at.start
        ? `${quoted(cause, files)} decides whether it ${wordsFor(stop.ending)}`
        : `it ${wordsFor(stop.ending)} in some cases`;
    const doubt = isSure ? TRUE : or(not(projected(hits)), unresolved(reason, cause ?? stop.at, `${VAGUE} ${name} ${index}`));
    return [{ stop: { ...stop, when: projected(hits) }, doubt }];
  });
  const open = canPass === ALWAYS ? TRUE : projected(passes);
  return {
    guard: and(parts[0] ? labelled(open, parts[0].stop.at) : open, ...parts.map(({ doubt }) => doubt)),
    stops: parts.map(({ stop }) => stop),
  };
}

/** For code with too many conditions. Knowing that the visitor is signed out decides most of them. */
export function roughBarrierOf(stops: Stop[], reason: string, at: Place): Barrier {
  const decisions = new Decisions();
  const isSureStop = (when: Formula): boolean => decisions.of(when, (atom) => (atom.key === SIGNED_IN.key ? false : undefined)) === ALWAYS;
  const rough = unreadBarrier(reason, at);
  if (!isSureStop(anyStop(stops))) return rough;
  return inSeries([{ guard: SIGNED_IN, stops: [refusal({ kind: "signed out" }, at, not(SIGNED_IN))] }, rough]);
}

/** For a route whose guard is a formula like an element's. Its other conditions count where they may be about the visitor. */
export function barrierOfGuard(guard: Formula, at: Place, project: Project): Barrier {
  const stops = [failure({ kind: "stand-in" }, at, not(assuming(guard, LOOKING, true)))];
  try {
    return guard === TRUE ? OPEN : barrierOf(stops, `${at.file} ${at.start}`, new Reading(project.modules), false);
  } catch (error) {
    return unreadBarrier(`its guard is ${limitOf(error)}`, at);
  }
}
