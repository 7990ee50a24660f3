import { isNew } from "../../base/memo.ts";
import { ITEM_CALLBACKS } from "../../eval/builtins.ts";
import { argumentsOf, enter, returnedBy } from "../../eval/calls.ts";
import { outcomeOf } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator, type Semantics, unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf } from "../../eval/lists.ts";
import { pathTo } from "../../eval/paths.ts";
import { awaited } from "../../eval/promises.ts";
import { type FunctionValue, list, literal, type Plain, type Value } from "../../eval/value.ts";
import { allOf, and, anyOf, FALSE, type Formula, not, TRUE } from "../../logic/formula.ts";
import { type ast, type FunctionNode, isFunction, lastName, memberName, type Node, unwrap } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { Builder, buildersAmong, isPart } from "./builder.ts";
import { casesOf, maybe, optionsOf, rulesIn } from "./rules.ts";
import type { Policy } from "./ruling.ts";
import { isFromCasl } from "./subjects.ts";

type Call = ast.CallExpression | ast.NewExpression;

/** Rules that an ability is made of or updated with. */
interface Handed {
  when: Formula;
  rules: Value;
  options?: Value;
}

export const isUpdate = (callee: Node, module: Module): boolean =>
  memberName(callee) === "update" && trace(callee, module).names.some((name) => name.slice(-2, -1).some((word) => /abilit/i.test(word)));

/** Goes through the code that builds an ability in the order in which it would run, since the order of rules decides. */
export class Run {
  /** The conditions that picked a function or a list. */
  readonly tests: Formula[] = [];
  private readonly handed: Handed[] = [];
  private readonly walked = new Set<Frame>();
  private readonly frame: Frame;

  constructor(fn: FunctionNode | undefined, module: Module, reading: Reading, named: Semantics["named"]) {
    const evaluator = new Evaluator(reading, [], { named, made: (node, frame) => this.made(node, frame) });
    this.frame = evaluator.top(module).of(fn);
  }

  /** With `start`, only that expression runs. */
  policy(start?: Node): Policy {
    const { frame, handed } = this;
    if (start) this.walk(start, frame, TRUE);
    else this.through(frame, TRUE);
    if (!handed.length && frame.fn) handed.push({ when: TRUE, rules: awaited(returnedBy(frame)) });
    const all = handed.map(({ when, rules, options }) => ({ when, rules: rulesIn(rules, optionsOf(options)) }));
    this.tests.push(...handed.flatMap(({ rules }) => casesOf(rules).map(({ when }) => when)));
    // An empty ability under some condition is for the time before the user is known.
    const kept = all.filter(({ when, rules }) => rules.length || when === TRUE);
    const rules = kept.flatMap(({ when, rules: own }, index) => {
      const isLast = and(when, allOf(kept.slice(index + 1).map((later) => not(later.when))));
      return own.map((rule) => ({ ...rule, when: and(isLast, rule.when) })).filter((rule) => rule.when !== FALSE);
    });
    return { rules, isBuilt: rules.length ? anyOf(kept.flatMap(({ when, rules: own }) => (own.length ? when : []))) : TRUE };
  }

  private made(node: ast.NewExpression, frame: Frame): Value | undefined {
    if (!isFromCasl(evaluate(node.callee, frame), /^AbilityBuilder$/)) return undefined;
    return new Builder(frame.module.place(node), () => this.through(frame, TRUE)).value;
  }

  private through(frame: Frame | undefined, when: Formula): void {
    if (frame && when !== FALSE && isNew(this.walked, frame)) this.walk(frame.fn?.body ?? frame.module.program, frame, when);
  }

