import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { mayHold, permissionPart } from "../../logic/decisions.ts";
import {
  allOf,
  and,
  anyOf,
  type Atom,
  atomsIn,
  bestOf,
  conjunctsOf,
  FALSE,
  type Formula,
  hasPermissions,
  isWays,
  not,
  or,
  TRUE,
  unresolved,
  mapParts,
  constant,
} from "../../logic/formula.ts";
import { type CellRead, queryOf } from "../../eval/cells.ts";
import { readsIn } from "../../eval/reads.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import type { Value } from "../../eval/value.ts";
import { isTelling } from "./arguments.ts";
import type { Flow } from "./flow.ts";
import { automaticWrites, doubtOf, isChecked, isDecidedByChecks } from "./held-permissions.ts";
import type { Ways } from "./path.ts";
import { writesWhere } from "./writers.ts";

/** State whose controls show only in another state of its own, as a wizard's steps do, is followed this many writes back. */
const MAX_SELF_REFERENCES = 8;

/** State that opens the control of other state, and so on, is followed this far. */
const MAX_DEPTH = 6;

/** Whether a value that a cell may hold gives the answer that the guard wants, or else the opposite one. */
type Holds = (held: Value, isWanted?: boolean) => Formula;

/** An assumption only keeps ways shut, so what is open to all under one is open without it. */
const OPEN_IS_FINAL = { isFinal: (who: Formula): boolean => who === TRUE };

/** Whose writers to look for: those of every cell, or only of the cells that checks have a say in without any click. */
type Cells = "every" | "checked";

const bySign = (): readonly [WeakSet<Formula>, WeakSet<Formula>] => [new WeakSet(), new WeakSet()];

const OVER_LIMIT = "the search for what sets it is over its limit";

const ids = new WeakMap<Formula, number>();
let lastId = 0;

/** Whether a formula holds a check, or a question about state that a check may decide. */
export const mayTurnOnPermissions = (formula: Formula): boolean =>
  hasPermissions(formula) ||
  atomsIn(formula).some((atom) => !!queryOf(atom) && readsIn(queryOf(atom)!.value, queryOf(atom)!.frame).length > 0);

/** A doubt that stands beside an atom must not be taken for the atom itself. */
const besides = (atom: Atom): Atom => ({ ...atom, key: `${atom.key} doubt` });

const nameOf = ({ cell, path }: CellRead): string => `${cell.key} ${path}`;

function atFirst({ cell, path }: CellRead, holds: Holds): Formula {
  const initial = cell.initial(path);
  return initial ? holds(initial) : FALSE;
}

/** The cell that an atom asks about, where its question can be put to each value that the cell may hold. */
function readBy(atom: Atom): CellRead | undefined {
  const query = atom.kind === "other" ? queryOf(atom) : undefined;
  return query?.value.kind === "unknown" && query.ask ? query.value.read : undefined;
}

/**
 * Works out who can bring a cell into the state that a guard asks for. The evaluator leaves each such question as an other
 * condition; here it gains the ways to its writers, unless one of them is open to all.
 */
export class StateResolver {
  private readonly flow: Flow;
  /** The cells whose writers are being looked for. */
  private readonly open: string[] = [];
  /** The formulas to which state adds nothing: beneath a not, and not so. */
  private readonly plain = { every: bySign(), checked: bySign() };
  private readonly beforeWrites = [new WeakMap<Formula, Formula>(), new WeakMap<Formula, Formula>()] as const;

  constructor(flow: Flow) {
    this.flow = flow;
  }

  private get depth(): number {
    return new Set(this.open).size;
  }

  /** The way as it is before anything has been written, at its worst. */
  private unwritten(formula: Formula, positive: boolean): Formula {
    return remember(this.beforeWrites[positive ? 1 : 0], formula, () => {
      this.flow.evaluator.step();
      if (isWays(formula)) return TRUE;
      if (!("key" in formula)) return mapParts(formula, (part) => this.unwritten(part, formula.kind === "not" ? !positive : positive));
      const read = readBy(formula);
      if (!read || read.cell.isChannel || read.cell.isComputed) return formula;
      const initial = read.cell.initial(read.path);
      this.beforeWrites[positive ? 1 : 0].set(formula, constant(!positive));
      return initial ? this.unwritten(queryOf(formula)!.ask!(read.replay?.(initial) ?? initial), positive) : constant(!positive);
    });
  }

