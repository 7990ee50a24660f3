import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { allOf, type Atom, atomsIn, doubtAbout, type Formula, hasPermissions, isWays, permissionAtoms, TRUE } from "../../logic/formula.ts";
import { type CellRead, type Query, queryOf } from "../../eval/cells.ts";
import { readsIn } from "../../eval/reads.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import type { Value } from "../../eval/value.ts";
import type { Flow } from "./flow.ts";
import { EVENT, isPossible, type Ways } from "./path.ts";
import { heldBy, writesWhere } from "./writers.ts";

/* Whether a cell holds a permission value, as against data that only some roles get to write. No question about its content matters here. */

/** Fields that lie deeper than this in a cell count as one, so that a list which holds itself ends the search. */
const MAX_KEYS = 5;

const keyOf = ({ cell, path }: CellRead): string => `${cell.key} ${path.slice(0, MAX_KEYS)}`;

/** Stands for any value that is written. */
const WRITTEN: Atom = { kind: "other", key: "written", at: { file: "", start: 0, end: 0 } };

const withoutSummaries = (formula: Formula): Formula =>
  isWays(formula) ? TRUE : formula.kind === "and" ? allOf(formula.parts.map(withoutSummaries)) : formula;

/** The ways to those writes that need no event, such as an effect's, from where their component is rendered. */
export function automaticWrites(read: CellRead, holds: (held: Value) => Formula, flow: Flow): Ways {
  const ways = flow.apart("effects", () => writesWhere(read, holds, flow));
  return ways.filter((way) => isPossible(way) && !atomsIn(way).includes(EVENT as Atom)).map(withoutSummaries);
}

const waysToAutomaticWrites = (read: CellRead, flow: Flow): Ways =>
  flow.memos.leastFixpoint(`automatic ${keyOf(read)}`, [], () => automaticWrites(read, () => WRITTEN, flow));

/** What is written to a cell: the checks that go into it, and the other cells that do. */
interface Content {
  atoms: Atom[];
  reads: CellRead[];
}

function contentOf(read: CellRead, frame: Frame, flow: Flow): Content {
  return flow.memos.leastFixpoint<Content>(`content ${keyOf(read)}`, { atoms: [], reads: [] }, () => {
    const values = flow.apart("values", () => heldBy(read, flow));
    const stored = values.flatMap((value) => permissionsIn(value, frame));
    return {
      atoms: permissionAtoms(allOf([...stored, ...(read.cell.isComputed ? waysToAutomaticWrites(read, flow) : [])])),
      reads: read.cell.isChannel ? [] : values.flatMap((value) => readsIn(value, frame)),
    };
  });
}

/** The checks whose results may be stored in a cell, or that decide how it is computed. Cells are often written from each other. */
export function permissionsHeld(read: CellRead, frame: Frame, flow: Flow): Atom[] {
  return flow.memos.leastFixpoint<Atom[]>(`held ${keyOf(read)}`, [], () => {
    const [reached, found] = [new Map([[keyOf(read), read]]), new Map<string, Atom>()];
    for (const each of reached.values()) {
      const { atoms, reads } = contentOf(each, frame, flow);
      flow.evaluator.step(1 + (reads.length >> 3));
      for (const atom of atoms) found.set(atom.key, atom);
      // A doubt about every set leaves nothing more to find.
      if (atoms.some((atom) => atom.kind === "unresolved" && !atom.sets)) break;
      for (const inner of reads) remember(reached, keyOf(inner), () => inner);
    }
    return [...found.values()];
  });
}

/** For a value that unread code worked out from cells: a doubt, if any of them may hold a permission value. */
export function doubtOf({ key, at }: Atom, { value, frame }: Query, flow: Flow): Formula | undefined {
  const atoms = readsIn(value, frame).flatMap((read) => permissionsHeld(read, frame, flow));
  return atoms.length ? doubtAbout(allOf(atoms), { kind: "stored result" }, at, key) : undefined;
}

/** Whether a way holds a check, or asks about a cell that holds the result of one. */
export const isChecked = (way: Formula, flow: Flow): boolean =>
  hasPermissions(way) || atomsIn(way).some((atom) => queryOf(atom) && doubtOf(atom, queryOf(atom)!, flow));

/** Whether the cell that an atom asks about may hold a check's result, or checks decide a write to it that needs no event. */
export function isDecidedByChecks(atom: Atom, read: CellRead, flow: Flow): boolean {
  const search = (): boolean => waysToAutomaticWrites(read, flow).some((way) => isChecked(way, flow));
  const isWrittenByChecks = (): boolean => flow.evaluator.optionally(search, LIMITS.stateSteps) ?? true;
  if (isChecked(atom, flow)) return true;
  return !read.cell.parametersOf && flow.memos.leastFixpoint(`checked ${keyOf(read)}`, false, isWrittenByChecks);
}
