import type { Grammar } from "../../../runtime/grammar.ts";
import { covers, parseGrant } from "../../../runtime/grant.ts";
import { compile } from "../../../runtime/tree.ts";
import { grantIn, pathOf } from "../../policy/definitions/grants.ts";
import { overrideGrants } from "./resolved.ts";

export interface RoleEdit {
  grammar: Grammar;
  /** The catalog. */
  tokens: readonly string[];
  /** The parents' resolved grants, pooled. */
  inherited: readonly string[];
  /** The role's own grants in the roles file. A change is measured from these, so undoing a tick leaves no trace. */
  saved: readonly string[];
  /** Its own grants after the ticks so far. */
  current: readonly string[];
}

export interface Tick {
  /** A token, or the leading segments that some tokens share. */
  path: string;
  /** Whether the tokens beneath `path` change too. */
  branch: boolean;
  allowed: boolean;
  /** For a role that only inherits the tick: these tokens get the opposite answer, and all others keep theirs. */
  flipInstead?: ReadonlySet<string>;
}

export const isTicked = ({ path, branch }: Tick, token: string, { separator }: Grammar): boolean =>
  token === path || (branch && token.startsWith(path + separator));

const MAX_MOVES = 12;
const MAX_OPENING = 3;
/** Past this many pending edits, starting again from the saved grants is not tried. */
const MAX_UNDONE = 50;

const signed = (path: string, allowed: boolean): string => (allowed ? path : `!${path}`);
/** Every token that a grant covers starts with this text. */
const prefixOf = (grant: string, { separator }: Grammar): string => {
  const [head = "", ...rest] = pathOf(grant).split("*");
  return rest.length && head.endsWith(separator) ? head.slice(0, -separator.length) : head;
};

const opposite = (grant: string): string => signed(pathOf(grant), grant[0] === "!");

/** Removes a grant, or adds it in place of its opposite: a role should never both allow and deny one path. */
function flip(own: Set<string>, grant: string): void {
  if (!own.delete(grant)) own.add(grant).delete(opposite(grant));
}

function subsets(items: string[], maxSize: number): string[][] {
  const all: string[][] = [[]];
  for (const item of items) all.push(...all.filter((subset) => subset.length < maxSize).map((subset) => [...subset, item]));
  return all.sort((a, b) => a.length - b.length);
}

/**
 * The role's own grants after a tick, or undefined when the grammar cannot say it. No other token of the catalog changes for this role.
 * It tries each small combination of the grants around the ticked path, mends what that breaks, and keeps the one with the fewest edits.
 */
