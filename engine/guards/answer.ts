import type { Role } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";
import { basename } from "../files/paths.ts";
import { limitOf } from "../limits.ts";
import { once, remember } from "../memo.ts";
import { rulingOf } from "../presets/rulings.ts";
import type { Project } from "../project.ts";
import { coarse } from "./coarse.ts";
import { type Assignment, type Decision, Decisions, NEVER } from "./decisions.ts";
import { type Atom, FALSE, type Formula, hasPermissions, LOOKING, permissionAtoms } from "./formula.ts";
import { labelsIn, sourceOf } from "./steps.ts";
import { concerns, Viewer } from "./viewer.ts";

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

interface Verdict extends Omit<Answer, "because"> {
  /** The atoms whose values for this role explain it. */
  deciding: Atom[];
  /** What a `depends` depends on. */
  open: Atom[];
}

const MAX_REASONS = 3;
/** With more atoms than this, finding out which of them decide costs more than the answer. */
const MAX_WEIGHED_ATOMS = 32;

const listed = (reasons: string[], joint: string): string => {
  const distinct = [...new Set(reasons)];
  return [...distinct.slice(0, MAX_REASONS), ...(distinct.length > MAX_REASONS ? [`${distinct.length - MAX_REASONS} more`] : [])].join(joint);
};

/** One guard as the roles of one set meet it. Roles that agree on its atoms share the work. */
class Judge {
  private readonly decisions = new Decisions();
  private readonly guard: Shown;
  private readonly shown: Formula;
  private readonly isOurs: (atom: Atom) => boolean;
  private readonly atoms: Atom[];
  private readonly verdicts = new Map<string, Verdict>();
  /** When it is shown to a user for whom every check goes as well as it can. */
  private readonly atBest = once(() => this.decisions.exists(this.decide(true), this.isOurs));

  constructor(guard: Shown, set: TokenSet) {
    this.guard = guard;
    this.shown = coarse(guard.shown);
    this.isOurs = (atom) => concerns(atom, set, guard.project.sets);
    this.atoms = [...new Map(permissionAtoms(guard.shown).filter(this.isOurs).map((atom) => [atom.key, atom])).values()];
  }

  answer(viewer: Viewer): Answer {
    const held = new Map(this.atoms.map((atom) => [atom.key, viewer.holds(atom)]));
    const { deciding, open, ...verdict } = remember(this.verdicts, `${[...held.values()]}`, () => this.verdict((atom) => held.get(atom.key)));
    const reasons = listed(deciding.map((atom) => viewer.explain(atom)), ", ");
    if (verdict.access === "depends") {
      return { ...verdict, because: `${reasons ? `${reasons}; ` : ""}depends on ${listed(open.map((atom) => this.openQuestion(atom, viewer)), ", ") || "other conditions"}` };
    }
    return { ...verdict, because: reasons || (verdict.access === "no" ? "its guard never holds" : "no check of this set stands in the way") };
  }

  private decide(looking: boolean, known: Assignment = () => undefined, formula = this.shown): Decision {
    return this.decisions.of(formula, (atom) => (atom === LOOKING ? looking : known(atom)));
  }

  private verdict(known: Assignment): Verdict {
    const { decisions } = this;
    const seen = this.decide(true, known);
    const access = seen === NEVER ? "no" : seen === this.atBest() ? "yes" : "depends";
    const isWeakened = ({ formula, effect }: { formula: Formula; effect: string }): boolean =>
      effect === "disables" && this.decide(false, known, formula) !== decisions.exists(this.decide(false, undefined, formula), this.isOurs);
    const disabled = seen !== NEVER && this.decide(false, known) === NEVER && labelsIn(this.guard.shown).some(isWeakened);

    // The atoms that decide are those whose other value would change the outcome, or else all that lean that way.
    const settled = this.atoms.filter((atom) => known(atom) !== undefined);
    const looking = access !== "yes" && !disabled;
    const actual = this.decide(looking, known);
    const flipped = (atom: Atom): Decision => this.decide(looking, (other) => (other.key === atom.key ? !known(atom) : known(other)));
    const matters = (atom: Atom): boolean => (access === "yes" && !disabled ? flipped(atom) !== actual : !decisions.implies(flipped(atom), actual));
    const decisive = settled.length > MAX_WEIGHED_ATOMS ? [] : settled.filter(matters);
    const deciding = decisive.length || access === "depends" ? decisive : settled.filter((atom) => known(atom) === (access === "yes" && !disabled));
    return { access, disabled, deciding: deciding.length || access !== "no" ? deciding : settled, open: access === "depends" ? this.openAtoms(seen) : [] };
  }

  private openAtoms(seen: Decision): Atom[] {
    const open = this.decisions.support(seen);
    const anyway = new Set(this.decisions.support(this.atBest()));
    return [open.filter(this.isOurs), open.filter((atom) => !anyway.has(atom)), open].find((atoms) => atoms.length) ?? [];
  }

  private openQuestion(atom: Atom, { set, roles }: Viewer): string {
    const { files } = this.guard.project;
    if (atom.kind === "token" && this.isOurs(atom)) {
      const ruling = rulingOf(set, roles, atom);
      return ruling ? `${atom.token} (${ruling.because})` : `${atom.token}, since the role's grants are not all known`;
    }
    if (atom.kind === "token" || atom.kind === "role") return atom.kind === "token" ? `${atom.token} in ${atom.set}` : `the role ${atom.role}`;
    const where = atom.at.file ? ` at ${basename(atom.at.file)}:${files.lines(atom.at.file).position(atom.at.start).line}` : "";
    return `${sourceOf(atom.at, files) || "a condition"}${where}${atom.kind === "unresolved" ? ` (${atom.reason})` : ""}`;
  }
}

const judges = new WeakMap<Shown, Map<TokenSet, Judge | Answer>>();

/** For a user who has all of these roles. */
export function answerFor(guard: Shown, set: TokenSet, roles: Role[]): Answer {
  if (!hasPermissions(guard.shown) && guard.shown !== FALSE) return { access: "yes", disabled: false, because: "no check guards it" };
  const bySet = remember(judges, guard, () => new Map<TokenSet, Judge | Answer>());
  try {
    const judge = remember(bySet, set, () => new Judge(guard, set));
    return judge instanceof Judge ? judge.answer(new Viewer(set, roles)) : judge;
  } catch (error) {
    const answer: Answer = { access: "depends", disabled: false, because: `its guard is ${limitOf(error)}` };
    bySet.set(set, answer);
    return answer;
  }
}

/** For every role of every set. */
export const answersFor = (guard: Shown, project = guard.project): RoleAnswer[] =>
  project.sets.flatMap((set) => [...set.roles.values()].map((role) => ({ set: set.name, role: role.name, ...answerFor(guard, set, [role]) })));
