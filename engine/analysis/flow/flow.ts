import type { Audience } from "../../logic/audience.ts";
import { allOf, bestOf, FALSE, type Formula, hasPermissions, TRUE, unresolved } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { LimitError, LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Recorder } from "../../base/store.ts";
import type { Project } from "../../project/project.ts";
import { type Relevance, relevanceOf } from "../../project/relevance.ts";
import { type ast, functionAround, type FunctionNode, isCallee, nameOfFunction, type Node } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import type { Value } from "../../eval/value.ts";
import { checkSemantics } from "../guards/semantics.ts";
import { exitSemantics } from "../guards/throws.ts";
import type { Plugin } from "../plugin.ts";
import { asksAboutArguments } from "./arguments.ts";
import { returnedFromCall } from "./calls.ts";
import { follow } from "./follow.ts";
import { Memos } from "./memos.ts";
import { guardsBeside } from "./packages.ts";
import {
  ARRIVED,
  type Call,
  isPossible,
  isUi,
  ITSELF,
  merged,
  NEVER,
  type Onward,
  type Path,
  signatureOf,
  under,
  type Ways,
  within,
} from "./path.ts";
import { projectView } from "./project-view.ts";
import { StateResolver } from "./state.ts";

/** `project`: every render site. `file`: those in the element's own file. `local`: none. */
export type Reach = "project" | "file" | "local";

export interface FlowOptions {
  /** With it, no file's importers are looked for, and shared state is unknown. */
  relevance?: Relevance;
  semantics?: Semantics;
  reading?: Reading;
  /** With it, a way that is shut to all of these users is not followed further. So its guards hold for them alone. */
  audience?: Audience;
}

/** When a function is called, whatever it is given. */
interface Summary {
  when: Formula;
  /** Every call is a tag, or unread code: what the function returns is shown. */
  isShownAtOnce: boolean;
}

/**
 * What a search wants: the ways to the page, to a cell's writes, or to those that need no event. Or no ways at all: only the values
 * that are written where permissions reach, or all the arguments of a function.
 */
export type Goal = "ui" | "writes" | "effects" | "values" | "arguments";

/** What one search is in the middle of. */
interface Search {
  goal: Goal;
  /** The functions that an argument is being followed into. */
  entering: FunctionNode[];
  /** The variables and functions that are being followed. */
  visiting: Set<string>;
  paths: Map<Path, number>;
}

const searchFor = (goal: Goal): Search => ({ goal, entering: [], visiting: new Set(), paths: new Map() });

const flows = new WeakMap<Evaluator, Flow>();

/** The flow that a frame is evaluated for, if any. */
export const flowOf = ({ evaluator }: Frame): Flow | undefined => flows.get(evaluator);

/**
 * Follows UI from where it is written to where it is shown: through variables, objects, lists, props, returns and imports.
 * A function is followed the same way, to find its calls.
 */
export class Flow {
  readonly project: Project;
  readonly reach: Reach;
  readonly relevance: Relevance;
  readonly evaluator: Evaluator;
  /** Runs work whose reads count for the query that made this flow. */
  readonly record: Recorder;
  readonly memos = new Memos();
  readonly state = new StateResolver(this);
  search = searchFor("ui");
  /** When a node on the way to a write runs, given that its function is called. */
  pathToWrite = pathTo;
  private readonly audience: Audience | undefined;
  private readonly onward = new Map<Frame, Onward>();
  /** The calls whose result has been followed. */
  private readonly returning = new WeakSet<Frame>();
  private sites = 0;
  private separateCalls = 0;

  constructor(
    project: Project,
    reach: Reach,
    { relevance, semantics, reading = new Reading(project.modules), audience }: FlowOptions = {},
  ) {
    this.audience = audience;
    this.project = project;
    this.reach = reach;
    this.record = project.store.recorder();
    project.index.complete();
    this.relevance = relevance ?? relevanceOf(project);
    const checks = checkSemantics(project);
    this.evaluator = new Evaluator(
      reading,
      project.config.sets.flatMap((set) => set.catalog),
      {
        ...checks,
        ...exitSemantics(checks, this.relevance),
        project: relevance ? undefined : projectView(this),
        isIrrelevant: relevance ? undefined : ({ node, frame }) => !frame.fn && !frame.round && !this.relevance.reaches(node, frame.module),
        narrowsData: true,
        ...semantics,
      },
    );
    flows.set(this.evaluator, this);
  }

  /** Starts the limits again, for the next element. */
  begin(): void {
    this.evaluator.resetSteps();
    this.sites = this.separateCalls = 0;
  }

  get wantsWays(): boolean {
    return this.search.goal !== "values" && this.search.goal !== "arguments";
  }

  /** Whether any of some ways is worth following further. */
  leadOn(ways: Ways): boolean {
    // What a check keeps from some users matters to a search for values and effects.
    const audience = this.search.goal === "ui" || this.search.goal === "writes" ? this.audience : undefined;
    return ways.some((way) => isPossible(way) && !audience?.isShutOut(way));
  }

