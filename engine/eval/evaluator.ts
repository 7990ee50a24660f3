import type { Atom, Formula } from "../logic/formula.ts";
import { LimitError, limitOf, LIMITS } from "../base/limits.ts";
import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { ast, Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import type { Binding, Import } from "../syntax/scope.ts";
import type { Cell, CellRead } from "./cells.ts";
import type { EvalPlugin } from "./plugin.ts";
import type { Outcome } from "./control.ts";
import { Frame, type Site } from "./frame.ts";
import type { FunctionValue, Plain, Unknown, Value } from "./value.ts";
import type { Cause } from "../logic/doubts.ts";

/** What the evaluator may ask about the code beyond the imports of what it reads. */
export interface ProjectView {
  /** Every read of a top-level name, in any file. Files may be left out that surely do not change it, or not with a permission value. */
  readsOf(binding: Binding, module: Module, only?: "changing" | "reached"): Site[];
  /** False where no permission value reaches a node. */
  reaches(node: Node, module: Module): boolean;
  /** The top frames of the files that hold all of these words. */
  mentioning(...words: string[]): Frame[];
  /** Set when a permission value goes into unread code as a field of this name, or as a message with this key. */
  channel(kind: "field" | "message", key: string): Cell | undefined;
}

/** What the evaluator is told about permissions. Without any of it, it evaluates constants. */
export interface Semantics {
  /** The value of a call that has a meaning of its own, such as a check. */
  call?(node: ast.CallExpression, frame: Frame): Value | undefined;
  /** When a call returns rather than throws, if it is a check or may hold one. */
  returns?(node: ast.CallExpression, frame: Frame): Formula | undefined;
  /** Gives a name or member a meaning of its own, such as the current user's role. */
  named?(node: Node, frame: Frame, value: Value): Value;
  /** Whether a value may be a role or a check although we cannot tell. `compared` is the string that it is compared with. */
  doubts?(value: Unknown, compared?: string): Cause | undefined;
  /** When an awaited promise does not reject. */
  resolves?(node: ast.AwaitExpression, frame: Frame): Formula;
  /** With it, state that is written elsewhere becomes a cell. Without it, such state is unknown. */
  project?: ProjectView;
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
  /** Whether permissions can enter a function only through its arguments. */
  isIrrelevant?(fn: FunctionValue): boolean;
  /** Whether only what checks decide counts, so that a wide choice of plain data may be forgotten. */
  narrowsData?: boolean;
  /** Whether to read the file behind an import. */
  follows?(binding: Binding, module: Module): boolean;
}

/** Where a catalog is declared. */
export interface CatalogSource {
  file: string;
  selector: string[];
}

export const CONSTANTS_ONLY: Semantics = {};

/** Questions share what was evaluated, until it has taken this many steps and the memory that goes with them. */
const MAX_KEPT_WORK = 1_200_000;

/** The state of one piece of static evaluation. It runs no code, and stops at a step limit. */
export class Evaluator {
  readonly reading: Reading;
  readonly semantics: Semantics;
  /** The catalog sources: `Permission.Read` means their member when the import of `Permission` leads nowhere. */
  readonly catalogs: CatalogSource[];
  readonly truths = new Map<Value, Formula>();
  readonly narrowings = new Map<Value, Value>();
  readonly permissions = new Map<Value | Formula, Atom[]>();
  readonly reads = new Map<Value | Formula, CellRead[]>();
  /** The plugins that may have a say in any read of a name. */
  readonly readers: EvalPlugin[];
  private readonly frames = new Map<Module, Frame>();
  private readonly keys = new Map<unknown, string>();
  /** The steps of all questions so far. */
  work = 0;
  /** Past this much `work` every step fails, also within work that is optional. */
  ceiling = Infinity;
  /** How many irrelevant functions are being evaluated, one within the other. */
  irrelevantDepth = 0;
  private steps = 0;
  private ids = 0;

  constructor(reading: Reading, catalogs: CatalogSource[] = [], semantics = CONSTANTS_ONLY) {
    this.reading = reading;
    this.catalogs = catalogs;
    this.semantics = semantics;
    this.readers = (reading.plugins as EvalPlugin[]).filter((plugin) => plugin.valueOfRead);
  }

  /** The next question needs a new evaluator: this one holds too much, or keeps as a doubt what was cut short. */
  get isSpent(): boolean {
    return this.work > Math.min(MAX_KEPT_WORK, this.ceiling);
  }

  top(module: Module): Frame {
    return remember(this.frames, module, () => new Frame(this, module));
  }

  step(count = 1): void {
    this.work += count;
    this.steps += count;
    if (this.steps > LIMITS.evaluationSteps || this.work > this.ceiling) throw new LimitError("evaluationSteps", "evaluation steps");
  }

  /** Starts the count again, for the next question that shares this evaluator's results. */
  resetSteps(): void {
    this.steps = 0;
  }

  /** Does work that the answer can do without, and that does not count against its limit. Undefined when it takes too long. */
  optionally<T>(work: () => T, steps: number): T | undefined {
    const before = this.steps;
    this.steps = LIMITS.evaluationSteps - steps;
    try {
      return work();
    } catch (error) {
      return void limitOf(error);
    } finally {
      this.steps = before;
    }
  }

  /** Does some work, in which optional work counts too. */
  atMost<T>(steps: number, work: () => T): T {
    const { ceiling } = this;
    this.ceiling = Math.min(ceiling, this.work + steps);
    try {
      return work();
    } finally {
      this.ceiling = ceiling;
    }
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
