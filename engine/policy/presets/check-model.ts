import type { Place } from "../../base/place.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Plain, Primitive, Unknown, Value } from "../../eval/value.ts";
import type { Formula } from "../../logic/formula.ts";
import type { ast, Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import type { Trace } from "../../syntax/trace.ts";
import type { Check } from "../config/types.ts";
import type { Role } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";

/** The key of a member, or of a part of a pattern. */
export interface Key {
  node: Node;
  computed: boolean;
}

/** A piece of code that has the name of a check. */
export interface Site {
  node: ast.CallExpression | ast.JSXElement | ast.JSXAttribute | ast.ObjectProperty | ast.MemberExpression | ast.IdentifierReference;
  check: Check;
  /** For a member of an object: the keys that lead to it. */
  keys?: Key[];
}

/** An expression that gives a check a token or role, or a list of them. */
export interface Slot {
  node: Node;
  value: Value;
  /** Where the token's segments stand, when they are written apart. */
  segments?: Place[];
}

export interface ListOptions {
  /** When one of the list is enough. */
  any?: Formula;
  empty?: boolean;
}

/** A library's check at one site, as its model sees it. */
export interface CheckQuestion {
  readonly check: Check;
  readonly set: TokenSet;
  readonly frame: Frame;
  readonly at: Place;
  /** The call, unless the check is handed on and called out of sight. */
  readonly node: ast.CallExpression | undefined;
  /** All the arguments, or the props. */
  readonly input: Value;
  /** Whether any source file holds a word. */
  isMentioned(word: string): boolean;
  /** An argument or prop, or a part of one. */
  value(path: string): Value;
  is(path: string, expected: Primitive): Formula;
  /** What the checks' own data make of the site. */
  plainly(): Formula | undefined;
  /** When other checks pass, called with these arguments. */
  calling(checks: Check[], args: Value[], at: Place, frame: Frame): Formula | undefined;
  /** When the viewer holds a token, or a list of them. */
  tokens(value: Value, options?: ListOptions): Formula;
  roles(value: Value, options?: ListOptions): Formula;
  /** When the viewer has one of these roles. */
  isOneOf(roles: Role[], at?: Place): Formula;
  /** `otherwise` counts where the site leaves the value out. */
  given(path: string, ask: (value: Plain) => Formula, otherwise?: Formula): Formula;
  /** For a check that is told whom it is about. A role that is written out gives one answer, whoever looks. */
  about(whom: string | Value, passes: Formula): Formula;
  doubt(reason: string): Formula;
  /** A part of the check's result that permissions have no say in. */
  other(name: string): Unknown;
}

/** When a gate shows, or calls, one of the things that it is given. */
export interface Part {
  when: Formula;
  /** What a function is called with. */
  args?: Value[];
}

/** `keys` lead from the prop or argument to the thing. */
export type PartModel = (passes: Formula, question: CheckQuestion, keys: string[]) => Part | undefined;

/** What a library's check does, where data cannot say it. */
export interface CheckModel {
  /** For a method of a value that the app hands around: whether a callee of its name is the library's, where no import can tell. */
  fits?(callee: Node, traced: Trace, module: Module, reading: Reading): boolean;
  /** For a common name: what else a file's text must match to hold the check. */
  mark?: RegExp;
  /** Where its tokens stand. */
  slots?(site: Site, frame: Frame): Slot[];
  /** Stands for all the checks of that name at a site. */
  passes?(question: CheckQuestion): Formula | undefined;
  result?(passes: Formula, question: CheckQuestion): Value;
  /** When the code after it runs. */
  returns?(passes: Formula, question: CheckQuestion): Formula;
  /** By prop, or by argument path. */
  parts?: Record<string, PartModel>;
  /** It gives a function, and guards what that is given. */
  curried?: boolean;
  /** For a check that also asks for a signed-in user: it throws, gives the user or nothing, gives `{ session, error }`, or wraps a handler. */
  server?: "throws" | "gives user" | "gives error" | "wraps next" | { wraps: string };
  /** Its tokens are the keys of an object. */
  keyed?: boolean;
  /** Where the first half of its token stands. Without `slots`, the halves are paired. */
  lead?: string;
  /** The name of the resource that a value stands for, where it need not be a string. */
  resourceOf?(value: Value): Value;
  /** For a wrapper that takes one half of a token: the other. */
  fixed?: { resource?: string; action?: string };
}
