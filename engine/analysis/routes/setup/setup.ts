import { limitOf } from "../../../base/limits.ts";
import { isNew, remember } from "../../../base/memo.ts";
import type { Place } from "../../../base/place.ts";
import { argumentsOf, enter } from "../../../eval/calls.ts";
import { constructionsOf } from "../../../eval/classes.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { itemsOf } from "../../../eval/lists.ts";
import { conditionFor } from "../../../eval/paths.ts";
import { awaited } from "../../../eval/promises.ts";
import { branchesOf, type FunctionValue, literal, type Value } from "../../../eval/value.ts";
import { and, FALSE, type Formula, not, or, TRUE } from "../../../logic/formula.ts";
import { ancestorOf, type ast, functionAround, isClass, isFunction, memberName, type Node, stringOf, unwrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { requiredBy } from "../../../syntax/scope.ts";
import type { CallSite, Visit } from "../models.ts";
import { rootOf } from "../request/acts.ts";
import { isOfPackage } from "./origins.ts";
import { anyInstanceOf, makersIn, SetupReach } from "./reach.ts";
import { type Built, builtIn, isBuilt, isMaker, isRegistrar, type Step } from "./steps.ts";

/** Where the walk stands. */
interface Position {
  frame: Frame;
  when: Formula;
  item?: Value;
}

const setups = new WeakMap<Visit, Setup>();

/** Goes through the code that sets a server up, in the order in which it runs, and makes each registration take effect once. */
export class Setup {
  /** The apps and routers that were met, in that order. */
  readonly built = new Set<Built>();
  /** The calls that could not be evaluated, with the limit that each is over. */
  readonly faults: { at: Place; limit: string }[] = [];
  private readonly visit: Visit;
  private readonly reach = new SetupReach();
  private readonly walked = new Set<Frame>();
  private readonly entered = new Set<Node | undefined>();

  private constructor(visit: Visit) {
    this.visit = visit;
  }

  /** `making` are those of the files that may make an app. A function of theirs that nothing is seen to call is run on its own. */
  static of({ visit }: CallSite, files: string[], making: string[]): Setup {
    const setup = remember(setups, visit, () => new Setup(visit));
    for (const file of files) setup.reach.files.add(file);
    setup.within(() => {
      for (const file of files) setup.load(file);
      for (const file of making) setup.runUncalled(file);
    });
    return setup;
  }

  /** Evaluates as set-up code is: every call is followed, and none is a guard. */
  within<T>(work: () => T): T {
    const { request, verified } = this.visit;
    this.visit.begin({ ...request, isListing: true, isSetUp: true }, verified);
    try {
      return work();
    } finally {
      this.visit.begin(request, verified);
    }
  }

  /** Runs a function that the framework calls while it starts. */
  call(fn: FunctionValue, args: Value[]): void {
    this.run(enter(fn, args, fn.frame), TRUE);
  }

  private load(file: string | undefined, when = TRUE): void {
    const { evaluator } = this.visit;
    const module = file && this.reach.files.has(file) ? evaluator.reading.module(file) : undefined;
    const frame = module && evaluator.top(module);
    if (!frame || !isNew(this.walked, frame)) return;
    for (const statement of module.program.body)
      if ("source" in statement && statement.source) this.load(evaluator.reading.resolve(statement.source.value, module.file));
    this.walk(module.program, { frame, when });
  }

  private runUncalled(file: string): void {
    const { evaluator } = this.visit;
    const module = evaluator.reading.module(file);
    if (!module) return;
    const top = evaluator.top(module);
    for (const read of makersIn(top)) {
      const [fn, owner] = [functionAround(read), ancestorOf(read, isClass)];
      if (!(fn ?? owner) || this.entered.has(fn ?? owner)) continue;
      if (!owner || (fn && (fn.parent as ast.MethodDefinition).kind !== "constructor")) this.run(top.of(fn), TRUE);
      else this.construct(anyInstanceOf(owner, top), TRUE);
    }
  }

  private run(frame: Frame | undefined, when: Formula, item?: Value): void {
    if (!frame?.fn?.body || !isNew(this.walked, frame)) return;
    this.entered.add(frame.fn);
    this.walk(frame.fn.body, { frame, when, item });
  }

  private construct(instance: Value, when: Formula): void {
    for (const frame of constructionsOf(instance)) this.run(frame, when);
  }

  /** The code that made a router has run before anything else is done with it. */
  private meet(value: Value): void {
    const resume = (frame: Frame): void => {
      if (frame.round && isClass(frame.round.loop)) {
        this.entered.add(frame.round.loop);
        return this.construct(frame.round.item, TRUE);
      }
      if (frame.round) return resume(frame.outer!);
      if (!frame.fn) return this.load(frame.module.file);
      if (frame.invoker) resume(frame.invoker);
      this.run(frame, TRUE);
    };
    for (const made of builtIn(value)) {
      if (!isNew(this.built, made)) continue;
      if (made.initializer?.kind === "function") this.call(made.initializer, [made]);
      resume(made.home);
    }
  }

  /** Gives the condition under which it returns. */
  private walk(node: Node, at: Position): Formula {
    if (at.when === FALSE || isFunction(node) || isClass(node) || /^(JSX|CatchClause|TS(Type[^A]|TypeAlias|Interface))/.test(node.type))
      return FALSE;
    if (node.type === "ForOfStatement") {
      this.walk(node.right, at);
      this.attempt(node, at, () =>
        this.repeat(node.right, at, (value, round) => this.walk(node.body, { ...round, frame: at.frame.inRound(node, value) })),
      );
      return FALSE;
    }
    const app = this.reach.assignedTo(node);
    if (app && !isBuilt(evaluate(node, at.frame))) at.frame.values.set(node, app);
    let left = FALSE;
    for (const [child, key] of childrenOf(node)) {
      const isBranch = /^(consequent|alternate|cases)$/.test(key)
        ? node.type !== "SwitchCase"
        : node.type === "LogicalExpression" && key === "right";
      const taken = isBranch ? (this.attempt(child, at, () => conditionFor(child, at.frame)) ?? TRUE) : TRUE;
      left = or(left, and(taken, this.walk(child, { ...at, when: and(at.when, not(left), taken) })));
    }
    if (node.type === "CallExpression") this.attempt(node, at, () => this.called(node, at));
    else if (node.type === "NewExpression") this.attempt(node, at, () => this.made(node, at));
    else if (node.type === "AssignmentExpression") this.attempt(node, at, () => this.reach.assign(node, at.frame));
    else if (node.type === "ImportExpression") this.loadFrom(stringOf(node.source), at);
    return node.type === "ReturnStatement" || node.type === "ContinueStatement" ? TRUE : left;
  }

  private attempt<T>(node: Node, { frame }: Position, work: () => T): T | undefined {
    frame.evaluator.resetSteps();
    try {
      return work();
    } catch (error) {
      return void this.faults.push({ at: frame.module.place(node), limit: limitOf(error) });
    }
  }

  private loadFrom(specifier: string | undefined, { frame }: Position): void {
    if (specifier !== undefined) this.load(frame.evaluator.reading.resolve(specifier, frame.module.file));
  }

  private repeat(list: Node, at: Position, round: (value: Value, at: Position, index: number) => unknown): void {
    for (const [index, { value, when }] of itemsOf(evaluate(list, at.frame), at.frame).entries())
      round(value, { ...at, when: and(at.when, when), item: value }, index);
  }

  private takesPart(fn: Value, args: () => Value[]): fn is FunctionValue {
    return fn.kind === "function" && (this.reach.has(fn) || args().some((arg) => builtIn(arg).length));
  }

  private made(node: ast.NewExpression, { frame, when }: Position): void {
    const type = evaluate(node.callee, frame);
    if (isMaker(type)) return this.meet(evaluate(node, frame));
    if (type.kind !== "object" || !type.declared) return;
    if (!this.reach.has(type.declared) && !argumentsOf(node, frame).some((arg) => builtIn(arg).length)) return;
    this.entered.add(type.declared.node);
    this.construct(evaluate(node, frame), when);
  }

  private called(node: ast.CallExpression, at: Position): void {
    const { frame, when, item } = at;
    if (requiredBy(node) !== undefined) return this.loadFrom(requiredBy(node), at);
    const callee = unwrap(node.callee);
    const args = (): Value[] => argumentsOf(node, frame);
    const step = (): Step => ({ ...this.visit.site(node, frame), node, args: args(), when, item });
    for (const target of branchesOf(evaluate(callee, frame))) {
      if (isMaker(target)) this.meet(awaited(evaluate(node, frame)));
      else if (isRegistrar(target)) {
        for (const value of [
          evaluate(rootOf(callee), frame),
          ...(callee.type === "MemberExpression" ? [evaluate(callee.object, frame)] : []),
          ...args(),
        ])
          this.meet(value);
        target.register(step());
      } else if (target.kind === "function") {
        if (this.takesPart(target, args)) this.run(enter(target, args(), frame, node), when, item);
      } else if (callee.type !== "Super") this.calledUnread(node, target, at, step);
    }
  }

  /** A list's method, a promise's, or a package's function may run a callback. */
  private calledUnread(node: ast.CallExpression, target: Value, at: Position, step: () => Step): void {
    const { frame, when } = at;
    const callee = unwrap(node.callee);
    const [name, receiver] = [memberName(callee) ?? "", callee.type === "MemberExpression" ? callee.object : undefined];
    const written = node.arguments.filter((argument) => /Function|Identifier|^(Member|This)Expression$/.test(unwrap(argument).type));
    const given = written.map((argument) => evaluate(argument, frame));
    if (/^(forEach|map|flatMap)$/.test(name))
      return this.repeat(receiver!, at, (value, round, index) => {
        const args = [value, literal(index, value.at)];
        if (given[0] && this.takesPart(given[0], () => args)) this.run(enter(given[0], args, frame), round.when, value);
      });
    if (target.kind === "unknown" && !isOfPackage(target)) for (const made of given.filter(isBuilt)) made.escapes?.(step());
    for (const fn of given) {
      const args = (): Value[] => (name === "then" && fn === given[0] ? [awaited(evaluate(receiver!, frame))] : []);
      if (this.takesPart(fn, args) && !/^(on|once|catch)$/.test(name))
        this.run(enter(fn, name === "then" ? args() : undefined, frame), when);
    }
  }
}
