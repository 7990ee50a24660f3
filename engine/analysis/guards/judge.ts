import { limitOf } from "../../base/limits.ts";
import { once, remember } from "../../base/memo.ts";
import { weighByMeaning } from "../../logic/by-meaning.ts";
import { weighByShape } from "../../logic/by-shape.ts";
import { isSmall } from "../../logic/coarse.ts";
import type { Assignment } from "../../logic/decisions.ts";
import {
  and,
  type Atom,
  type Formula,
  hasPermissions,
  isWays,
  LOOKING,
  or,
  partsOf,
  permissionAtoms,
  TRUE,
  unresolved,
  withParts,
} from "../../logic/formula.ts";
import type { Verdict, Weigh } from "../../logic/verdict.ts";

type IsOurs = (atom: Atom) => boolean;

export const atomsOf = (guard: Formula, isOurs: IsOurs): Atom[] => [
  ...new Map(
    permissionAtoms(guard)
      .filter(isOurs)
      .map((atom) => [atom.key, atom]),
  ).values(),
];

/** The meaning gives the better reasons and fewer `depends`, but the shape is far cheaper for a long guard. */
function weighing(guard: Formula, isOurs: IsOurs): Weigh {
  const byShape = once(() => weighByShape(guard, isOurs));
  const byMeaning = once(() => weighByMeaning(guard, atomsOf(guard, isOurs), isOurs));
  const isShort = once(() => isSmall(guard));
  let isFeasible: boolean | undefined;
  let limit: string | undefined;
  return (known) => {
    const rough = isShort() ? undefined : byShape()(known);
    if (rough && (rough.access !== "depends" || !(isFeasible ??= isSmall(guard, hasPermissions)))) return { ...rough, limit };
    try {
      return byMeaning()(known);
    } catch (error) {
      limit = limitOf(error);
      isFeasible = false;
      return { ...(rough ?? byShape()(known)), limit };
    }
  };
}

/** `yes`, then `depends`, then `disabled`, then `no`. */
const rankOf = ({ access, disabled }: Verdict): number =>
  access === "no" ? 0 : disabled ? (access === "yes" ? 2 : 1) : access === "depends" ? 3 : 4;

/** One way, in which each nested choice of ways stands as two atoms: that the best of them shows it, and that it can be used there. */
interface Way {
  weigh: Weigh;
  nested: Map<string, { ways: Formula; isUse: boolean }>;
}

/** Gives the verdicts on one guard for the users of one set. Each way to the page is judged alone, and the best counts. */
export class Judge {
  private readonly guard: Formula;
  private readonly isOurs: IsOurs;
  private readonly ways = new Map<Formula, Way>();

  constructor(guard: Formula, isOurs: IsOurs) {
    this.guard = guard;
    this.isOurs = isOurs;
  }

  verdict(known: Assignment): Verdict {
    const done = new Map<Formula, Verdict>();
    const judge = (formula: Formula): Verdict => remember(done, formula, () => (isWays(formula) ? best(formula.parts) : alone(formula)));
    const best = (ways: Formula[]): Verdict => {
      const verdicts: Verdict[] = [];
      for (const way of ways) if (rankOf(verdicts[verdicts.push(judge(way)) - 1]!) === 4) break;
      const top = verdicts.reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
      return top.access === "no" ? { ...top, deciding: [...new Set(verdicts.flatMap(({ deciding }) => deciding))] } : top;
    };
    const alone = (formula: Formula): Verdict => {
      const { weigh, nested } = this.wayOf(formula);
      const inner = (atom: Atom): Verdict | undefined => nested.get(atom.key) && judge(nested.get(atom.key)!.ways);
      const verdict = weigh((atom) => {
        const { access, disabled } = inner(atom) ?? {};
        return !access ? known(atom) : nested.get(atom.key)!.isUse ? !disabled : access === "depends" ? undefined : access === "yes";
      });
      const limit = verdict.limit ?? verdict.open.map((atom) => inner(atom)?.limit).find(Boolean);
      const deciding = [...verdict.deciding, ...verdict.open.filter(inner)].flatMap((atom) => inner(atom)?.deciding ?? atom);
      return { ...verdict, limit, deciding: [...new Set(deciding)], open: verdict.open.flatMap((atom) => inner(atom)?.open ?? atom) };
    };
    return judge(this.guard);
  }

  private wayOf(root: Formula): Way {
    return remember(this.ways, root, () => {
      const nested: Way["nested"] = new Map();
      const standIn = (ways: Formula, isUse: boolean): Formula => {
        const key = `ways ${nested.size}`;
        nested.set(key, { ways, isUse });
        return { ...unresolved("", { file: "", start: nested.size, end: 0 }, key), holdsAtBest: true };
      };
      const done = new Map<Formula, Formula>();
      const flatten = (formula: Formula): Formula =>
        remember(done, formula, () => {
          if (isWays(formula)) return hasPermissions(formula) ? and(standIn(formula, false), or(standIn(formula, true), LOOKING)) : TRUE;
          const parts = hasPermissions(formula) ? partsOf(formula).map(flatten) : [];
          return parts.every((part, index) => part === partsOf(formula)[index]) ? formula : withParts(formula, parts);
        });
      return { weigh: weighing(flatten(root), (atom) => nested.has(atom.key) || this.isOurs(atom)), nested };
    });
  }
}
