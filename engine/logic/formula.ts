import { isNew, remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type Cause, type Doubt, doubtFrom, keyOfCause } from "./doubts.ts";

/** Atoms with one key are the same condition. */
interface AtomBase {
  key: string;
  at: Place;
  /** What the evaluator asked about, for the layers above to read. */
  query?: object;
}

export interface TokenAtom extends AtomBase {
  kind: "token";
  set: string;
  token: string;
  /** The token holds `*` and asks for any token that it matches. */
  pattern: boolean;
  /** The check's other arguments, such as a project's id: two checks that differ here may disagree for one user. */
  context: string;
  /** Set where a rule or a context has a say: whether the check tells it of a resource. */
  hasInput?: boolean;
  /** What else the check's library goes by, such as a field's name. */
  detail?: string;
  /** Whom the check is about, where the code says: equal keys are one person. */
  subject?: { key: string; scope: number };
}

export interface RoleAtom extends AtomBase {
  kind: "role";
  role: string;
  /** Undefined for a role expression, which counts in each set that defines the role. */
  set?: string;
}

/** Loading state, data, or anything else that is not about permissions. */
export interface OtherAtom extends AtomBase {
  kind: "other";
  /** It stands for what unread code makes of one outcome of some checks. */
  followsChecks?: boolean;
}

/** A condition that permissions may decide, in a way that we cannot follow. */
export interface UnresolvedAtom extends AtomBase {
  kind: "unresolved";
  doubt: Doubt;
  /** Where the doubt arose, if it has only flowed into the value at `at`. */
  origin?: Place;
  /** The sets whose roles it may be about. Undefined for any. */
  sets?: string[];
  /** The best case is the one in which it holds, even for UI that shows when it does not: a spinner is no privilege. */
  holdsAtBest?: boolean;
}

export type Atom = TokenAtom | RoleAtom | OtherAtom | UnresolvedAtom;

/** Marks the part of a formula that one piece of source stands for, so that an answer can point at it. */
export interface Labelled {
  kind: "labelled";
  formula: Formula;
  at: Place;
  /** The formula holds when the source is false. */
  negated: boolean;
}

export type Formula =
  | { kind: "constant"; value: boolean }
  | Atom
  | Labelled
  | { kind: "not"; formula: Formula }
  | { kind: "and" | "or"; parts: Formula[]; hasPermissions: boolean; isWays?: true };

export const TRUE: Formula = { kind: "constant", value: true };
export const FALSE: Formula = { kind: "constant", value: false };

/** True while we ask who sees an element, and false while we ask who can use it: `or(enabled, LOOKING)` disables. */
export const LOOKING: Formula = { kind: "other", key: "looking", at: { file: "", start: 0, end: 0 } };

export const constant = (value: boolean): Formula => (value ? TRUE : FALSE);

export function not(formula: Formula): Formula {
  if (formula.kind === "constant") return constant(!formula.value);
  if (formula.kind === "labelled") return { ...formula, formula: not(formula.formula), negated: !formula.negated };
  return formula.kind === "not" ? formula.formula : { kind: "not", formula };
}

function combine(kind: "and" | "or", all: Formula[]): Formula {
  const [neutral, decisive] = kind === "and" ? [TRUE, FALSE] : [FALSE, TRUE];
  if (all.includes(decisive)) return decisive;
  const parts = all.filter((part) => part !== neutral);
  return parts.length > 1 ? { kind, parts, hasPermissions: parts.some(hasPermissions) } : (parts[0] ?? neutral);
}

export const allOf = (parts: Formula[]): Formula => combine("and", parts);
export const anyOf = (parts: Formula[]): Formula => combine("or", parts);
export const and = (...parts: Formula[]): Formula => allOf(parts);
export const or = (...parts: Formula[]): Formula => anyOf(parts);

/** An `or` of ways to the page, of which each is judged alone and the best counts. Its conditions are not compared with those around it. */
export function bestOf(ways: Formula[]): Formula {
  const parts = [...new Set(ways)].filter((way) => way !== FALSE);
  if (!parts.length || parts.includes(TRUE)) return constant(parts.length > 0);
  return parts.length === 1 && isWays(parts[0]!)
    ? parts[0]!
    : { kind: "or", parts, hasPermissions: parts.some(hasPermissions), isWays: true };
}

export const isWays = (formula: Formula): formula is Formula & { parts: Formula[]; isWays: true } => "isWays" in formula;

/** A formula of the same kind, with other parts. */
export function withParts(formula: Formula, parts: Formula[]): Formula {
  if (formula.kind === "not") return not(parts[0]!);
  if (formula.kind === "labelled") return parts[0]!.kind === "constant" ? parts[0]! : { ...formula, formula: parts[0]! };
  return isWays(formula) ? bestOf(parts) : formula.kind === "and" || formula.kind === "or" ? combine(formula.kind, parts) : formula;
}

/** The same formula, unless one of its parts changes. */
export function mapParts(formula: Formula, map: (part: Formula) => Formula): Formula {
  const [parts, mapped] = [partsOf(formula), partsOf(formula).map(map)];
  return mapped.every((part, index) => part === parts[index]) ? formula : withParts(formula, mapped);
}

