import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Frame } from "../../eval/frame.ts";
import { escapeRegExp } from "../../files/words.ts";
import { bestOf, FALSE, type Formula, TRUE } from "../../logic/formula.ts";
import { importersOf } from "../../project/import-sites.ts";
import { type ast, functionAround, type FunctionNode, isCallee, isClass, isFunction, nameOfFunction, type Node } from "../../syntax/ast.ts";
import { loweredFrom } from "../../syntax/language.ts";
import type { Module } from "../../syntax/module.ts";
import { inRange } from "../../syntax/ranges.ts";
import { asksAboutArguments } from "./arguments.ts";
import { returnedFromCall } from "./calls.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { ARRIVED, type Call, isPossible, ITSELF, NEVER, type Onward, type Path, signatureOf, under, type Ways, within } from "./path.ts";

/** When a function is called, whatever it is given. */
interface Summary {
  when: Formula;
  /** Every call is a tag, or unread code: what the function returns is shown. */
  isShownAtOnce: boolean;
}

/** Only a name with a capital can be a tag. One that another file calls as a function is found out when its calls are summed up. */
function mayBeCalledPlainly({ fn, module }: Frame): boolean {
  const name = nameOfFunction(fn!) ?? "";
  return !/^([A-Z][\w$]*|default|render)$/.test(name) || module.named(name).some(isCallee);
}

function givesMarkup(fn: FunctionNode, module: Module): boolean {
  const isResult = (node: Node): boolean =>
    node === fn.body ||
    (node.type === "ReturnStatement" ? functionAround(node) === fn : !isFunction(node) && !!node.parent && isResult(node.parent));
  return loweredFrom.has(module.program) ? inRange(module.elements, fn).length > 0 : inRange(module.elements, fn).some(isResult);
}

/** Finds the calls of functions, and where their results go. */
export class FunctionCalls {
  private readonly flow: Flow;
  private readonly onward = new Map<Frame, Onward>();
  /** The calls whose result has been followed. */
  private readonly returning = new Set<Frame>();
  /** The formulas of summaries, which hold no question about any caller's arguments. */
  private readonly summaries = new Set<Formula>();
  private separateCalls = 0;

  constructor(flow: Flow) {
    this.flow = flow;
  }

  begin(): void {
    this.separateCalls = 0;
  }

  /** Runs `body` in the frame of each call of a function. One that nothing is seen to call may be called from anywhere. */
  each(fn: FunctionNode, outer: Frame, id: string, body: (frame: Frame) => Ways): Ways {
    let isCalled = false;
    // A handler does the same for the same arguments, and a chain of handlers multiplies its calls.
    const byArguments = outer.fn && this.flow.search.goal !== "ui" ? new Map<string, Ways>() : undefined;
    const enter = (call: Call): Ways => {
      isCalled = true;
      const key = byArguments && !call.given ? `${call.args?.map((arg) => this.flow.evaluator.keyOf(arg))}` : undefined;
      const known = key === undefined ? undefined : byArguments!.get(key);
      if (known) return known;
      const called = this.frameOf(call, fn, outer);
      const ways = body(called);
      if (key !== undefined && !this.returning.has(called)) byArguments!.set(key, ways);
      return ways;
    };
    const ways = follow(fn, outer, [{ kind: "call", id: `${id} ${outer.id} ${fn.start}`, fn, enter }], this.flow);
    // A search for effects ends at an event, and one with an audience at a way that is shut to it. Those are calls all the same.
    const isCutShort = (way: Formula): boolean => this.flow.search.goal === "effects" || (isPossible(way) && !this.flow.leadOn([way]));
    // An instance that was followed from its `new` has no other users.
    const isOfInstance = !!outer.round && isClass(outer.round.loop) && ways.length > 0 && this.flow.search.goal !== "ui";
    return isCalled || isOfInstance || ways.some(isCutShort) ? ways : enter({ from: outer });
  }

  setOnward(frame: Frame, onward: Onward): void {
    this.onward.set(frame, onward);
  }

  /** Where the result of a call goes. */
  returned(frame: Frame, path: Path): Ways {
    this.returning.add(frame);
    const [onward, { site }] = [this.onward.get(frame), frame];
    // Each `return` of a function hands on the same path, and a chain of such functions would multiply them.
    const key = (): string => `returned ${frame.id} ${remember(this.flow.search.paths, path, () => this.flow.evaluator.nextId())}`;
    if (onward) return this.flow.memos.get(key(), () => onward(path));
    if (site?.node.type === "CallExpression")
      return this.flow.memos.get(key(), () => returnedFromCall(site.node as ast.CallExpression, site.frame, path, this.flow));
    if (!frame.isGeneric || (path === ITSELF && !mayBeCalledPlainly(frame))) return this.flow.escape(path, frame);
    const id = `result ${signatureOf(path)}`;
    const fromEach = (): Ways => this.each(frame.fn!, frame.outer!, id, (called) => this.returned(called, path));
    if (path !== ITSELF) return this.flow.once(`${id} ${frame.id}`, fromEach, () => NEVER);
    return this.flow.memos.leastFixpoint(`${id} ${frame.id}`, NEVER, () => this.flow.apart("ui", fromEach));
  }

