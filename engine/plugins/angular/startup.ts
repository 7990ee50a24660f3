import { once } from "../../base/memo.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { awaited } from "../../eval/promises.ts";
import type { Value } from "../../eval/value.ts";
import { and, type Formula, not, TRUE } from "../../logic/formula.ts";
import { type ast, functionAround, type FunctionNode, isFunction, lastName, memberName, type Node, unwrap } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import { inRange } from "../../syntax/ranges.ts";
import { piped } from "../rxjs/operators.ts";
import { type Stream, streamOf } from "../rxjs/streams.ts";
import { coreNameOf } from "./members.ts";
import { optionIn } from "./script.ts";

/* What an instance does unasked: its constructor, setters and hooks, the methods that those call, and what they subscribe to. */

/** Where something stands in that order: the offsets of the calls that lead to it, after the number of its entry. */
export type Order = number[];

export function isBefore(a: Order, b: Order): boolean {
  const index = a.findIndex((offset, at) => offset !== b[at]);
  return index >= 0 && a[index]! < (b[index] ?? Infinity);
}

/** One run of a function. Nothing is evaluated until it is asked for. */
export interface Run {
  order: Order;
  /** For a callback, which may run after all the rest: the order of the outermost one. */
  callback?: Order;
  /** It is a method's, or lies in one, which other code may call too. */
  isShared: boolean;
  frame(): Frame;
  when(): Formula;
}

/** A call or an assignment in one run. */
export interface Step {
  node: ast.CallExpression | ast.AssignmentExpression;
  order: Order;
  run: Run;
  when(): Formula;
}

/** A function that Angular calls, or the initializer of a field. */
export interface Entry extends Site {
  args(): Value[];
  when(): Formula;
}

const MAX_DEPTH = 6;

const runs = new WeakMap<Frame, Run & { startup: Startup }>();

/** The run that some code is a part of, itself or by plain calls, and where in it. */
export function positionOf(node: Node, frame: Frame): { run: Run; startup: Startup; order: Order } | undefined {
  const run = runs.get(frame);
  if (run) return { run, startup: run.startup, order: [...run.order, node.start] };
  return frame.site?.node.type === "CallExpression" ? positionOf(frame.site.node, frame.site.frame) : undefined;
}

function firstAwaitIn(node: Node): number {
  if (node.type === "AwaitExpression") return node.end;
  return Math.min(Infinity, ...[...childrenOf(node)].flatMap(([child]) => (isFunction(child) ? [] : firstAwaitIn(child))));
}

export class Startup {
  readonly steps: Step[] = [];
  private readonly methodNamed: (name: string, isSuper: boolean, caller: Frame) => Site<FunctionNode> | undefined;

  constructor(entries: Entry[], methodNamed: Startup["methodNamed"]) {
    this.methodNamed = methodNamed;
    entries.forEach(({ node, frame, args, when }, index) => {
      const run = { order: [index], isShared: false, when: once(when) };
      if (isFunction(node))
        this.add(
          node,
          frame,
          this.runOf(run, () => frame.call(node, args())),
          [],
        );
      else this.add(node, frame, { ...run, frame: () => frame }, []);
    });
  }

  private runOf(rest: Omit<Run, "frame">, make: () => Frame): Run {
    const run = {
      ...rest,
      startup: this,
      frame: once(() => {
        const frame = make();
        runs.set(frame, run);
        return frame;
      }),
    };
    return run;
  }

  private add(code: Node, home: Frame, run: Run, above: Node[]): void {
    if (above.includes(code) || above.length > MAX_DEPTH) return;
    const { module, evaluator } = home;
    const fn = isFunction(code) ? code : undefined;
    const nodes = [...inRange(module.calls, code), ...inRange(module.assignments, code)].filter((node) => functionAround(node) === fn);
    const firstAwait = fn?.async && fn.body ? firstAwaitIn(fn.body) : Infinity;
    evaluator.step(nodes.length);
    for (const node of nodes.sort((a, b) => a.end - b.end)) {
      const resumed = (): Formula =>
        node.end < firstAwait ? TRUE : { kind: "other", key: `${run.frame().id} resumes`, at: module.place(node) };
      const step: Step = {
        node,
        run,
        order: [...run.order, node.end],
        when: once(() => and(run.when(), resumed(), pathTo(node, run.frame()))),
      };
      this.steps.push(step);
      if (node.type === "CallExpression") this.addCalled(node, step, home, [...above, code]);
    }
  }