  private walk(node: Node, frame: Frame, when: Formula): void {
    if (isFunction(node) || /^(JSX(Element|Fragment)|Class\w+)$/.test(node.type)) return;
    frame.evaluator.step();
    if (node.type === "ForOfStatement") {
      const items = itemsOf(evaluate(node.right, frame), frame);
      const mayStop = items.length > 1 && outcomeOf(node.body, frame).exits.some(({ kind }) => kind !== "continue");
      const reaches = (index: number): Formula => (mayStop && index ? maybe(`round ${index}`, frame.module.place(node)) : TRUE);
      return items.forEach((item, index) => this.walk(node.body, frame.inRound(node, item.value), and(when, item.when, reaches(index))));
    }
    for (const [child] of childrenOf(node)) this.walk(child, frame, when);
    const reached = (): Formula => and(when, pathTo(node, frame));
    if (node.type === "CallExpression" || node.type === "NewExpression") this.call(node, frame, reached);
    if (node.type !== "AssignmentExpression" || (node.left.type === "Identifier" && lookup(node.left.name, node)?.owner === frame.fn))
      return;
    for (const builder of buildersAmong([evaluate(node.right, frame)])) builder.lose(frame.module.place(node), reached(), true);
  }

  private hand(when: Formula, rules: Value | undefined, options: Value | undefined): void {
    // A builder's list may grow after this.
    const now = rules?.kind === "list" ? { kind: rules.kind, at: rules.at, items: [...rules.items] } : rules;
    if (when !== FALSE && now) this.handed.push({ when, rules: now, options: options ?? this.handed.at(-1)?.options });
  }

  private call(node: Call, frame: Frame, reached: () => Formula): void {
    const [callee, at] = [unwrap(node.callee), frame.module.place(node)];
    const args = (): Value[] => argumentsOf(node, frame);
    if (node.type === "NewExpression" ? /Ability$/.test(lastName(callee) ?? "") : isUpdate(callee, frame.module))
      return this.hand(reached(), args()[0] ?? list([], at), args()[1]);
    const receiver = callee.type === "MemberExpression" ? evaluate(callee.object, frame) : undefined;
    const method = memberName(callee) ?? "";
    if (isPart(receiver) && !receiver.method && /^(push|unshift)$/.test(method))
      return void receiver.builder.added[method as "push"](...args().map((value) => ({ value, when: reached() })));
    const [callback] = receiver && ITEM_CALLBACKS.has(method) ? args() : [];
    if (callback?.kind === "function" && this.mayBuild(callback, [])) {
      for (const [index, { value, when }] of itemsOf(receiver!, frame).entries())
        this.through(enter(callback, [value, literal(index, at), receiver!], frame), and(reached(), when));
      return;
    }
    for (const { value: target, when } of casesOf(evaluate(callee, frame))) {
      this.tests.push(when);
      this.apply(target, node, frame, () => and(reached(), when));
    }
  }

  /** Other functions are not entered, since they can reach no builder. */
  private mayBuild({ frame }: FunctionValue, args: Value[]): boolean {
    return !!frame.fn || frame.module.text.includes("@casl/") || buildersAmong(args).length > 0;
  }

  private apply(target: Plain, node: Call, frame: Frame, reached: () => Formula): void {
    const [args, at] = [argumentsOf(node, frame), frame.module.place(node)];
    if (isPart(target) && target.method) {
      if (target.method === "build") this.hand(reached(), target.builder.rulesAt(at), args[0]);
      else target.builder.add(target.method, args, at, reached());
    } else if (isFromCasl(target, /^create\w*Ability$/)) this.hand(reached(), args[0] ?? list([], at), args[1]);
    else if (isFromCasl(target, /^defineAbility$/)) {
      const builder = new Builder(at, () => undefined);
      const define = args.find((arg) => arg.kind === "function");
      this.through(define && enter(define, [builder.value.get("can")!, builder.value.get("cannot")!], frame), TRUE);
      const options = args.find((arg) => arg.kind === "object");
      this.hand(reached(), define ? builder.rulesAt(at) : unknownAt(node, frame), options);
    } else {
      const called = target.kind === "function" && this.mayBuild(target, args) ? enter(target, args, frame, node) : undefined;
      if (called || target.kind === "literal") return this.through(called, called ? reached() : FALSE);
      // Code that we cannot read may add any rule, and may or may not call back.
      for (const builder of buildersAmong(args)) builder.lose(at, reached(), node.type === "NewExpression");
      for (const fn of args.filter((arg) => arg.kind === "function").filter(({ frame: home }) => home.fn))
        this.through(fn.frame.anyCall(fn.node), and(reached(), maybe("it is called", at)));
    }
  }
}