export function ifElse(when: Formula, then: Formula, otherwise: Formula): Formula {
  if (then === otherwise) return then;
  if (then === TRUE || then === when) return or(when, otherwise);
  if (otherwise === when) return and(when, then);
  if (otherwise === TRUE) return or(not(when), then);
  return or(and(when, then), and(not(when), otherwise));
}

export const labelled = (formula: Formula, at: Place): Formula =>
  formula.kind === "constant" ? formula : { kind: "labelled", formula, at, negated: false };

export const partsOf = (formula: Formula): Formula[] =>
  "parts" in formula ? formula.parts : "formula" in formula ? [formula.formula] : [];

export const conjunctsOf = (formula: Formula): Formula[] => (formula.kind === "and" ? formula.parts.flatMap(conjunctsOf) : [formula]);

/** Visits each shared part once, left to right. `enters` says whether to look inside a part. */
export function visit(root: Formula, enters: (formula: Formula) => boolean): void {
  const seen = new Set<Formula>();
  const pending = [root];
  for (let formula = pending.pop(); formula; formula = pending.pop()) {
    if (isNew(seen, formula) && enters(formula)) for (const part of partsOf(formula).toReversed()) pending.push(part);
  }
}

/** Whether tokens or roles can have a say in the formula. */
export function hasPermissions(formula: Formula): boolean {
  const { kind } = formula;
  if (kind === "and" || kind === "or") return formula.hasPermissions;
  return kind === "not" || kind === "labelled" ? hasPermissions(formula.formula) : kind !== "constant" && kind !== "other";
}

/** The atoms that are not other conditions, in order of appearance. */
export function permissionAtoms(formula: Formula): Atom[] {
  const atoms: Atom[] = [];
  const collect = (part: Formula): boolean => {
    if (!hasPermissions(part)) return false;
    if ("key" in part) atoms.push(part);
    return true;
  };
  if (hasPermissions(formula)) visit(formula, collect);
  return atoms;
}

/** Rebuilds a formula with each permission atom replaced. `positive` is false beneath an odd number of nots. */
export function replacePermissions(root: Formula, replace: (atom: Atom, positive: boolean) => Formula): Formula {
  const done = [new Map<Formula, Formula>(), new Map<Formula, Formula>()] as const;
  const rebuild = (formula: Formula, positive: boolean): Formula => {
    if (formula.kind === "constant" || !hasPermissions(formula)) return formula;
    let result = done[positive ? 1 : 0].get(formula);
    if (result) return result;
    if ("key" in formula) result = replace(formula, positive);
    else {
      const parts = partsOf(formula).map((part) => rebuild(part, formula.kind === "not" ? !positive : positive));
      // What is left as it was stays shared with other formulas, which would otherwise each get a copy.
      if (partsOf(formula).every((part, index) => part === parts[index])) result = formula;
      else if (formula.kind === "not") result = not(parts[0]!);
      else result = formula.kind === "labelled" ? { ...formula, formula: parts[0]! } : withParts(formula, parts);
    }
    done[positive ? 1 : 0].set(formula, result);
    return result;
  };
  return rebuild(root, true);
}

export const unresolved = (cause: Cause, at: Place, key = `${at.file} ${at.start} ${keyOfCause(cause)}`): UnresolvedAtom => ({
  kind: "unresolved",
  key,
  at,
  doubt: doubtFrom(cause),
});

/** An unresolved condition that is about the same sets as a formula. For the roles of any other set it is an other condition. */
export function doubtAbout(formula: Formula, cause: Cause, at: Place, key?: string): UnresolvedAtom {
  const sets = permissionAtoms(formula).flatMap((atom) =>
    atom.kind === "unresolved" ? (atom.sets ?? [undefined]) : [(atom as TokenAtom | RoleAtom).set],
  );
  return { ...unresolved(cause, at, key), sets: sets.includes(undefined) ? undefined : [...new Set(sets as string[])] };
}

export const atBestOf = (atom: Atom): true | undefined => (atom.kind === "unresolved" && atom.holdsAtBest) || undefined;

/** Every atom, other conditions included. */
export function atomsIn(root: Formula, enters: (formula: Formula) => boolean = () => true): Atom[] {
  const atoms: Atom[] = [];
  visit(root, (part) => ("key" in part ? !atoms.push(part) : enters(part)));
  return atoms;
}

/** The formula with one atom settled. */
export function assuming(root: Formula, atom: Formula, value: boolean): Formula {
  const done = new Map<Formula, Formula>([[atom, constant(value)]]);
  const rebuild = (formula: Formula): Formula => remember(done, formula, () => mapParts(formula, rebuild));
  return rebuild(root);
}

/** Rebuilds a formula with every atom replaced, other conditions included. */
export function withAtoms(root: Formula, replace: (atom: Atom) => Formula): Formula {
  const done = new Map<Formula, Formula>();
  const rebuild = (formula: Formula): Formula =>
    remember(done, formula, () => ("key" in formula ? replace(formula) : withParts(formula, partsOf(formula).map(rebuild))));
  return rebuild(root);
}
