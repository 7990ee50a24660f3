import { once, remember } from "../base/memo.ts";
import { ALWAYS, type Assignment, NEVER } from "./decisions.ts";
import { atBestOf, type Atom, type Formula, hasPermissions, LOOKING } from "./formula.ts";
import type { Weigh } from "./verdict.ts";

/** What is left of a guard once some atoms are filled in. `positive` is false beneath an odd number of nots. */
type Filling = (atom: Atom, positive: boolean) => boolean | undefined;

/** Numbers what is left of a guard, so that equal numbers are equal shapes. */
class Shapes {
  private readonly numbers = new Map<Formula | string, number>();

  of(root: Formula, looking: boolean, fill: Filling): number {
    const done = [new Map<Formula, number>(), new Map<Formula, number>()] as const;
    const build = (formula: Formula, positive: boolean): number =>
      remember(done[positive ? 1 : 0], formula, () => {
        if (formula === LOOKING || formula.kind === "constant")
          return Number((formula.kind === "constant" ? formula.value : looking) === positive);
        if (formula.kind === "not" || formula.kind === "labelled")
          return build(formula.formula, formula.kind === "not" ? !positive : positive);
        if ("key" in formula || !hasPermissions(formula)) {
          const value = "key" in formula ? fill(formula, positive) : undefined;
          return value === undefined
            ? this.number(`${positive} ${this.number("key" in formula ? formula.key : formula)}`)
            : Number(value === positive);
        }
        const decisive = (formula.kind === "and") === positive ? NEVER : ALWAYS;
        const parts = new Set<number>();
        // An element's own conditions come last, and most often decide.
        for (const part of formula.parts.toReversed()) if (parts.add(build(part, positive)).has(decisive)) return decisive;
        parts.delete(1 - decisive);
        return parts.size > 1 ? this.number(`${decisive}: ${[...parts]}`) : ([...parts][0] ?? 1 - decisive);
      });
    return build(root, true);
  }

  private number(key: Formula | string): number {
    return remember(this.numbers, key, () => this.numbers.size + 2);
  }
}

/**
 * Weighs a guard of any size in linear time, by filling in the user's atoms and comparing what is left with what is
 * left when every check goes well at every place. It answers `depends` more often than the meaning calls for.
 */
export function weighByShape(guard: Formula, isOurs: (atom: Atom) => boolean): Weigh {
  const shapes = new Shapes();
  const atBest = (looking: boolean): number =>
    shapes.of(guard, looking, (atom, positive) => (isOurs(atom) ? (atBestOf(atom) ?? positive) : undefined));
  const [seenAtBest, usedAtBest] = [once(() => atBest(true)), once(() => atBest(false))];

  return (known: Assignment) => {
    const leanings = { helping: new Set<Atom>(), hindering: new Set<Atom>(), open: new Set<Atom>() };
    const fill: Filling = (atom, positive) => {
      const value = known(atom);
      if (isOurs(atom)) leanings[value === undefined ? "open" : value === positive ? "helping" : "hindering"].add(atom);
      return value;
    };
    const seen = shapes.of(guard, true, fill);
    const used = seen === NEVER || usedAtBest() === NEVER ? undefined : shapes.of(guard, false, fill);
    const disabled = used === NEVER;
    const isAtTimesDisabled = used !== undefined && !disabled && used !== usedAtBest();
    const access = seen === NEVER ? "no" : seen === seenAtBest() && !isAtTimesDisabled ? "yes" : "depends";
    const deciding = [...leanings[access === "yes" && !disabled ? "helping" : "hindering"]];
    return { access, disabled, deciding, open: access === "depends" ? [...leanings.open] : [] };
  };
}
