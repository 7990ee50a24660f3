import { remember } from "../../base/memo.ts";
import { ALWAYS, Decisions } from "../../logic/decisions.ts";
import { limitOf } from "../../base/limits.ts";
import { hasPermissions } from "../../logic/formula.ts";
import { type Link, stopsOfChain } from "./chain.ts";
import { callable, type CallSite, data } from "./models.ts";
import { anyStop, failure, SIGNED_IN, type Stop, under } from "./stops.ts";

/** What some links do to a request, and each state in which they hand it on. */
export interface Passage<State> {
  stops: Stop[];
  arrivals: { when: Stop["when"]; state: State }[];
  /** `access` is `no` for the signed-out and in doubt for all others, whatever comes after. */
  isSettled: boolean;
}

function isSettled(stops: Stop[]): boolean {
  const decisions = new Decisions();
  const refused = anyStop(stops.filter(({ kind, when }) => kind === "refusal" || hasPermissions(when)));
  const given = (isSignedIn: boolean): number => decisions.of(refused, ({ key }) => (key === SIGNED_IN.key ? isSignedIn : undefined));
  try {
    const doubts = decisions.support(given(true));
    return (
      given(false) === ALWAYS &&
      doubts.some(({ kind }) => kind === "unresolved") &&
      !doubts.some(({ kind }) => kind === "token" || kind === "role")
    );
  } catch (error) {
    return !limitOf(error);
  }
}

/** Runs the links that many handlers share, so that each handler need only be run behind the result. */
export function passageOf<State>(links: Link<State>[], state: State, site: CallSite): Passage<State> {
  const states = new Map<Stop["ending"], State>();
  const end: Link<State> = {
    fn: callable(site.at, () => data("answer", site.at)),
    args(given) {
      last = given;
      return [];
    },
    judge() {
      const mark = failure({ kind: "unknown" }, site.at);
      states.set(mark.ending, last);
      return [mark];
    },
  };
  let last = state;
  const all = stopsOfChain([...links, end], state, site);
  const stops = all.filter(({ ending }) => !states.has(ending));
  const arrivals = all.flatMap(({ ending, when }) => (states.has(ending) ? { when, state: states.get(ending)! } : []));
  return { stops, arrivals, isSettled: site.visit.question === "access" && isSettled(stops) };
}

export function stopsBehind<State>({ stops, arrivals, isSettled }: Passage<State>, handler: Link<State>, site: CallSite): Stop[] {
  const known = new Map<State, Stop[]>();
  const after = ({ when, state }: (typeof arrivals)[number]): Stop[] =>
    under(
      when,
      remember(known, state, () => stopsOfChain([handler], state, site)),
    );
  return isSettled ? stops : [...stops, ...arrivals.flatMap(after)];
}
