import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { allOf, anyOf, type Formula, hasPermissions, LOOKING, not, visit } from "./formula.ts";

/** A guard with more parts than this has gathered the conditions of many components. */
const MAX_EXACT_PARTS = 400;

export function isSmall(root: Formula, counts: (part: Formula) => boolean = () => true, most = MAX_EXACT_PARTS): boolean {
  let parts = 0;
  visit(root, (part) => counts(part) && ++parts <= most);
  return parts <= most;
}

/** Other conditions with more parts than this seldom bear on a check, and make each guard that they are joined to costly. */
const MAX_BRIEF_PARTS = 12;

export const isBrief = (formula: Formula): boolean => isSmall(formula, () => true, MAX_BRIEF_PARTS);

function placeOf(start: Formula): Place {
  let formula = start;
  while (!("at" in formula)) formula = "parts" in formula ? formula.parts.at(-1)! : (formula as Formula & { kind: "not" }).formula;
  return formula.at;
}

/**
 * A large guard with each stretch of other conditions as one atom. That forgets how they bear on each other, so it
 * allows more cases than there are: a `yes` or `no` that holds in all of them is still right.
 */
export function coarse(root: Formula): Formula {
  if (isSmall(root)) return root;
  const done = new Map<Formula, Formula>();
  let atoms = 0;
  const atomFor = (formula: Formula): Formula => ({ kind: "other", key: `stretch ${atoms++}`, at: placeOf(formula) });
  const rebuild = (formula: Formula): Formula =>
    remember(done, formula, () => {
      if (formula.kind === "constant" || "key" in formula) return formula;
      if (formula.kind === "not") return not(rebuild(formula.formula));
      if (formula.kind === "labelled") return rebuild(formula.formula);
      if (!hasPermissions(formula)) return atomFor(formula);
      const combine = formula.kind === "and" ? allOf : anyOf;
      const others = formula.parts.filter((part) => part !== LOOKING && !hasPermissions(part));
      if (others.length < 2) return combine(formula.parts.map(rebuild));
      return combine([atomFor(others.at(-1)!), ...formula.parts.filter((part) => part === LOOKING || hasPermissions(part)).map(rebuild)]);
    });
  return rebuild(root);
}
