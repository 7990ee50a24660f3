import { once } from "../base/memo.ts";
import { coarse } from "./coarse.ts";
import { type Assignment, type Decision, Decisions, NEVER } from "./decisions.ts";
import { atBestOf, type Atom, type Formula, LOOKING } from "./formula.ts";
import { labelsIn } from "./labels.ts";
import type { Weigh } from "./verdict.ts";

/** With more atoms than this, finding out which of them decide costs more than the answer. */
const MAX_WEIGHED_ATOMS = 32;

/** Weighs a guard by what it means, however it is written. `atoms` are those of the set in question. Throws past a limit. */
export function weighByMeaning(guard: Formula, atoms: Atom[], isOurs: (atom: Atom) => boolean): Weigh {
  const decisions = new Decisions();
  const shown = coarse(guard);
  const decide = (looking: boolean, known: Assignment = () => undefined, formula = shown): Decision =>
    decisions.of(formula, (atom) => (atom === LOOKING ? looking : known(atom)));
  /** When it is shown, or can be used, for a user for whom every check goes as well as it can. */
  const atBest = (looking: boolean): Decision =>
    decisions.exists(
      decide(looking, (atom) => (isOurs(atom) ? atBestOf(atom) : undefined)),
      isOurs,
    );
  const [seenAtBest, usedAtBest] = [once(() => atBest(true)), once(() => atBest(false))];

  const hasOurs = atoms.length > 0;
  const openAtoms = (actual: Decision, best: Decision): Atom[] => {
    const open = decisions.support(actual);
    const anyway = new Set(decisions.support(best));
    return [open.filter(isOurs), open.filter((atom) => !anyway.has(atom)), open].find((some) => some.length) ?? [];
  };
  /** For one who sees it: what decides whether checks disable it, where they do so at times, or may. */
  const doubtsOfUse = (seen: Decision, used: Decision): Atom[] => {
    if (used === NEVER || used === seen) return [];
    const isUnsure = (atom: Atom): boolean =>
      atom.kind === "other" ? !!atom.followsChecks && hasOurs : isOurs(atom) && atom.kind === "unresolved" && !atom.holdsAtBest;
    const unsure = decisions.support(used).filter((atom) => isUnsure(atom) && !decisions.support(seen).includes(atom));
    return unsure.length || decisions.implies(usedAtBest(), used) ? unsure : openAtoms(used, usedAtBest());
  };

  return (known) => {
    const [seen, used] = [decide(true, known), decide(false, known)];
    const unsure = seen === seenAtBest() ? doubtsOfUse(seen, used) : [];
    const access = seen === NEVER ? "no" : seen === seenAtBest() && !unsure.length ? "yes" : "depends";
    const isWeakened = ({ formula, effect }: { formula: Formula; effect: string }): boolean =>
      effect === "disables" && decide(false, known, formula) !== decisions.exists(decide(false, undefined, formula), isOurs);
    const disabled = seen !== NEVER && used === NEVER && labelsIn(guard).some(isWeakened);
    const isFree = access === "yes" && !disabled;

    // The atoms that decide are those whose other value would change the outcome, or else all that lean that way.
    const assigned = atoms.filter((atom) => known(atom) !== undefined);
    const looking = access !== "yes" && !disabled && !unsure.length;
    const actual = decide(looking, known);
    const flipped = (atom: Atom): Decision => decide(looking, (other) => (other.key === atom.key ? !known(atom) : known(other)));
    const matters = (atom: Atom): boolean => (isFree ? flipped(atom) !== actual : !decisions.implies(flipped(atom), actual));
    const decisive = assigned.length > MAX_WEIGHED_ATOMS ? [] : assigned.filter(matters);
    const deciding = decisive.length || access === "depends" ? decisive : assigned.filter((atom) => known(atom) === isFree);
    return {
      access,
      disabled,
      isAboutUse: unsure.length > 0,
      deciding: deciding.length || access !== "no" ? deciding : assigned,
      open: access === "depends" ? (unsure.length ? unsure : openAtoms(seen, seenAtBest())) : [],
    };
  };
}
