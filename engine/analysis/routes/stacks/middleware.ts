// What stands in a chain is not always a function that we can read.
import type { Place } from "../../../base/place.ts";
import { argumentsOf } from "../../../eval/calls.ts";
import { truthy } from "../../../eval/conditions.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { branchesOf, isNothing, literal, type Value } from "../../../eval/value.ts";
import { and, type Formula, hasPermissions, not, permissionAtoms, TRUE } from "../../../logic/formula.ts";
import { answering } from "../endings.ts";
import type { Link } from "../chain.ts";
import { callable, type CallSite, modelIn } from "../models.ts";
import { call, isCallable } from "../request/calls.ts";
import { askedBy } from "../request/visit.ts";
import { type Demand, passesOf } from "./demands.ts";
import { packageOf } from "../setup/origins.ts";
import { anyStop, lost, refusal, SIGNED_IN, type Stop, under } from "../stops.ts";

/** A link that turns requests away by these stops, and lets all others through. */
export const stopping = <State>(at: Place, stops: (site: CallSite) => Stop[]): Link<State> => ({
  fn: callable(at, (_, site) => ({ value: literal(undefined, at), thrown: () => site.visit.weighed(stops(site)) })),
  continuesByReturning: true,
  args: () => [],
});

export const forbidding = (passes: Formula, at: Place): Stop[] => under(not(passes), [refusal(answering(403), at)]);

/** What a configured check asks, where its call stands as middleware or as a decorator. */
export function gateIn(value: Value, site: CallSite): Formula | undefined {
  const asked = askedBy(value);
  if (asked) return site.visit.checks.passes(asked.node, asked.frame);
  const isAnswer =
    value.kind === "choice" && branchesOf(value).every((branch) => branch.kind === "literal" && typeof branch.value === "boolean");
  return isAnswer && hasPermissions(value.when) ? truthy(value, site.frame) : undefined;
}

export function demandOf(value: Value, site: CallSite): Demand {
  const call = askedBy(value);
  return { at: value.at, passes: gateIn(value, site), asked: call ? site.visit.checks.askedAt(call.node, call.frame) : [] };
}

/** What the code of a configured check gives. */
export function madeByCheck(value: Value, site: CallSite): Value | undefined {
  const asked = askedBy(value);
  const fn = asked && evaluate(asked.node.callee, asked.frame);
  return fn && isCallable(fn)
    ? call(fn, argumentsOf(asked.node, asked.frame), { ...site, frame: asked.frame, node: asked.node }).value
    : undefined;
}

/** Whether some stops turn on a token or a role, and not only on what is in doubt. */
export const turnOnChecks = (stops: Stop[]): boolean =>
  permissionAtoms(anyStop(stops)).some(({ kind, key }) => kind !== "unresolved" && key !== SIGNED_IN.key);

export const UNFOLLOWED_CHECK = "it is given a token, and its code cannot be followed to a check";

export interface Linker<State> {
  /** The packages whose middleware turns nobody away for who they are. */
  harmless: RegExp;
  /** For a function, as the framework calls it. */
  link(fn: Value): Link<State>;
  /** The stops of one link on its own. */
  probe(link: Link<State>): Stop[];
}

export const isHarmless = (value: Value, harmless: RegExp): boolean => isNothing(value) || harmless.test(packageOf(value) ?? "");

/** The links that stand for one value of a chain. `runs` says when each is there. */
export function linksOf<State>(value: Value, linker: Linker<State>, site: CallSite, runs = TRUE): Link<State>[] {
  const only = (link: Link<State>): Link<State> =>
    runs === TRUE ? link : { ...link, runs: (state) => and(runs, link.runs?.(state) ?? TRUE) };
  const { at } = value;
  const { passes, ...demand } = demandOf(value, site);
  if (passes) {
    const made = madeByCheck(value, site);
    const own = made && branchesOf(made).every(({ kind }) => kind !== "literal") ? linksOf(made, linker, site) : [];
    const stops = (): Stop[] => own.flatMap((link) => linker.probe(link));
    return [only(stopping(at, () => forbidding(passesOf({ ...demand, passes }, stops(), site.frame), at)))];
  }
  if (value.kind === "choice")
    return [
      ...linksOf(value.then, linker, site, and(runs, value.when)),
      ...linksOf(value.otherwise, linker, site, and(runs, not(value.when))),
    ];
  if (isHarmless(value, linker.harmless) || value.kind === "literal") return [];
  if (askedBy(value)) {
    const made = madeByCheck(value, site);
    const links = made ? linksOf(made, linker, site, runs) : [];
    return links.some((link) => turnOnChecks(linker.probe(link))) ? links : [only(stopping(at, () => [lost(UNFOLLOWED_CHECK, at)]))];
  }
  const isOwn = !isCallable(value) && !modelIn(value) && packageOf(value) === undefined;
  return [only(isOwn ? stopping(at, () => [lost("a function on its way cannot be followed", at)]) : linker.link(value))];
}
