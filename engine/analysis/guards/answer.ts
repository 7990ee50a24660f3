import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { rulingOf } from "../../policy/presets/rulings.ts";
import type { Project } from "../../project/project.ts";
import { type Atom, FALSE, type Formula, hasPermissions } from "../../logic/formula.ts";
import type { Verdict } from "../../logic/verdict.ts";
import { atomsOf, Judge } from "./judge.ts";
import { type Question, type Reasons, wordsOf } from "./reasons.ts";
import { concerns, Viewer } from "./viewer.ts";

export interface Answer {
  access: "yes" | "no" | "depends";
  /** The role sees it, and its checks always disable it. */
  disabled: boolean;
  because: string;
}

export interface ReasonedAnswer extends Answer {
  reasons: Reasons;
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

/** One guard as the roles of one set meet it. Roles that agree on its atoms share the work. */
class Answerer {
  private readonly project: Project;
  private readonly isOurs: (atom: Atom) => boolean;
  private readonly atoms: Atom[];
  private readonly verdicts = new Map<string, Verdict>();
  private readonly judge: Judge;

  constructor({ shown, project }: Shown, set: TokenSet) {
    const { sets } = project;
    this.project = project;
    this.isOurs = (atom) => concerns(atom, set, sets);
    this.atoms = atomsOf(shown, this.isOurs);
    this.judge = new Judge(shown, this.isOurs);
  }

  answer(viewer: Viewer): ReasonedAnswer {
    const held = new Map(this.atoms.map((atom) => [atom.key, viewer.holds(atom)]));
    const { access, disabled, deciding, open, isAboutUse, limit } = remember(this.verdicts, `${[...held.values()]}`, () =>
      this.judge.verdict((atom) => held.get(atom.key)),
    );
    const reasons: Reasons = {
      facts: deciding.map((atom) => viewer.factOf(atom)),
      questions: open.map((atom) => this.questionOf(atom, viewer)),
      isAboutUse,
      limit,
    };
    // While a doubt stands, the role may not see it at all.
    return { access, disabled: disabled && access === "yes", because: wordsOf(reasons, access, this.project.files), reasons };
  }

  private questionOf(atom: Atom, { set, roles }: Viewer): Question {
    if (atom.kind === "role") return { kind: "role", role: atom.role };
    if (atom.kind !== "token") return { kind: "condition", at: (atom.kind === "unresolved" && atom.origin) || atom.at, atom };
    return this.isOurs(atom)
      ? { kind: "token", token: atom.token, rule: rulingOf(set, roles, atom)?.because }
      : { kind: "token", token: atom.token, set: atom.set };
  }
}

const answers = new WeakMap<Shown, Map<string, ReasonedAnswer>>();

/** An answerer takes much memory, and the roles are asked about one guard in a row, so only the latest is kept. */
function answererOf(guard: Shown, set: TokenSet): Answerer {
  const latest = guard.project.store.volatile<{ guard?: Shown; set?: TokenSet; answerer?: Answerer }>("answerer", () => ({}));
  if (latest.guard !== guard || latest.set !== set) Object.assign(latest, { guard, set, answerer: new Answerer(guard, set) });
  return latest.answerer!;
}

/** For a user who has all of these roles. */
export function reasonedAnswerFor(guard: Shown, set: TokenSet, roles: Role[]): ReasonedAnswer {
  const none: Reasons = { facts: [], questions: [] };
  if (!hasPermissions(guard.shown) && guard.shown !== FALSE)
    return { access: "yes", disabled: false, because: "no check guards it", reasons: none };
  const ask = (): ReasonedAnswer => {
    try {
      return answererOf(guard, set).answer(new Viewer(set, roles));
    } catch (error) {
      const reasons = { ...none, limit: limitOf(error) };
      return { access: "depends", disabled: false, because: wordsOf(reasons, "depends", guard.project.files), reasons };
    }
  };
  return remember(
    remember(answers, guard, () => new Map<string, ReasonedAnswer>()),
    JSON.stringify([set.name, ...roles.map(({ name }) => name)]),
    ask,
  );
}

export function answerFor(guard: Shown, set: TokenSet, roles: Role[]): Answer {
  const { access, disabled, because } = reasonedAnswerFor(guard, set, roles);
  return { access, disabled, because };
}

/** For every role of every set. */
export const answersFor = (guard: Shown): RoleAnswer[] =>
  guard.project.sets.flatMap((set) =>
    [...set.roles.values()].map((role) => ({ set: set.name, role: role.name, ...answerFor(guard, set, [role]) })),
  );
