import { limitOf } from "../../../base/limits.ts";
import { queryOf } from "../../../eval/cells.ts";
import { coarse, isBrief } from "../../../logic/coarse.ts";
import { Decisions } from "../../../logic/decisions.ts";
import { and, anyOf, type Atom, atomsIn, type Formula, hasPermissions, or } from "../../../logic/formula.ts";
import { asksPermissions } from "../request/acts.ts";

/** A guard with more conditions than this is made short. It changes no verdict, but a doubt names only one of them. */
const MAX_KEPT_ATOMS = 16;

const isOther = ({ kind }: Atom): boolean => kind === "other";

/** A handler fails on its data in many ways. What counts is who gets through as well as anyone, and who only in some cases. */
export function compact(guard: Formula): Formula {
  if (!hasPermissions(guard) || atomsIn(guard).length <= MAX_KEPT_ATOMS) return guard;
  try {
    const decisions = new Decisions();
    const passes = decisions.of(coarse(guard));
    const atBest = decisions.exists(passes, (atom) => !isOther(atom));
    const isWorse = decisions.and(atBest, decisions.not(passes));
    const [may, mayBeWorse] = [passes, isWorse].map((decision) => decisions.exists(decision, isOther));
    const shared = new Set(decisions.support(atBest));
    const conditions = decisions.support(passes).filter(isOther);
    // What only a user without any of the named roles meets is seldom the cause.
    const hasRole = decisions.of(anyOf(decisions.support(passes).filter(({ kind }) => kind === "role")));
    const ofRoles = decisions.support(decisions.and(hasRole, passes)).filter(isOther);
    const cause = [...ofRoles, ...conditions].find((atom) => !shared.has(atom)) ?? conditions.at(-1);
    if (!cause) return guard;
    const short = and(decisions.formulaOf(may!), or(decisions.formulaOf(decisions.not(mayBeWorse!)), cause));
    // Two users who each pass only in some cases may still differ, which the short form would not show.
    const kept = new Set(atomsIn(short).map(({ key }) => key));
    return decisions.support(passes).every((atom) => isOther(atom) || kept.has(atom.key)) ? short : guard;
  } catch (error) {
    limitOf(error);
    return guard;
  }
}

/** Whether a formula is long and the same for every role, so that one condition may stand for it. A cell may hold a check's result. */
export function isLongAndPlain(formula: Formula): boolean {
  const readsCell = (atom: Atom): boolean => {
    const asked = queryOf(atom)?.value;
    return asked?.kind === "unknown" && !!asked.read;
  };
  return !asksPermissions(formula) && !isBrief(formula) && !atomsIn(formula).some(readsCell);
}