  private addCalled(call: ast.CallExpression, step: Step, home: Frame, above: Node[]): void {
    const [{ run }, callee] = [step, unwrap(call.callee)];
    const own = this.ownMethod(callee, home);
    if (own) {
      const make = (): Frame => own.frame.call(own.node, argumentsOf(call, run.frame()), run.frame());
      return this.add(own.node, own.frame, this.runOf({ ...run, order: step.order, isShared: true, when: step.when }, make), above);
    }
    callbacksOf(call, run).forEach(({ node, given, isLater }, index) => {
      const target = isFunction(node) ? undefined : this.ownMethod(node, home);
      const [fn, order] = [target?.node ?? node, [...step.order, index]];
      if (!isFunction(fn)) return;
      const made = once(given);
      const make = (): Frame => (target?.frame ?? run.frame()).call(fn, made().args, run.frame());
      const rest = { order, callback: run.callback ?? (isLater ? order : undefined), isShared: run.isShared || !!target };
      this.add(fn, target?.frame ?? home, this.runOf({ ...rest, when: once(() => and(step.when(), made().when)) }, make), above);
    });
  }

  private ownMethod(callee: Node, home: Frame): Site<FunctionNode> | undefined {
    const bound =
      callee.type === "CallExpression" && lastName(callee.callee) === "bind" ? (callee.callee as ast.MemberExpression).object : callee;
    const isOwn = bound.type === "MemberExpression" && /^(ThisExpression|Super)$/.test(bound.object.type);
    return isOwn ? this.methodNamed(memberName(bound) ?? "", bound.object.type === "Super", home) : undefined;
  }
}

interface Callback {
  node: Node;
  isLater: boolean;
  given(): { args: Value[] | undefined; when: Formula };
}

const arrival = ({ latest, emits, waits }: Stream): ReturnType<Callback["given"]> => ({ args: [latest], when: and(emits, not(waits)) });

const nextIn = (observer: Node): Node => optionIn(observer, "next") ?? observer;

/** The `tap`s of a stream run once something subscribes to it. */
function tapsIn(stream: Node, run: Run): Callback[] {
  const callee = stream.type === "CallExpression" ? unwrap(stream.callee) : undefined;
  if (stream.type !== "CallExpression" || callee?.type !== "MemberExpression" || memberName(callee) !== "pipe") return [];
  const own = stream.arguments.flatMap((operator, index): Callback | [] => {
    if (operator.type !== "CallExpression" || lastName(operator.callee) !== "tap" || !operator.arguments[0]) return [];
    const before = (frame: Frame): Stream =>
      piped(streamOf(evaluate(callee.object, frame), frame), argumentsOf(stream, frame).slice(0, index), frame);
    return { node: nextIn(operator.arguments[0]), isLater: true, given: () => arrival(before(run.frame())) };
  });
  return [...tapsIn(unwrap(callee.object), run), ...own];
}

function callbacksOf(call: ast.CallExpression, run: Run): Callback[] {
  const [callee, [first]] = [unwrap(call.callee), call.arguments];
  const name = coreNameOf(callee) ?? lastName(callee) ?? "";
  const receiver = callee.type === "MemberExpression" ? unwrap(callee.object) : undefined;
  const later = (): Formula => ({ kind: "other", key: `${run.frame().id} calls back ${call.end}`, at: run.frame().module.place(call) });
  if (name === "subscribe" && receiver) {
    const given = (): ReturnType<Callback["given"]> => arrival(streamOf(evaluate(receiver, run.frame()), run.frame()));
    return [...tapsIn(receiver, run), ...(first ? [{ node: nextIn(first), isLater: true, given }] : [])];
  }
  if (!first) return [];
  if (name === "then" && receiver)
    return [{ node: first, isLater: true, given: () => ({ args: [awaited(evaluate(receiver, run.frame()))], when: later() }) }];
  if (/^(effect|untracked|run|runOutsideAngular)$/.test(name))
    return [{ node: first, isLater: name === "effect", given: () => ({ args: [], when: TRUE }) }];
  const isTimer = /^(setTimeout|queueMicrotask|after(Next|Every)?Render(Effect)?)$/.test(name);
  return isTimer ? [{ node: first, isLater: true, given: () => ({ args: [], when: later() }) }] : [];
}
