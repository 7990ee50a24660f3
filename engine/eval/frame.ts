import type { Formula } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import { contains, functionAround, type FunctionNode, type Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Binding } from "../syntax/scope.ts";
import type { Outcome } from "./control.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Value } from "./value.ts";

/** A piece of code in one run of it. */
export interface Site<T extends Node = Node> {
  node: T;
  frame: Frame;
}

export interface Activation {
  fn?: FunctionNode;
  /** Undefined when the frame stands for any call. */
  args?: Value[];
  /** The frame that made the call. */
  invoker?: Frame;
  /** The call or tag, where its value is simply what the function returns. */
  site?: Site;
  /** What flows into arguments that we have not been shown. */
  given?: () => Value[];
  /** It stands for every call at once. */
  isGeneric?: boolean;
  /** Set in the frame of one round of a for-of loop, and in that of one instance of a class. */
  round?: { loop: Node; item: Value };
}

/** One run of a module or function: it gives the names in that code their values. */
export class Frame {
  readonly id: number;
  readonly evaluator: Evaluator;
  readonly module: Module;
  /** The frame of the code around this function. */
  readonly outer: Frame | undefined;
  readonly fn: FunctionNode | undefined;
  readonly args: Value[] | undefined;
  readonly invoker: Frame | undefined;
  readonly round: Activation["round"];
  readonly site: Site | undefined;
  readonly given: Activation["given"];
  readonly isGeneric: boolean;
  readonly values = new Map<Node | Binding, Value>();
  /** Whether anything that was evaluated in it so far has asked for an argument that we have not been shown. */
  lacksArguments = false;
  // Most frames need none of these, and a guard may make some hundred thousand frames.
  private outcomeTable: Map<Node, Outcome> | undefined;
  private conditionTable: Map<Node, Formula> | undefined;
  private anyCalls: Map<FunctionNode, Frame> | undefined;
  private callees: Map<string, Frame> | undefined;

  constructor(evaluator: Evaluator, module: Module, outer?: Frame, activation: Activation = {}) {
    const { fn, args, invoker, round, site, given, isGeneric = false } = activation;
    evaluator.step(5);
    this.id = evaluator.nextId();
    this.evaluator = evaluator;
    this.module = module;
    this.outer = outer;
    this.fn = fn;
    this.args = args;
    this.invoker = invoker;
    this.round = round;
    this.site = site;
    this.given = given;
    this.isGeneric = isGeneric;
  }

  get outcomes(): Map<Node, Outcome> {
    return (this.outcomeTable ??= new Map());
  }

  get conditions(): Map<Node, Formula> {
    return (this.conditionTable ??= new Map());
  }

  /** A call of a function that is written directly in this frame's code. */
  call(fn: FunctionNode, args: Value[] | undefined, invoker?: Frame, more?: Activation): Frame {
    return new Frame(this.evaluator, this.module, this, { fn, args, invoker, ...more });
  }

  /** The one frame of a call or tag in this frame's code, so that all who ask see the same state in it. */
  callAt(node: Node, callee: Site<FunctionNode>, args: Value[]): Frame {
    const key = `${node.start} ${node.end} ${callee.frame.id} ${callee.node.start}`;
    return remember((this.callees ??= new Map()), key, () => callee.frame.call(callee.node, args, this, { site: { node, frame: this } }));
  }

  anyCall(fn: FunctionNode): Frame {
    return remember((this.anyCalls ??= new Map()), fn, () => this.call(fn, undefined, undefined, { isGeneric: true }));
  }

  inRound(loop: Node, item: Value): Frame {
    const { fn, args, invoker, site } = this;
    return new Frame(this.evaluator, this.module, this, { fn, args, invoker, site, round: { loop, item } });
  }

  /** The frame of a function around or within this frame's code; any call of it, unless we are inside one. */
  of(fn: FunctionNode | undefined): Frame {
    return this.running(fn) ?? this.of(functionAround(fn!)).anyCall(fn!);
  }

  running(fn: FunctionNode | undefined): Frame | undefined {
    return this.fn === fn ? this : this.outer?.running(fn);
  }

  /** The frame in which a node of this module is evaluated. */
  around(node: Node): Frame {
    return this.of(functionAround(node));
  }

  owning(binding: Binding): Frame {
    let frame = this.of(binding.owner);
    while (frame.round && !contains(frame.round.loop, binding.id)) frame = frame.outer!;
    return frame;
  }
}
