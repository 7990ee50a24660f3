import { limitOf } from "../base/limits.ts";
import type { Place } from "../base/place.ts";
import { coarse, isSmall } from "./coarse.ts";
import { ALWAYS, type Decision, Decisions, NEVER } from "./decisions.ts";
import { and, anyOf, atBestOf, type Atom, doubtAbout, type Formula, hasPermissions, labelled, LOOKING, or, TRUE } from "./formula.ts";

/*
 * A guard is exact while it is small. A component that many screens share has so many ways to the page, each with
 * conditions of its own, that every role would get `depends`. There, each way is judged alone and the best one counts.
 */

const MAX_EXACT_WAYS = 12;

export const areWide = (ways: Formula[]): boolean => ways.length > MAX_EXACT_WAYS || (ways.length > 1 && !isSmall(anyOf(ways)));

/** The ways of a wide guard, or else the guard alone. */
export const waysOf = (guard: Formula): Formula[] =>
  guard.kind === "or" && !guard.parts.includes(LOOKING) && areWide(guard.parts) ? guard.parts : [guard];

const isOther = (atom: Atom): boolean => atom.kind === "other" && atom !== LOOKING;
const isUnresolved = (atom: Atom): boolean => atom.kind === "unresolved";

/** For which permissions a way is free of hindrance, and for which it is possible at all. */
function extentOf(way: Formula, decisions: Decisions): [free: Decision, possible: Decision] {
  const rough = coarse(way);
  const taken = decisions.of(rough);
  const atBest = decisions.exists(decisions.of(rough, atBestOf), (atom) => atom.kind !== "other");
  const isOpen = (atom: Atom): boolean => isOther(atom) || isUnresolved(atom);
  const [hindered, possible] = [decisions.exists(decisions.and(atBest, decisions.not(taken)), isOpen), decisions.exists(taken, isOpen)];
  return [decisions.and(possible, decisions.not(hindered)), possible];
}

/** One guard, in permissions alone, that a user meets as well as the best of these ways. */
export function bestOf(ways: Formula[], at: Place): Formula {
  if (ways.some((way) => !hasPermissions(way))) return TRUE;
  const doubt = doubtAbout(anyOf(ways), "it turns on where this is rendered", at);
  try {
    const decisions = new Decisions();
    let [free, possible] = [NEVER, NEVER];
    for (const way of ways) {
      const extent = extentOf(way, decisions);
      [free, possible] = [decisions.or(free, extent[0]), decisions.or(possible, extent[1])];
      if (free === ALWAYS) break;
    }
    return labelled(
      free === possible ? decisions.formulaOf(free) : or(decisions.formulaOf(free), and(decisions.formulaOf(possible), doubt)),
      at,
    );
  } catch (error) {
    limitOf(error);
    return doubt;
  }
}
