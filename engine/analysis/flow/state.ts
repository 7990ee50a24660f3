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
  doubtAbout,
  FALSE,
  type Formula,
  hasPermissions,
  isWays,
  not,
  or,
  partsOf,
  permissionAtoms,
  TRUE,
  withParts,
} from "../../logic/formula.ts";
import { type CellRead, type Query, queryOf, readsIn } from "../../eval/cells.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import type { Value } from "../../eval/value.ts";
import type { Flow } from "./flow.ts";
import { EVENT, isPossible, type Ways } from "./path.ts";
import { heldBy, writesWhere } from "./writers.ts";

/** State whose controls show only in another state of its own, as a wizard's steps do, is followed this many writes back. */
const MAX_SELF_REFERENCES = 8;

/** State that opens the control of other state, and so on, is followed this far. */
const MAX_DEPTH = 6;

/** Fields that lie deeper than this in a cell count as one, so that a list which holds itself ends the search. */
const MAX_KEYS = 5;

/** Whether a value that a cell may hold gives the answer that the guard wants, or else the opposite one. */
type Holds = (held: Value, isWanted?: boolean) => Formula;

const ids = new WeakMap<Formula, number>();
let lastId = 0;

/** Whether a formula holds a check, or a question about state that a check may decide. */
export const mayTurnOnPermissions = (formula: Formula): boolean =>
  hasPermissions(formula) ||
  atomsIn(formula).some((atom) => !!queryOf(atom) && readsIn(queryOf(atom)!.value, queryOf(atom)!.frame).length > 0);

/** A doubt that stands beside an atom must not be taken for the atom itself. */
const besides = (atom: Atom): Atom => ({ ...atom, key: `${atom.key} doubt` });

const withoutSummaries = (formula: Formula): Formula =>
  isWays(formula) ? TRUE : formula.kind === "and" ? allOf(formula.parts.map(withoutSummaries)) : formula;

/**
 * Works out who can bring a cell into the state that a guard asks for. The evaluator leaves each such question as an other
 * condition; here it gains the ways to its writers, unless one of them is open to all.
 */
export class StateResolver {
  private readonly flow: Flow;
  /** The cells whose writers are being looked for. */
  private readonly open: string[] = [];
  /** The ways with checks that the outermost search has met. */
  private met: Formula[] = [];

  constructor(flow: Flow) {
    this.flow = flow;
  }

  private get depth(): number {
    return new Set(this.open).size;
  }

  resolve(root: Formula, isPositive = true): Formula {
    const done = [new Map<Formula, Formula>(), new Map<Formula, Formula>()] as const;
    const rebuild = (formula: Formula, positive: boolean): Formula =>
      remember(done[positive ? 1 : 0], formula, () => {
        this.flow.evaluator.step();
        if ("key" in formula) return formula.kind === "other" && formula.query ? this.resolveAtom(formula, positive) : formula;
        if (isWays(formula))
          return this.flow.memos.get(`ways ${remember(ids, formula, () => ++lastId)}`, () => this.resolveWays(formula.parts));
        const parts = partsOf(formula).map((part) => rebuild(part, formula.kind === "not" ? !positive : positive));
        return parts.every((part, index) => part === partsOf(formula)[index]) ? formula : withParts(formula, parts);
      });
    return rebuild(root, isPositive);
  }

  /** TRUE as soon as one way is open to all. */
  resolveWays(ways: Ways): Formula {
    const resolved: Ways = [];
    for (const way of [...ways.filter((each) => !hasPermissions(each)), ...ways.filter(hasPermissions)]) {
      const whole = this.resolve(way);
      if (hasPermissions(whole) && this.open.length) this.met.push(whole);
      if (hasPermissions(whole)) resolved.push(whole);
      else if (mayHold(whole)) return TRUE;
    }
    return bestOf(resolved);
  }