  countSite(): void {
    if (++this.sites > LIMITS.renderSites) throw new LimitError("renderSites", "render sites");
  }

  /** The doubt with which a search ends early. There is none in code that no permission value reaches. */
  pastLimit(reason: string, at: Place, { fn, module }: Frame): Formula | undefined {
    return this.relevance.reachesWithin(fn ?? module.program, module) ? unresolved(reason, at) : undefined;
  }

  memo<T>(frame: Frame, node: Node, topic: string, make: () => T): T {
    return this.memos.get(`${frame.id} ${node.start} ${node.end} ${topic}`, make);
  }

  /** Does work that must not see what the present search is in the middle of. */
  apart<T>(goal: Goal, work: () => T): T {
    const outer = this.search;
    this.search = searchFor(goal);
    try {
      return work();
    } finally {
      this.search = outer;
    }
  }

  /** Does some work, unless this search is already doing it. */
  once(signature: string, work: () => Ways, again: () => Ways = () => []): Ways {
    const { visiting } = this.search;
    if (visiting.has(signature)) return again();
    visiting.add(signature);
    try {
      return work();
    } finally {
      visiting.delete(signature);
    }
  }

  /** The ways through some places, up to the first that is open to every role. The rest could not better it. */
  untilOpen<T>(places: Iterable<T>, waysThrough: (place: T) => Ways): Ways {
    const isOpen = (way: Formula): boolean =>
      isPossible(way) && !hasPermissions(way) && this.memos.aside(() => this.state.resolveWays([way])) === TRUE;
    const ways: Ways = [];
    let unjudged: Ways = [];
    for (const place of places) {
      if (this.search.goal !== "effects" && unjudged.some(isOpen)) break;
      unjudged = waysThrough(place);
      for (const way of unjudged) ways.push(way);
    }
    return merged(ways);
  }

  /** Runs `body` in each call that reaches a node, starting from a frame around it. */
  at(node: Node, from: Frame, body: (frame: Frame) => Ways): Ways {
    const fn = functionAround(node);
    const running = from.running(fn);
    if (!running && !this.wantsWays) return body(from.of(fn));
    if (!running) return this.at(fn!, from, (outer) => this.inCalls(fn!, outer, (called) => this.at(node, called, body)));
    const ways = body(running);
    return this.leadOn(ways) ? under((this.search.goal === "writes" ? this.pathToWrite : pathTo)(node, running), ways) : ways;
  }

  /** Runs `body` in the frame of each call of a function. One that nothing is seen to call may be called from anywhere. */
  eachCall(fn: FunctionNode, outer: Frame, id: string, body: (frame: Frame) => Ways): Ways {
    let isCalled = false;
    // A handler does the same for the same arguments, and a chain of handlers multiplies its calls.
    const byArguments = outer.fn && this.search.goal !== "ui" ? new Map<string, Ways>() : undefined;
    const enter = (call: Call): Ways => {
      isCalled = true;
      const key = byArguments && !call.given ? `${call.args?.map((arg) => this.evaluator.keyOf(arg))}` : undefined;
      const known = key === undefined ? undefined : byArguments!.get(key);
      if (known) return known;
      const called = this.frameOf(call, fn, outer);
      const ways = body(called);
      if (key !== undefined && !this.returning.has(called)) byArguments!.set(key, ways);
      return ways;
    };
    const ways = follow(fn, outer, [{ kind: "call", id: `${id} ${outer.id} ${fn.start}`, fn, enter }], this);
    // A search ends before a call that is shut to its audience, and one for effects at an event. Those are calls all the same.
    const isCutShort = (way: Formula): boolean => this.search.goal === "effects" || (isPossible(way) && !this.leadOn([way]));
    return isCalled || ways.some(isCutShort) ? ways : enter({ from: outer });
  }

  setOnward(frame: Frame, onward: Onward): void {
    this.onward.set(frame, onward);
  }

  /** Where the result of a call goes. */
  returned(frame: Frame, path: Path): Ways {
    this.returning.add(frame);
    const [onward, { site }] = [this.onward.get(frame), frame];
    // Each `return` of a function hands on the same path, and a chain of such functions would multiply them.
    const key = (): string => `returned ${frame.id} ${remember(this.search.paths, path, () => this.evaluator.nextId())}`;
    if (onward) return this.memos.get(key(), () => onward(path));
    if (site?.node.type === "CallExpression")
      return this.memos.get(key(), () => returnedFromCall(site.node as ast.CallExpression, site.frame, path, this));
    if (!frame.isGeneric || (path === ITSELF && !mayBeCalledPlainly(frame))) return this.escape(path, frame);
    const id = `result ${signatureOf(path)}`;
    const fromEach = (): Ways => this.eachCall(frame.fn!, frame.outer!, id, (called) => this.returned(called, path));
    if (path !== ITSELF) return this.once(`${id} ${frame.id}`, fromEach, () => NEVER);
    return this.memos.leastFixpoint(`${id} ${frame.id}`, NEVER, () => this.apart("ui", fromEach));
  }

