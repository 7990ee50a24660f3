import { type Formula, isWays, partsOf as partsOfFormula } from "../logic/formula.ts";
import type { FunctionNode } from "../syntax/ast.ts";
import { type CellRead, queryOf } from "./cells.ts";
import type { Frame } from "./frame.ts";
import { partsOf } from "./inputs.ts";
import type { Value } from "./value.ts";

/* Which cells flow into a value. Values share most of their parts, so the result is kept for each part. */

type Part = Value | Formula;

const NONE: CellRead[] = [];

function inputsOf(part: Part, frame: Frame): Part[] {
  switch (part.kind) {
    case "and":
    case "or":
    case "not":
    case "labelled":
      return isWays(part) ? [] : partsOfFormula(part);
    case "other":
    case "unresolved":
    case "token":
      return part.query ? [queryOf(part)!.value] : [];
    case "constant":
    case "literal":
    case "role":
    case "element":
      return [];
    default: {
      const [formulas, values] = partsOf(part, frame);
      return formulas.length ? [...values, ...formulas] : values;
    }
  }
}

const isSame = (a: CellRead, b: CellRead): boolean =>
  a.cell === b.cell && a.path.length === b.path.length && a.path.every((key, index) => key === b.path[index]);

function joined(reads: CellRead[], more: CellRead[]): CellRead[] {
  if (reads === NONE || reads === more) return more;
  const news = more.filter((read) => !reads.some((other) => isSame(other, read)));
  return news.length ? [...reads, ...news] : reads;
}

/** A function that is made anew by each of its own calls would lead on without end. */
const keyOf = (part: Part): Part | FunctionNode => (part.kind === "function" ? part.node : part);

interface Visit {
  part: Part;
  inputs: Part[];
  next: number;
  reads: CellRead[];
  /** Its place among the unfinished parts, and that of the earliest which it leads back to. */
  index: number;
  circle: number;
}

/** Every read of a cell that flows into a value or a formula. */
export function readsIn(root: Part, frame: Frame): CellRead[] {
  const { evaluator } = frame;
  const known = evaluator.reads.get(root);
  if (known) return known;
  const stack: Visit[] = [];
  const unfinished: Visit[] = [];
  const met = new Map<Part | FunctionNode, Visit>();
  const open = (part: Part): void => {
    evaluator.step();
    const reads = part.kind === "unknown" && part.read ? [part.read] : NONE;
    const visit: Visit = { part, inputs: inputsOf(part, frame), next: 0, reads, index: unfinished.length, circle: unfinished.length };
    met.set(keyOf(part), visit);
    stack.push(visit);
    unfinished.push(visit);
  };
  const join = (visit: Visit, reads: CellRead[], circle = visit.circle): void => {
    if (reads !== NONE) visit.reads = joined(visit.reads, reads);
    if (circle < visit.circle) visit.circle = circle;
  };
  for (open(root); ;) {
    const visit = stack.at(-1)!;
    const input = visit.inputs[visit.next++];
    if (input) {
      const reads = input.kind === "literal" || input.kind === "constant" ? NONE : evaluator.reads.get(input);
      const earlier = reads ? undefined : met.get(keyOf(input));
      if (reads) join(visit, reads);
      else if (earlier) join(visit, earlier.reads, earlier.circle);
      else open(input);
      continue;
    }
    stack.pop();
    // The parts of a circle all read the same.
    for (const { part } of visit.circle === visit.index ? unfinished.splice(visit.index) : []) {
      evaluator.reads.set(part, visit.reads);
      met.delete(keyOf(part));
    }
    if (!stack.length) return visit.reads;
    join(stack.at(-1)!, visit.reads, visit.circle);
  }
}
