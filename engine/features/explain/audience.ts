import { type Answer, reasonedAnswerFor, type Shown } from "../../analysis/guards/answer.ts";
import type { Reasons } from "../../analysis/guards/reasons.ts";
import { concerns } from "../../analysis/guards/viewer.ts";
import { groupBy } from "../../base/memo.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { type Mark, SIGNS } from "../../base/wording.ts";

export const markOf = ({ access, disabled }: Pick<Answer, "access" | "disabled">): Mark =>
  disabled && access === "yes" ? "disabled" : access;

export interface Marked {
  set: string;
  role: string;
  mark: Mark;
}

/** The roles of one set, or those of all the sets where they all get one answer. */
export interface Audience<Row extends Marked> {
  /** Only where the roles' names do not tell. */
  set?: string;
  rows: Row[];
}

/** Whether a set must be named beside its roles. */
export const sharesRoleNames = (name: string, { sets }: Project): boolean =>
  sets.some(
    (other) => other.name !== name && [...other.roles.keys()].some((role) => sets.some((own) => own.name === name && own.roles.has(role))),
  );

/**
 * Leaves out the sets that do not decide: those whose roles all get `yes`, and those that only share another set's doubt.
 * `isAsked` says that a set has a check of its own in the guard.
 */
export function audiencesOf<Row extends Marked>(
  rows: Row[],
  project: Project,
  isAsked: (set: string) => boolean = () => false,
): Audience<Row>[] {
  const isAll = (some: Row[], wanted: Mark): boolean => some.every(({ mark }) => mark === wanted);
  const bySet = [...groupBy(rows, ({ set }) => set)];
  const isUniform = rows.length > 0 && isAll(rows, rows[0]!.mark);
  const asked = bySet.filter(([set]) => isAsked(set));
  if (isUniform && !asked.length) return [{ rows }];
  const telling = isUniform ? asked : bySet.filter(([, own]) => !isAll(own, "yes"));
  const leading = telling.filter(([set, own]) => isAsked(set) || !isAll(own, "depends"));
  const isDoubtTold = leading.some(([, own]) => own.some(({ mark }) => mark === "depends"));
  const deciding = isDoubtTold ? leading : telling;
  return deciding.map(([set, own]) => ({ set: deciding.length > 1 || sharesRoleNames(set, project) ? set : undefined, rows: own }));
}

export interface Reasoned extends Marked {
  reasons: Reasons;
}

/** Who gets what a guard stands before, in the sets that decide. */
export function audiencesOfGuard(guard: Shown): Audience<Reasoned>[] {
  const { project } = guard;
  const rows = project.sets.flatMap((set) =>
    [...set.roles.values()].map((role) => {
      const answer = reasonedAnswerFor(guard, set, [role]);
      return { set: set.name, role: role.name, mark: markOf(answer), reasons: answer.reasons };
    }),
  );
  const atoms = permissionAtoms(guard.shown).filter((atom) => atom.kind !== "unresolved" || atom.sets);
  return audiencesOf(rows, project, (set) => atoms.some((atom) => concerns(atom, project.set(set), project.sets)));
}

/** The rows of each answer that some role gets, best first. */
export const byMark = <Row extends Marked>(rows: Row[]): [Mark, Row[]][] =>
  (Object.keys(SIGNS) as Mark[])
    .map((mark): [Mark, Row[]] => [mark, rows.filter((row) => row.mark === mark)])
    .filter(([, some]) => some.length);

/** Whether some rows are better called "every role" than by their names. */
export const isEveryRole = (some: Marked[], all: Marked[]): boolean => some.length === all.length && all.length > 1;