  /** Who can use a control matters only to what a control alone opens. So it is not asked for conditions that can hold without a write. */
  resolveWay(way: Formula): Formula {
    if (!this.flow.leadOn([way])) return way;
    const others = conjunctsOf(way).filter((part) => !hasPermissions(part) && mayHold(this.unwritten(part, true)));
    const free = new Set(mayHold(allOf(others.map((part) => this.unwritten(part, true)))) ? others : []);
    // What only a control opens is the likeliest to shut a way, so it is asked first.
    const opened = conjunctsOf(way).filter((part) => !free.has(part));
    const resolved = new Map<Formula, Formula>();
    for (const part of [...opened, ...free]) {
      resolved.set(part, this.resolve(part, free.has(part) ? "checked" : "every"));
      if (!this.flow.leadOn([resolved.get(part)!])) break;
    }
    const inPart = (part: Formula): Formula => (part.kind === "and" ? mapParts(part, inPart) : (resolved.get(part) ?? part));
    return inPart(way);
  }

  /** Some ways within one function, as far as its own state shuts them. What it is given is left open. */
  resolveOwn(ways: Ways): Formula {
    const isOwn = (part: Formula): boolean =>
      !isWays(part) && atomsIn(part).every((atom) => !readBy(atom)?.cell.parametersOf) && !mayHold(this.unwritten(part, true));
    const resolved = (way: Formula): Formula => allOf(conjunctsOf(way).map((part) => (isOwn(part) ? this.resolve(part, "every") : part)));
    return bestOf(ways.map(resolved));
  }

  private resolve(root: Formula, cells: Cells): Formula {
    const done = [new Map<Formula, Formula>(), new Map<Formula, Formula>()] as const;
    const resolveParts = (formula: Formula, positive: boolean): Formula => {
      this.flow.evaluator.step();
      if ("key" in formula) return formula.kind === "other" && formula.query ? this.resolveAtom(formula, positive, cells) : formula;
      if (!isWays(formula)) return mapParts(formula, (part) => rebuild(part, formula.kind === "not" ? !positive : positive));
      const key = `ways ${remember(ids, formula, () => ++lastId)}`;
      return this.flow.memos.get(key, () => this.resolveWays(formula.parts), OPEN_IS_FINAL.isFinal);
    };
    const rebuild = (formula: Formula, positive: boolean): Formula => {
      const plain = this.plain[cells][positive ? 1 : 0];
      if (plain.has(formula)) return formula;
      const resolved = remember(done[positive ? 1 : 0], formula, () => resolveParts(formula, positive));
      if (resolved === formula) plain.add(formula);
      return resolved;
    };
    return rebuild(root, true);
  }

  /** TRUE as soon as one way is open to all. */
  resolveWays(ways: Ways): Formula {
    const resolved: Ways = [];
    for (const way of [...ways.filter((each) => !hasPermissions(each)), ...ways.filter(hasPermissions)]) {
      const whole = this.resolveWay(way);
      if (hasPermissions(whole)) resolved.push(whole);
      else if (mayHold(whole)) return TRUE;
    }
    return bestOf(resolved);
  }

