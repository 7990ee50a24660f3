import type { Source } from "../policy/config/types.ts";
import type { Atom, Formula } from "../logic/formula.ts";
import { LimitError, LIMITS } from "../base/limits.ts";
import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { ast, Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import type { Binding, Import } from "../syntax/scope.ts";
import type { Channel } from "../plugins/vue/shared.ts";
import type { Outcome } from "./control.ts";
import { Frame } from "./frame.ts";
import type { Parameter, Plain, Unknown, Value } from "./value.ts";

/** What the evaluator is told about permissions. Without any of it, it evaluates constants. */
export interface Semantics {
  /** The value of a call that has a meaning of its own, such as a check. */
  call?(node: ast.CallExpression, frame: Frame): Value | undefined;
  /** When a call returns rather than throws, if it is a check or may hold one. */
  returns?(node: ast.CallExpression, frame: Frame): Formula | undefined;
  /** Gives a name or member a meaning of its own, such as the current user's role. */
  named?(node: Node, frame: Frame, value: Value): Value;
  /** Whether a value may be a role or a check although we cannot tell. `compared` is the string that it is compared with. */
  doubts?(value: Unknown, compared?: string): string | undefined;
  /** Whether a check's result reaches this parameter from some caller. */
  isFed?(parameter: Parameter): boolean;
  /** The values that a React context is given. */
  provided?(context: Unknown): Value[];
  /** The values that a Vue app offers its components under a name. */
  shared?(channel: Channel, name: string): Value[];
  /** The value of a `new` that has a meaning of its own, such as a response. */
  made?(node: ast.NewExpression, frame: Frame): Value | undefined;
  /** The value of an import from a library that we know. */
  outside?(wanted: Import, at: Place): Value | undefined;
  isInstance?(value: Plain, type: Plain): boolean | undefined;
  /** Whether a `try` block with these exits throws only where we can see it. */
  isFullyRead?(block: Outcome): boolean;
  /** Told of each test of a known value against another, or against a regular expression. */
  compared?(a: Plain, b: Plain): void;
  /** Whether no check can reach a node, which then need not be evaluated. */
  isPlain?(node: Node, frame: Frame): boolean;
  /** Whether permissions can enter a module only through arguments. */
  isBystander?(module: Module): boolean;
  /** Whether only what checks decide counts, so that a wide choice of plain data may be forgotten. */
  narrowsData?: boolean;
  /** Whether to read the file behind an import. */
  follows?(binding: Binding, module: Module): boolean;
}

export const CONSTANTS_ONLY: Semantics = {};

/** The state of one piece of static evaluation. It runs no code, and stops at a step limit. */
export class Evaluator {
  readonly reading: Reading;
  readonly semantics: Semantics;
  /** The catalog sources: `Permission.Read` means their member when the import of `Permission` leads nowhere. */
  readonly catalogs: Source[];
  readonly truths = new Map<Value, Formula>();
  readonly narrowings = new Map<Value, Value>();
  readonly permissions = new Map<Value | Formula, Atom[]>();
  private readonly frames = new Map<Module, Frame>();
  private readonly keys = new Map<unknown, string>();
  /** The steps of all questions so far. */
  work = 0;
  private steps = 0;
  private ids = 0;

  constructor(reading: Reading, catalogs: Source[] = [], semantics = CONSTANTS_ONLY) {
    this.reading = reading;
    this.catalogs = catalogs;
    this.semantics = semantics;
  }

  top(module: Module): Frame {
    return remember(this.frames, module, () => new Frame(this, module));
  }

  step(count = 1): void {
    this.work += count;
    this.steps += count;
    if (this.steps > LIMITS.evaluationSteps) throw new LimitError("evaluationSteps", "evaluation steps");
  }

  /** Starts the count again, for the next question that shares this evaluator's results. */
  resetSteps(): void {
    this.steps = 0;
  }

  nextId(): number {
    return this.ids++;
  }

  /** A short name for a value, so that the keys of nested expressions do not grow. */
  keyOf(value: Value): string {
    if (value.kind === "literal") return JSON.stringify(value.value) ?? "undefined";
    return remember(this.keys, value.kind === "unknown" ? value.key : value, () => `#${this.nextId()}`);
  }

  /** The unknown result of an operation. The same operation on the same values gives the same one. */
  derived(operation: string, inputs: Value[], at: Place): Unknown {
    const root = inputs.find((input) => input.kind === "unknown");
    const key = `${operation}(${inputs.map((input) => this.keyOf(input))})`;
    return { kind: "unknown", key, at, names: [], inputs: () => inputs, cause: root?.cause };
  }
}

/** An unknown value that is equal to no other. */
export function unknownAt(node: Node, frame: Frame, inputs?: () => Value[]): Unknown {
  return { kind: "unknown", key: `${frame.id}@${node.start}-${node.end}`, at: frame.module.place(node), names: [], inputs };
}
