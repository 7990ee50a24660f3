import type { Audience } from "../../logic/audience.ts";
import { allOf, type Formula, hasPermissions, TRUE, unresolved } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { LimitError, LIMITS } from "../../base/limits.ts";
import type { Recorder } from "../../base/store.ts";
import type { Project } from "../../project/project.ts";
import { type Relevance, relevanceOf } from "../../project/relevance.ts";
import { functionAround, type FunctionNode, type Node } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import type { Value } from "../../eval/value.ts";
import { checkSemantics } from "../guards/semantics.ts";
import { exitSemantics } from "../guards/throws.ts";
import type { Plugin } from "../plugin.ts";
import { FunctionCalls } from "./function-calls.ts";
import { Memos } from "./memos.ts";
import { guardsBeside } from "./packages.ts";
import { ARRIVED, isPossible, isUi, merged, type Path, under, type Ways, within } from "./path.ts";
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
  /** A number for each path that has been returned. */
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
  readonly calls = new FunctionCalls(this);
  readonly state = new StateResolver(this);
  search = searchFor("ui");
  /** When a node on the way to a write runs, given that its function is called. */
  pathToWrite = pathTo;
  readonly audience: Audience | undefined;
  private sites = 0;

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
    this.sites = 0;
    this.calls.begin();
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
    if (!running) return this.at(fn!, from, (outer) => this.calls.within(fn!, outer, (called) => this.at(node, called, body)));
    const ways = body(running);
    return this.leadOn(ways) ? under((this.search.goal === "writes" ? this.pathToWrite : pathTo)(node, running), ways) : ways;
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
}