  private resolveAtom(atom: Atom, positive: boolean, cells: Cells): Formula {
    const query = queryOf(atom)!;
    const read = readBy(atom);
    if (!read) return doubtOf(atom, query, this.flow) ?? atom;
    if (cells === "checked" && !isDecidedByChecks(atom, read, this.flow)) return atom;
    if (read.cell.parametersOf && !isTelling(read, true, this.flow)) return atom;
    const name = nameOf(read);
    const doubt = read.cell.isComputed ? doubtOf(besides(atom), query, this.flow) : TRUE;
    // As with unread code, what is computed from cells is ordinary data unless one of them holds a permission value.
    if (!doubt) return atom;
    if (this.open.filter((other) => other === name).length > MAX_SELF_REFERENCES || this.depth > MAX_DEPTH)
      return this.flow.pastLimit(OVER_LIMIT, atom.at, query.frame) ?? atom;
    const holds = (held: Value, isWanted = true): Formula => {
      const own =
        held.kind === "literal" || read.cell.parametersOf ? undefined : readsIn(held, query.frame).find(({ cell }) => cell === read.cell);
      const isUnchanged =
        held.kind === "unknown" && held.read?.cell === read.cell && !held.read.replay && `${held.read.path}` === `${read.path}`;
      // What is worked out from the state itself, as by a toggle or a counter, may be anything.
      if (own && !permissionsIn(held, query.frame).length) return isUnchanged ? FALSE : TRUE;
      const answer = query.ask!(read.replay?.(held) ?? held);
      return positive === isWanted ? answer : not(answer);
    };
    const find = (): Formula => {
      this.open.push(name);
      try {
        return this.withinBudget(atom, () => this.flow.apart("writes", () => this.whoMakesInFewestWrites(read, holds, atom)));
      } finally {
        this.open.pop();
      }
    };
    const { memos } = this.flow;
    const some = memos.isAssumed(`unwritten ${name}`)
      ? this.resolveWays([atFirst(read, holds)])
      : memos.leastFixpoint(`state ${name} ${atom.key} ${positive}`, FALSE, find, OPEN_IS_FINAL);
    const who = read.cell.isComputed ? and(some === FALSE ? TRUE : some, doubt) : some;
    // State that no writer is seen to bring about is brought about by one that we do not see.
    if (who === TRUE || (who === FALSE && !this.open.length)) return atom;
    return positive ? and(atom, who) : or(atom, not(who));
  }

  /** One piece of state that is hard to follow leaves the rest of a guard its steps. */
  private withinBudget({ key, at }: Atom, search: () => Formula): Formula {
    if (this.open.length > 1) return search();
    return this.flow.evaluator.optionally(search, LIMITS.stateSteps) ?? unresolved(OVER_LIMIT, at, `${key} unread`);
  }

  /** Most writes need no earlier write to the same state, and asking who can make those multiplies the search. */
  private whoMakesInFewestWrites(read: CellRead, holds: Holds, atom: Atom): Formula {
    const { value, isUsed } = this.flow.memos.assuming(`unwritten ${nameOf(read)}`, () => this.whoMakes(read, holds, atom));
    return value === TRUE || !isUsed ? value : this.whoMakes(read, holds, atom);
  }

  private whoMakes(read: CellRead, holds: Holds, atom: Atom): Formula {
    if (read.cell.isChannel) {
      const doubt = doubtOf(besides(atom), queryOf(atom)!, this.flow);
      return doubt ? bestOf([doubt, ...writesWhere(read, (held) => holds(held), this.flow).filter(hasPermissions)]) : TRUE;
    }
    const first = atFirst(read, holds);
    const untouched = first === FALSE ? FALSE : and(first, not(this.forcedAway(read, holds, atom)));
    if (this.resolveWays([untouched]) === TRUE) return TRUE;
    return this.resolveWays([untouched, ...writesWhere(read, (held) => holds(held), this.flow)]);
  }

  /** When checks make a write that needs no click, such as an effect's, end the first state. */
  private forcedAway(read: CellRead, holds: Holds, atom: Atom): Formula {
    const [{ flow }, { key, at }] = [this, atom];
    const ways = isDecidedByChecks(atom, read, flow) ? automaticWrites(read, (held) => holds(held, false), flow) : [];
    const checked = ways.filter((way) => isChecked(way, flow)).map((way) => this.resolve(way, "every"));
    const forced = permissionPart(anyOf(checked.filter(hasPermissions)));
    return hasPermissions(forced) ? and({ kind: "other", key: `${key} is written`, at }, forced) : FALSE;
  }
}
