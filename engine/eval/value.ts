import { FALSE, type Formula, TRUE } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { ast, FunctionNode } from "../syntax/ast.ts";
import type { CellRead } from "./cells.ts";
import type { Frame, Site } from "./frame.ts";

export type Primitive = string | number | boolean | null | undefined;

export interface Literal {
  kind: "literal";
  value: Primitive;
  /** For a string, inside its quotes; for a computed one, the expression. */
  at: Place;
}

export interface Item {
  value: Value;
  /** When the list holds it. */
  when: Formula;
}

export interface List {
  kind: "list";
  items: Item[];
  at: Place;
}

export interface Entry {
  key: string;
  /** The key's place. */
  at: Place;
  value(): Value;
}

export interface ObjectValue {
  kind: "object";
  at: Place;
  /** In written order, repeated keys included. */
  entries(): Entry[];
  get(key: string): Value | undefined;
  /** What may add entries that we cannot list. */
  rest(): Unknown | undefined;
  /** Stands for a library's object, such as a response, which stays what it is when its headers are set. */
  isModel?: boolean;
  /** When it is there at all. A context's value is not, outside its provider. */
  present?: Formula;
  /** See `Unknown.isTracked`. */
  isTracked?: boolean;
  /** A `Map`: its entries are read by `get`, not as members. */
  isMap?: boolean;
  /** For a class: its declaration. The members are the static ones. */
  declared?: Site<ast.Class>;
}

export interface FunctionValue {
  kind: "function";
  node: FunctionNode;
  /** Where it was made. */
  frame: Frame;
  at: Place;
  /** What was assigned to it, as in `Menu.Item = …`. */
  members?: ObjectValue;
}

export interface Choice {
  kind: "choice";
  when: Formula;
  then: Value;
  otherwise: Value;
  /** Its branches, with a shared one counted each time. */
  width: number;
  at: Place;
}

/** An argument, or a part of one, of a call that we have not been shown. */
export interface Parameter {
  frame: Frame;
  /** The argument's index or `*` for the rest, then property names. */
  path: string[];
}

export interface Unknown {
  kind: "unknown";
  /** Equal keys are equal values. */
  key: string;
  /** The expression that could not be evaluated. */
  at: Place;
  /** The dotted names that it has had, for role expressions. */
  names: string[][];
  /** What flowed into it. */
  inputs?: () => Value[];
  parameter?: Parameter;
  /** For a template with holes: the text around them. */
  parts?: string[];
  /** The unknown value that it is a member of. */
  memberOf?: { object: Unknown; key: string };
  /** The call that made it. */
  call?: Site;
  /** For what a package exports, or a global, which has no specifier: the names that lead to it. */
  origin?: { specifier?: string; path: string[] };
  /** Set when it is, or is worked out from, what a cell holds. */
  read?: CellRead;
  promise?: Promised;
  /** For a component that a package made of another. */
  wrapping?: Wrapping;
  /** Its model finds the writes to it, so the variables that hold it need not. */
  isTracked?: boolean;
  /** It comes from a file of the project's that we cannot find or read, so it may be anything. */
  isLost?: boolean;
  /** It is an item of a list, or a part of one. */
  isItem?: boolean;
  /** The members that a model knows. */
  members?: (key: string) => Value | undefined;
  /** For a function whose result a check or a model gives. */
  apply?: (args: Value[], at: Place, frame: Frame) => Value;
  /** Why it is unknown, where the expression alone does not show it. */
  cause?: string;
  /** It is surely there, as a user's id is. */
  isTruthy?: boolean;
  regex?: RegExp;
}

export interface Promised {
  value(): Value;
  /** When it is seen to reject. */
  rejects(): Formula;
}

export interface Wrapping {
  inner: Value;
  /** The inner component's props, given those of the outer. */
  props(outer: Value, frame: Frame): Value;
}

export interface ElementValue {
  kind: "element";
  at: Place;
  /** The JSX that makes it. */
  site?: Site;
}

/** What an expression is, as far as can be told without running it. `element` is JSX; `role` is the current user's role. */
export type Value =
  Literal | List | ObjectValue | FunctionValue | Choice | Unknown | ElementValue | { kind: "role"; at: Place; set?: string };

export type Plain = Exclude<Value, Choice>;

export const literal = (value: Primitive, at: Place): Literal => ({ kind: "literal", value, at });

export const list = (values: Value[], at: Place): List => ({ kind: "list", items: values.map((value) => ({ value, when: TRUE })), at });

export const stringIn = (value: Value | undefined): string | undefined =>
  value?.kind === "literal" && typeof value.value === "string" ? value.value : undefined;

export const isNothing = (value: Value): boolean => value.kind === "literal" && value.value == null;

const widthOf = (value: Value): number => (value.kind === "choice" ? value.width : 1);

export function choice(when: Formula, then: Value, otherwise: Value): Value {
  if (when === TRUE || then === otherwise) return then;
  return when === FALSE ? otherwise : { kind: "choice", when, then, otherwise, width: widthOf(then) + widthOf(otherwise), at: then.at };
}

export const booleanOf = (formula: Formula, at: Place): Value => choice(formula, literal(true, at), literal(false, at));

export function objectOf(entries: Entry[], at: Place): ObjectValue {
  const byKey = new Map(entries.map((entry) => [entry.key, entry]));
  return { kind: "object", at, entries: () => entries, get: (key) => byKey.get(key)?.value(), rest: () => undefined };
}

/** Folds the branches of a value, visiting a shared branch once. */
export function foldChoices<T>(root: Value, plain: (value: Plain) => T, join: (when: Formula, then: T, otherwise: T) => T): T {
  if (root.kind !== "choice") return plain(root);
  if (root.width === 2) return join(root.when, plain(root.then as Plain), plain(root.otherwise as Plain));
  const done = new Map<Value, T>();
  const fold = (value: Value): T =>
    remember(done, value, () => (value.kind === "choice" ? join(value.when, fold(value.then), fold(value.otherwise)) : plain(value)));
  return fold(root);
}

export const mapChoices = (value: Value, map: (value: Plain) => Value): Value => foldChoices(value, map, choice);

/** Everything that a value can be. */
export function branchesOf(value: Value): Plain[] {
  const branches: Plain[] = [];
  foldChoices<unknown>(
    value,
    (branch) => branches.push(branch),
    () => undefined,
  );
  return branches;
}