  private resolveAtom(atom: Atom, positive: boolean): Formula {
    const query = queryOf(atom)!;
    const read = query.value.kind === "unknown" && query.ask ? query.value.read : undefined;
    if (!read) return this.doubtOf(atom, query) ?? atom;
    const name = `${read.cell.key} ${read.path}`;
    if (this.open.filter((other) => other === name).length > MAX_SELF_REFERENCES || this.depth > MAX_DEPTH)
      return this.flow.pastLimit("the search for what sets it is over its limit", atom.at, query.frame) ?? atom;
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
        return this.withinBudget(atom, () => this.flow.apart("writes", () => this.whoMakes(read, holds, atom)));
      } finally {
        this.open.pop();
      }
    };
    const some = this.flow.memos.leastFixpoint(`state ${name} ${atom.key} ${positive}`, FALSE, find, (found) => found);
    const who = read.cell.isComputed ? and(some === FALSE ? TRUE : some, this.doubtOf(besides(atom), query) ?? TRUE) : some;
    // State that no writer is seen to bring about is brought about by one that we do not see.
    if (who === TRUE || (who === FALSE && !this.open.length)) return atom;
    return positive ? and(atom, who) : or(atom, not(who));
  }

  /** A search that takes too long ends in doubt if it has met a check by then. One that has met none is about ordinary state. */
  private withinBudget({ key, at }: Atom, search: () => Formula): Formula {
    if (this.open.length > 1) return search();
    this.met = [];
    const found = this.flow.evaluator.optionally(search, LIMITS.stateSteps);
    return (
      found ?? (this.met.length ? doubtAbout(allOf(this.met), "the search for what sets it is over its limit", at, `${key} unread`) : TRUE)
    );
  }

  private whoMakes(read: CellRead, holds: Holds, atom: Atom): Formula {
    const { cell, path } = read;
    if (cell.isChannel) {
      const doubt = this.doubtOf(besides(atom), queryOf(atom)!);
      return doubt ? bestOf([doubt, ...writesWhere(read, holds, this.flow).filter(hasPermissions)]) : TRUE;
    }
    const initial = cell.initial(path);
    const atFirst = initial ? holds(initial) : FALSE;
    const untouched = atFirst === FALSE ? FALSE : and(atFirst, not(this.forcedAway(read, holds, atom)));
    if (this.resolveWays([untouched]) === TRUE) return TRUE;
    return this.resolveWays([untouched, ...writesWhere(read, holds, this.flow)]);
  }

  /** When checks make a write that needs no click, such as an effect's, end the first state. */
  private forcedAway(read: CellRead, holds: Holds, { key, at }: Atom): Formula {
    const ways = writesWhere(read, (held) => holds(held, false), this.flow);
    const automatic = ways.filter((way) => isPossible(way) && !atomsIn(way).includes(EVENT as Atom));
    const forced = permissionPart(anyOf(automatic.map((way) => this.resolve(withoutSummaries(way))).filter(hasPermissions)));
    return hasPermissions(forced) ? and({ kind: "other", key: `${key} is written`, at }, forced) : FALSE;
  }

  /** For a value that unread code worked out from cells: a doubt, if any of them may hold a permission value. */
  private doubtOf({ key, at }: Atom, { value, frame }: Query): Formula | undefined {
    const atoms = readsIn(value, frame).flatMap((read) => this.permissionsHeld(read, frame));
    return atoms.length ? doubtAbout(allOf(atoms), "a check's result is stored in it", at, key) : undefined;
  }

  private permissionsHeld(read: CellRead, frame: Frame): Atom[] {
    const inValue = (value: Value): Atom[] => [
      ...permissionsIn(value, frame),
      ...(this.depth > MAX_DEPTH ? [] : readsIn(value, frame).flatMap((inner) => this.permissionsHeld(inner, frame))),
    ];
    const name = `held ${read.cell.key} ${read.path.slice(0, MAX_KEYS)}`;
    return this.flow.memos.leastFixpoint<Atom[]>(name, [], () => {
      const values = this.flow.apart("values", () => heldBy(read, this.flow));
      const stored = values.flatMap(read.cell.isChannel ? (value) => permissionsIn(value, frame) : inValue);
      const atoms = permissionAtoms(allOf([...stored, ...(read.cell.isComputed ? this.checksBeforeWrites(read) : [])]));
      return [...new Map(atoms.map((atom) => [atom.key, atom])).values()];
    });
  }

  /** The checks that decide whether a function that writes is called. */
  private checksBeforeWrites(read: CellRead): Atom[] {
    // No way counts as open to all while it holds this, so the search meets every write.
    const marker: Atom = { kind: "unresolved", key: "written", at: { file: "", start: 0, end: 0 }, reason: "" };
    const ways = this.flow.apart("writes", () => writesWhere(read, () => marker, this.flow));
    return ways.flatMap((way) => permissionAtoms(withoutSummaries(way))).filter(({ key }) => key !== marker.key);
  }
}