export function smallestChange(role: RoleEdit, tick: Tick): string[] | undefined {
  const { grammar, tokens, inherited } = role;
  const { separator } = grammar;
  const [saved, current] = [new Set(role.saved), new Set(role.current)];
  const isWithin = (path: string, branch: string): boolean => path === branch || path.startsWith(branch + separator);
  const { flipInstead } = tick;
  const isTarget = (path: string): boolean => flipInstead?.has(path) ?? isTicked(tick, path, grammar);
  const before = compile(overrideGrants(inherited, role.current), grammar);
  const answers = new Map<string, boolean>();
  const wanted = (token: string): boolean => {
    if (!answers.has(token)) answers.set(token, isTarget(token) && !flipInstead ? tick.allowed : before.has(token) !== isTarget(token));
    return answers.get(token)!;
  };
  const stepsOf = (grant: string): ReturnType<typeof parseGrant>["steps"] => parseGrant(grant, grammar).steps;
  const distance = (own: Set<string>): number => {
    const kept = role.saved.filter((grant) => own.has(grant)).length;
    return own.size - kept + (role.saved.length - kept);
  };

  // Mending can only lower the distance by undoing an earlier tick.
  const slack = distance(current);

  const branches = new Map<string, boolean>();
  const allWantedBeneath = (path: string): boolean => {
    if (!branches.has(path)) {
      const beneath = tokens.filter((token) => isWithin(token, path));
      branches.set(path, beneath.length > 1 && beneath.every(wanted));
    }
    return branches.get(path)!;
  };
  /** What is left of a wide allow that had to go stays as wide as it can, and never gets wider. */
  const remnant = (token: string, removed: string[]): string | undefined => {
    const segments = token.split(separator);
    return segments
      .slice(1)
      .map((_, depth) => segments.slice(0, depth + 1).join(separator))
      .filter((path) => removed.length && allWantedBeneath(path))
      .map((path) => (grammar.parents ? path : `${path}${separator}*`))
      .filter((grant) => grantIn(grant, grammar) && covers(stepsOf(grant), segments))
      .find((grant) => removed.some((wide) => covers(stepsOf(wide), stepsOf(grant))));
  };

  const home = [...(flipInstead ?? [])].every((token) => token.startsWith(tick.path)) ? tick.path : "";
  const attempt = (opening: string[], limit: number): Set<string> | undefined => {
    const own = new Set(current);
    for (const grant of opening) if (own.has(grant) === current.has(grant)) flip(own, grant);
    const touched = new Set(opening);
    const removedAllows = opening.filter((grant) => !own.has(grant) && grant[0] !== "!");
    const stems = [home, ...opening.map((grant) => prefixOf(grant, grammar)).filter((stem) => !stem.startsWith(home))];
    const atStake = tokens.filter((token) => stems.some((stem) => token.startsWith(stem)));
    const matters = (grant: string): boolean => {
      const stem = prefixOf(grant, grammar);
      return stems.some((other) => other.startsWith(stem) || stem.startsWith(other));
    };
    const nearInherited = inherited.filter(matters);

    while (distance(own) - slack < limit) {
      const access = compile(overrideGrants(nearInherited, [...own].filter(matters)), grammar);
      const wrong = atStake.filter((token) => access.has(token) !== wanted(token));
      if (!wrong.length) return distance(own) < limit ? own : undefined;
      const depths = wrong.map((token) => token.split(separator).length);
      const shallowest = depths.reduce((a, b) => Math.min(a, b));
      const mends = new Set<string>();
      for (const token of wrong.filter((_, index) => depths[index] === shallowest)) {
        const decider = access.explain(token).grant;
        const isInTheWay = decider && own.has(decider) && (pathOf(decider) === token || (tick.branch && isTarget(pathOf(decider))));
        const mend = isInTheWay ? decider : ((wanted(token) ? remnant(token, removedAllows) : undefined) ?? signed(token, wanted(token)));
        if (touched.has(mend) || (!isInTheWay && own.has(mend)) || !grantIn(mend, grammar)) return undefined;
        mends.add(mend);
      }
      for (const grant of mends) {
        touched.add(grant);
        flip(own, grant);
      }
    }
    return undefined;
  };

  const children = `${tick.path}${separator}*`;
  const ticked = tokens.filter(isTarget).map((token) => token.split(separator));
  const reachesTick = (grant: string): boolean => {
    const stem = prefixOf(grant, grammar);
    if (!tick.path.startsWith(stem)) return false;
    const steps = stepsOf(grant);
    return pathOf(grant) === children || ticked.some((segments) => covers(steps, segments));
  };
  const hasChildren = tokens.some((token) => token.startsWith(tick.path + separator));
  const additions = [signed(tick.path, tick.allowed), ...(hasChildren ? [children, `!${children}`] : [])];
  // A role's own grant replaces an inherited one with the same path, which is the only way past an inherited deny that always wins.
  const overrides = inherited.filter(reachesTick).map(opposite);
  const candidates = [...[...current, ...saved].filter(reachesTick), ...additions, ...(grammar.deny === "always" ? overrides : [])];
  const moves = [...new Set(candidates)].filter((grant) => grantIn(grant, grammar)).slice(0, MAX_MOVES);
  const pending = [...new Set([...current, ...saved])].filter((grant) => current.has(grant) !== saved.has(grant));
  const undoBeneath = pending.filter((grant) => isWithin(pathOf(grant), tick.path));
  const undoings = [undoBeneath, pending].filter(({ length }) => length && length <= MAX_UNDONE);
  const allInTheWay = moves.filter((grant) => current.has(grant) && (grant[0] === "!") === tick.allowed);

  let best: Set<string> | undefined;
  for (const opening of [...subsets(moves, MAX_OPENING), allInTheWay, ...undoings]) {
    best = attempt(opening, best ? distance(best) : Infinity) ?? best;
    // One edit is the least that any real change takes.
    if (best && distance(best) <= (pending.length ? 0 : 1)) break;
  }
  if (!best) return undefined;
  const added = [...best].filter((grant) => !saved.has(grant)).sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1));
  return [...role.saved.filter((grant) => best.has(grant)), ...added];
}