  /**
   * A top-level function is first evaluated once for all its calls. Only where that leaves a question about its arguments
   * is it evaluated for each. Past a limit, each such question is put to the calls on its own.
   */
  within(fn: FunctionNode, outer: Frame, body: (frame: Frame) => Ways): Ways {
    // An effect is judged where it runs, wherever that is rendered.
    const isEffect = this.flow.search.goal === "effects" && !outer.fn && this.isOnlyRendered(outer.anyCall(fn));
    const inGeneral = (ways = body(outer.anyCall(fn))): Ways =>
      this.flow.leadOn(ways) && !isEffect ? under(this.summaryOf(fn, outer).when, ways) : ways;
    const oneByOne = (): Ways => this.flow.once(`calls ${outer.id} ${fn.start}`, () => this.each(fn, outer, "call", body), inGeneral);
    if (outer.fn || outer.round) return (this.flow.search.goal !== "ui" && this.inHandler(fn, outer, body)) || oneByOne();
    const ways = body(outer.anyCall(fn));
    if (!this.flow.leadOn(ways) || isEffect || this.separateCalls > LIMITS.separateCalls) return inGeneral(ways);
    if (this.flow.audience && this.flow.search.goal === "ui" && this.flow.relevance.reaches(fn, outer.module)) {
      const resolved = [this.flow.state.resolveOwn(ways)];
      if (!this.flow.leadOn(resolved)) return resolved;
    }
    // A hook is never a tag, so its calls need not be summed up to learn that.
    return /^use[A-Z]/.test(nameOfFunction(fn) ?? "") ||
      asksAboutArguments(ways, outer.anyCall(fn), this.flow, (part) => this.summaries.has(part)) ||
      !this.summaryOf(fn, outer).isShownAtOnce
      ? oneByOne()
      : inGeneral(ways);
  }

  /** Each question about some state meets the same handlers. Unless what one writes turns on its arguments, its calls are found once. */
  private inHandler(fn: FunctionNode, outer: Frame, body: (frame: Frame) => Ways): Ways | undefined {
    const { goal } = this.flow.search;
    const find = (): Ways => this.flow.apart(goal, () => this.each(fn, outer, "call", () => ARRIVED));
    const calls = (): Ways => this.flow.memos.leastFixpoint(`calls ${goal} ${outer.id} ${fn.start} ${fn.end}`, NEVER, find);
    if (goal === "effects" && !calls().some(isPossible)) return NEVER;
    const ways = body(outer.anyCall(fn));
    if (ways.length && !this.flow.leadOn(ways)) return ways;
    if (outer.anyCall(fn).lacksArguments) return undefined;
    return ways.length ? within(calls(), ways) : ways;
  }

  private summaryOf(fn: FunctionNode, outer: Frame): Summary {
    const summarize = (): Summary => {
      let isShownAtOnce = true;
      const ways = this.each(fn, outer, "summary", (called) => {
        isShownAtOnce &&= !this.onward.has(called) && called.site?.node.type !== "CallExpression";
        return ARRIVED;
      });
      const when = bestOf(ways);
      if (!outer.fn) this.summaries.add(when);
      return { when, isShownAtOnce };
    };
    // A function that only calls itself is called from somewhere that we do not see.
    const entered = (summary: Summary): Summary => (summary.when === FALSE ? { ...summary, when: TRUE } : summary);
    const goal = outer.fn ? this.flow.search.goal : "ui";
    const key = `summary ${goal} ${outer.id} ${fn.start} ${fn.end}`;
    return this.flow.memos.leastFixpoint(key, { when: FALSE, isShownAtOnce: true }, () => this.flow.apart(goal, summarize), {
      finish: entered,
    });
  }

  private frameOf({ args, given, from, site, onward }: Call, fn: FunctionNode, outer: Frame): Frame {
    if (site?.type === "JSXElement" && !outer.fn) this.separateCalls++;
    if (site && args) return from.callAt(site, { node: fn, frame: outer }, args);
    const make = (): Frame => outer.call(fn, args, from, { given });
    const called = args || given || onward ? make() : this.flow.memo(from, fn, `escaped ${outer.id}`, make);
    if (onward) this.onward.set(called, onward);
    return called;
  }

  /** Whether a top-level function is a component, which no file calls as a function. */
  private isOnlyRendered(generic: Frame): boolean {
    const { project, evaluator, memos } = this.flow;
    const { fn, module, id } = generic;
    const name = nameOfFunction(fn!) ?? "";
    const mayCall = ({ file, local }: { file: string; local?: string }): boolean =>
      !!local && new RegExp(String.raw`\b${escapeRegExp(local)}\s*\(`).test(project.files.text(file));
    const isCalledElsewhere = (): boolean =>
      (module.exports.namesOf.get(name) ?? [name]).some((exported) => importersOf(module.file, exported, project).some(mayCall));
    return (
      givesMarkup(fn!, module) &&
      !module.named(name).some(isCallee) &&
      !(evaluator.semantics.project && memos.get(`called elsewhere ${id}`, isCalledElsewhere))
    );
  }
}
