import { branchesOf, type Value } from "../../eval/value.ts";
import { and, FALSE, type Formula, not, or, TRUE } from "../../logic/formula.ts";
import { type CallSite, data, type Run, thrownIn } from "./models.ts";
import { isLongAndPlain } from "./permits/compact.ts";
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
  /** When it is a part of the chain at all. Without it, always. */
  runs?(state: State): Formula;
  /** One state for several with which a request may go on, so that the rest of the chain is read once. */
  join?(ways: [State, Formula][]): [State, Formula][];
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

/** What one link does: how it stops a request, and with which states it hands one on. */
interface Passage<State> {
  stops: Stop[];
  onward: [state: State, when: Formula][];
}

function passageOf<State>(link: Link<State>, state: State, isLast: boolean, site: CallSite): Passage<State> {
  const { fn, args, judge = NOTHING_WRONG } = link;
  const next: Next<State> = (given, { at }) => ({
    value: data(`next ${at.file} ${at.start}`, at),
    sent: () => [{ ...onward(at), isLater: true, state: given }],
  });
  const isUnread = !branchesOf(fn).some((branch) => branchesOf(behind(branch, site.visit)).some(isCallable));
  if (isUnread && !isLast) {
    const isHarmless = fn.kind === "unknown" && site.visit.question === "access" && isHarmlessWrapper(wrapperName(fn));
    return { stops: isHarmless ? [] : doubtsOf(fn, site), onward: [[state, TRUE]] };
  }
  const all = site.visit.weighed(stopsOfRun(runEntry(fn, args(state, next, site), site), judge, site));
  if (isLast) return { stops: asAnswer(all, fn, site), onward: [] };
  const own = all.filter(({ kind }) => kind !== "onward" && kind !== "early");
  const passes = not(anyStop(own));
  if (link.continuesByReturning) return { stops: own, onward: [[state, passes]] };

  const marks = all.filter(({ isLater }) => isLater);
  const goesOn = anyStop(marks);
  if (goesOn === FALSE)
    return { stops: [...own, ...under(passes, [unread("it is not seen to hand the request on", fn.at)])], onward: [[state, passes]] };
  const stops = [
    // Once the handler has run, an error keeps only its answer from the visitor.
    ...own.map((stop) => ({ ...stop, when: and(stop.when, or(not(goesOn), maybe(stop.at, site.frame))) })),
    ...under(and(not(goesOn), passes), [failure({ kind: "own answer" }, fn.at)]),
  ];
  return { stops, onward: marks.map((mark) => [mark.state as State, mark.when]) };
}

/** How one function stops a request, where others come after it. */
export function stopsOfMiddleware<State>(link: Link<State>, state: State, site: CallSite): Stop[] {
  const runs = link.runs?.(state) ?? TRUE;
  return runs === FALSE ? [] : under(runs, passageOf(link, state, false, site).stops);
}

/** For `permitted`, the many ways in which middleware fails everyone alike are one condition. With several ways on, those rest on the same ones. */
function summed(stops: Stop[], site: CallSite): Stop[] {
  return isLongAndPlain(anyStop(stops)) ? [{ ...stops[0]!, when: maybe(stops[0]!.at, site.frame) }] : stops;
}

/** The ways in which a request does not get through a chain. A function's `catch` does not see what later ones throw. */
export function stopsOfChain<State>([link, ...rest]: Link<State>[], state: State, site: CallSite): Stop[] {
  if (!link) return [];
  const runs = link.runs?.(state) ?? TRUE;
  if (runs === FALSE) return stopsOfChain(rest, state, site);
  const passage = passageOf(link, state, !rest.length, site);
  const ways = new Map<State, Formula>([[state, not(runs)]]);
  for (const [given, when] of passage.onward) ways.set(given, or(ways.get(given) ?? FALSE, and(runs, when)));
  const open = [...ways].filter(([, when]) => when !== FALSE);
  const joined = link.join?.(open) ?? open;
  // Whoever does not take the only way on is stopped already. Without its condition, a guard is a plain conjunction of the links' own.
  const isPlain = joined.length === 1 && site.visit.question === "permitted";
  const later = joined.flatMap(([given, when]) => under(isPlain ? TRUE : when, stopsOfChain(rest, given, site)));
  return [...under(runs, isPlain && rest.length ? summed(passage.stops, site) : passage.stops), ...later];
}
