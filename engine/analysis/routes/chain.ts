import { once, remember } from "../../base/memo.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { and, FALSE, not, or } from "../../logic/formula.ts";
import { type CallSite, data, type Run, thrownIn } from "./models.ts";
import { doubtOfMade } from "./permits/packages.ts";
import { behind, isCallable, run, wrapperName } from "./request/calls.ts";
import { asAnswer, type Judge, stopsOfRun } from "./request/results.ts";
import { isHarmlessWrapper } from "./request/words.ts";
import { anyStop, casesOf, failure, maybe, onward, type Stop, under, unread } from "./stops.ts";

/** Runs the rest of a chain. `State` is what a framework hands from one function to the next, such as a context. */
export type Next<State> = (state: State, site: CallSite) => Run;

/** One function on the way to an entry point's answer. The last link of a chain is its handler. */
export interface Link<State> {
  fn: Value;
  /** Unless this is set, a request goes on only where the function calls `next`. */
  continuesByReturning?: boolean;
  args(state: State, next: Next<State>, site: CallSite): Value[];
  /** What its result says, such as a guard's `false` or a handler's 403. */
  judge?: Judge;
}

/** What we cannot know of a function that a package made. */
function doubtsOf(fn: Value, site: CallSite): Stop[] {
  if (site.visit.question === "permitted") return doubtOfMade(fn, site);
  return casesOf(fn, site.frame).flatMap(([written, when]) => {
    const unknown = branchesOf(behind(written, site.visit)).find((branch) => !isCallable(branch));
    if (!unknown) return [];
    const name = unknown.kind === "unknown" ? wrapperName(unknown).replace("()", "") : "";
    return under(when, [unread(name && name !== "default" ? `\`${name}\` cannot be read` : "what it exports cannot be read", unknown.at)]);
  });
}

/** Calls a function of the app's, as a framework does. */
export function runEntry(entry: Value, args: Value[], site: CallSite): Run {
  const result = run(entry, args, site);
  return { value: result.value, sent: result.sent, thrown: () => [...doubtsOf(entry, site), ...thrownIn(result)] };
}

const NOTHING_WRONG: Judge = () => [];

/** The ways in which a request does not get through a chain. A function's `catch` does not see what later ones throw. */
export function stopsOfChain<State>([link, ...rest]: Link<State>[], state: State, site: CallSite): Stop[] {
  if (!link) return [];
  const { fn, args, judge = NOTHING_WRONG } = link;
  const later = new Map<State, Stop[]>();
  const stopsAfter = (given: State): Stop[] => remember(later, given, () => stopsOfChain(rest, given, site));
  const next: Next<State> = (given, { at }) => {
    const stops = once(() => stopsAfter(given).map((stop) => ({ ...stop, isLater: true })));
    return { value: data(`next ${at.file} ${at.start}`, at), sent: () => [{ ...onward(at), isLater: true }, ...stops()] };
  };
  const isUnread = !branchesOf(fn).some((branch) => branchesOf(behind(branch, site.visit)).some(isCallable));
  if (isUnread && rest.length) {
    const isHarmless = fn.kind === "unknown" && site.visit.question === "access" && isHarmlessWrapper(wrapperName(fn));
    return [...(isHarmless ? [] : doubtsOf(fn, site)), ...stopsAfter(state)];
  }
  const all = stopsOfRun(runEntry(fn, args(state, next, site), site), judge, site);
  if (!rest.length) return asAnswer(all, site);
  const own = all.filter(({ kind, isLater }) => !isLater && kind !== "onward" && kind !== "early");
  if (link.continuesByReturning) return [...own, ...under(not(anyStop(own)), stopsAfter(state))];

  const goesOn = anyStop(all.filter(({ kind, isLater }) => isLater && kind === "onward"));
  if (goesOn === FALSE)
    return [...own, ...under(not(anyStop(own)), [unread("it is not seen to hand the request on", fn.at), ...stopsAfter(state)])];
  return [
    // Once the handler has run, an error keeps only its answer from the visitor.
    ...own.map((stop) => ({ ...stop, when: and(stop.when, or(not(goesOn), maybe(stop.at, site.frame))) })),
    ...under(not(or(goesOn, anyStop(own))), [failure({ kind: "own answer" }, fn.at)]),
    ...all.filter(({ kind, isLater }) => isLater && kind !== "onward").map((stop) => ({ ...stop, isLater: false })),
  ];
}
