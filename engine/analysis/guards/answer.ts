import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { limitOf } from "../../base/limits.ts";
import { once, remember } from "../../base/memo.ts";
import { rulingOf } from "../../policy/presets/rulings.ts";
import type { Project } from "../../project/project.ts";
import { weighByMeaning } from "../../logic/by-meaning.ts";
import { weighByShape } from "../../logic/by-shape.ts";
import { isSmall } from "../../logic/coarse.ts";
import type { Assignment } from "../../logic/decisions.ts";
import { type Atom, FALSE, type Formula, hasPermissions, permissionAtoms } from "../../logic/formula.ts";
import { sourceOf } from "./steps.ts";
import type { Verdict, Weigh } from "../../logic/verdict.ts";
import { concerns, Viewer } from "./viewer.ts";
import { waysOf } from "../../logic/ways.ts";

export interface Answer {
  access: "yes" | "no" | "depends";
  /** The role sees it, and its checks always disable it. */
  disabled: boolean;
  because: string;
}

export interface RoleAnswer extends Answer {
  set: string;
  role: string;
}

/** Anything with a guard. */
export interface Shown {
  shown: Formula;
  project: Project;
}

const MAX_REASONS = 3;

const listed = (reasons: string[], joint: string): string => {
  const distinct = [...new Set(reasons)];
  return [...distinct.slice(0, MAX_REASONS), ...(distinct.length > MAX_REASONS ? [`${distinct.length - MAX_REASONS} more`] : [])].join(
    joint,
  );
};

const atomsOf = (guard: Formula, isOurs: (atom: Atom) => boolean): Atom[] => [
  ...new Map(
    permissionAtoms(guard)
      .filter(isOurs)
      .map((atom) => [atom.key, atom]),
  ).values(),
];

/** The meaning gives the better reasons and fewer `depends`, but the shape is far cheaper for a long guard. */
function weighing(guard: Formula, isOurs: (atom: Atom) => boolean): Weigh {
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

/** One guard as the roles of one set meet it. Roles that agree on its atoms share the work. */
class Judge {
  private readonly guard: Shown;
  private readonly isOurs: (atom: Atom) => boolean;
  private readonly atoms: Atom[];
  private readonly verdicts = new Map<string, Verdict>();
  private readonly ways: Weigh[];

  constructor(guard: Shown, set: TokenSet) {
    this.guard = guard;
    this.isOurs = (atom) => concerns(atom, set, guard.project.sets);
    this.atoms = atomsOf(guard.shown, this.isOurs);
    this.ways = waysOf(guard.shown).map((way) => weighing(way, this.isOurs));
  }

  answer(viewer: Viewer): Answer {
    const held = new Map(this.atoms.map((atom) => [atom.key, viewer.holds(atom)]));
    const { deciding, open, limit, ...verdict } = remember(this.verdicts, `${[...held.values()]}`, () =>
      this.verdict((atom) => held.get(atom.key)),
    );
    const reasons = listed(
      deciding.map((atom) => viewer.explain(atom)),
      ", ",
    );
    if (verdict.access === "depends") {
      const questions = listed(
        open.map((atom) => this.openQuestion(atom, viewer)),
        ", ",
      );
      const cause = limit ? `its guard is ${limit}` : `depends on ${questions || "where it is rendered"}`;
      return { ...verdict, because: reasons ? `${reasons}; ${cause}` : cause };
    }
    return {
      ...verdict,
      because: reasons || (verdict.access === "no" ? "its guard never holds" : "no check of this set stands in the way"),
    };
  }

  /** The verdict of the best way. A role that may be able to use the element somewhere does not have it disabled. */
  private verdict(known: Assignment): Verdict {
    const verdicts: Verdict[] = [];
    for (const weigh of this.ways) {
      const verdict = weigh(known);
      if (verdict.access === "yes" && !verdict.disabled) return verdict;
      verdicts.push(verdict);
    }
    const seen = verdicts.filter(({ access }) => access !== "no");
    if (!seen.length) return { ...verdicts[0]!, deciding: verdicts.flatMap(({ deciding }) => deciding) };
    const best = seen.find(({ access }) => access === "yes") ?? seen[0]!;
    return { ...best, disabled: seen.every(({ disabled }) => disabled) };
  }

  private openQuestion(atom: Atom, { set, roles }: Viewer): string {
    const { files } = this.guard.project;
    if (atom.kind === "token" && this.isOurs(atom)) {
      const ruling = rulingOf(set, roles, atom);
      return ruling ? `${atom.token} (${ruling.because})` : `${atom.token}, since the role's grants are not all known`;
    }
    if (atom.kind === "token" || atom.kind === "role")
      return atom.kind === "token" ? `${atom.token} in ${atom.set}` : `the role ${atom.role}`;
    const where = atom.at.file ? ` at ${files.label(atom.at)}` : "";
    return `${sourceOf(atom.at, files) || "a condition"}${where}${atom.kind === "unresolved" ? ` (${atom.reason})` : ""}`;
  }
}

const answers = new WeakMap<Shown, Map<string, Answer>>();

/** A judge takes much memory, and the roles are asked about one guard in a row, so only the latest is kept. */
function judgeOf(guard: Shown, set: TokenSet): Judge {
  const latest = guard.project.cached<{ guard?: Shown; set?: TokenSet; judge?: Judge }>("judge", () => ({}));
  if (latest.guard !== guard || latest.set !== set) Object.assign(latest, { guard, set, judge: new Judge(guard, set) });
  return latest.judge!;
}

/** For a user who has all of these roles. */
export function answerFor(guard: Shown, set: TokenSet, roles: Role[]): Answer {
  if (!hasPermissions(guard.shown) && guard.shown !== FALSE) return { access: "yes", disabled: false, because: "no check guards it" };
  const ask = (): Answer => {
    try {
      return judgeOf(guard, set).answer(new Viewer(set, roles));
    } catch (error) {
      return { access: "depends", disabled: false, because: `its guard is ${limitOf(error)}` };
    }
  };
  return remember(
    remember(answers, guard, () => new Map<string, Answer>()),
    JSON.stringify([set.name, ...roles.map(({ name }) => name)]),
    ask,
  );
}

/** For every role of every set. */
export const answersFor = (guard: Shown): RoleAnswer[] =>
  guard.project.sets.flatMap((set) =>
    [...set.roles.values()].map((role) => ({ set: set.name, role: role.name, ...answerFor(guard, set, [role]) })),
  );