  /** The value goes where we cannot see: its UI counts as shown, and its function as called with anything. */
  escape(path: Path, frame: Frame, given?: () => Value[]): Ways {
    const last = path.at(-1);
    const ways =
      last?.kind === "call" ? last.enter({ from: frame, given }) : last?.kind === "target" ? last.enter(undefined, frame) : ARRIVED;
    if (!path.length || !ways.some(isPossible) || !(isUi(path) || (last?.kind === "call" && this.search.goal === "ui"))) return ways;
    const known = fromPlugins(frame, (plugin: Plugin) => plugin.flow?.escaping?.(path, frame, this));
    return known ? within(known, ways) : under(allOf(guardsBeside(path, frame, this)), ways);
  }

  /**
   * A top-level function is first evaluated once for all its calls. Only where that leaves a question about its arguments
   * is it evaluated for each. Past a limit, each such question is put to the calls on its own.
   */
  private inCalls(fn: FunctionNode, outer: Frame, body: (frame: Frame) => Ways): Ways {
    // An effect is judged where it runs, wherever that is rendered.
    const isEffect = this.search.goal === "effects" && !outer.fn && !mayBeCalledPlainly(outer.anyCall(fn));
    const inGeneral = (ways = body(outer.anyCall(fn))): Ways =>
      this.leadOn(ways) && !isEffect ? under(this.summaryOf(fn, outer).when, ways) : ways;
    const oneByOne = (): Ways => this.once(`calls ${outer.id} ${fn.start}`, () => this.eachCall(fn, outer, "call", body), inGeneral);
    if (outer.fn || outer.round) return (this.search.goal !== "ui" && this.inHandler(fn, outer, body)) || oneByOne();
    const ways = body(outer.anyCall(fn));
    if (!this.leadOn(ways) || isEffect || this.separateCalls > LIMITS.separateCalls) return inGeneral(ways);
    if (this.audience && this.search.goal === "ui" && this.relevance.reaches(fn, outer.module)) {
      const resolved = [this.state.resolveOwn(ways)];
      if (!this.leadOn(resolved)) return resolved;
    }
    return asksAboutArguments(ways, outer.anyCall(fn), this, (part) => summaries.has(part)) || !this.summaryOf(fn, outer).isShownAtOnce
      ? oneByOne()
      : inGeneral(ways);
  }

  /** Each question about some state meets the same handlers. Unless what one writes turns on its arguments, its calls are found once. */
  private inHandler(fn: FunctionNode, outer: Frame, body: (frame: Frame) => Ways): Ways | undefined {
    const { goal } = this.search;
    const find = (): Ways => this.apart(goal, () => this.eachCall(fn, outer, "call", () => ARRIVED));
    const calls = (): Ways => this.memos.leastFixpoint(`calls ${goal} ${outer.id} ${fn.start} ${fn.end}`, NEVER, find);
    if (goal === "effects" && !calls().some(isPossible)) return NEVER;
    const ways = body(outer.anyCall(fn));
    if (ways.length && !this.leadOn(ways)) return ways;
    if (outer.anyCall(fn).lacksArguments) return undefined;
    return ways.length ? within(calls(), ways) : ways;
  }

  private summaryOf(fn: FunctionNode, outer: Frame): Summary {
    const summarize = (): Summary => {
      let isShownAtOnce = true;
      const ways = this.eachCall(fn, outer, "summary", (called) => {
        isShownAtOnce &&= !this.onward.has(called) && called.site?.node.type !== "CallExpression";
        return ARRIVED;
      });
      const when = bestOf(ways);
      if (!outer.fn) summaries.add(when);
      return { when, isShownAtOnce };
    };
    // A function that only calls itself is called from somewhere that we do not see.
    const entered = (summary: Summary): Summary => (summary.when === FALSE ? { ...summary, when: TRUE } : summary);
    const goal = outer.fn ? this.search.goal : "ui";
    const key = `summary ${goal} ${outer.id} ${fn.start} ${fn.end}`;
    return this.memos.leastFixpoint(key, { when: FALSE, isShownAtOnce: true }, () => this.apart(goal, summarize), { finish: entered });
  }

  private frameOf({ args, given, from, site, onward }: Call, fn: FunctionNode, outer: Frame): Frame {
    if (site?.type === "JSXElement" && !outer.fn) this.separateCalls++;
    if (site && args) return from.callAt(site, { node: fn, frame: outer }, args);
    const make = (): Frame => outer.call(fn, args, from, { given });
    const called = args || given || onward ? make() : this.memo(from, fn, `escaped ${outer.id}`, make);
    if (onward) this.onward.set(called, onward);
    return called;
  }
}

/** Components go by capitals. One that another file calls as a function is found out when its calls are summed up. */
function mayBeCalledPlainly({ fn, module }: Frame): boolean {
  const name = nameOfFunction(fn!) ?? "";
  return !/^([A-Z][\w$]*|default|render)$/.test(name) || module.named(name).some(isCallee);
}

/** The formulas of summaries, which hold no question about any caller's arguments. */
const summaries = new WeakSet<Formula>();
