import { Bystanders } from "../guards/bystanders.ts";
import { ALWAYS, Decisions, NEVER } from "../../logic/decisions.ts";
import { allOf, anyOf, constant, FALSE, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import { checkSemantics } from "../guards/semantics.ts";
import { returnsOf } from "../guards/throws.ts";
import { areWide, bestOf } from "../../logic/ways.ts";
import { limitOf, LimitError, LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { functionAround, type FunctionNode, nameOfFunction, type Node } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { pathTo } from "../../eval/paths.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { memberAt } from "../../eval/objects.ts";
import { list, type Parameter, type Value } from "../../eval/value.ts";
import { offeredAs } from "../../plugins/vue/shared.ts";
import { Carrying } from "./carrying.ts";
import { providedTo } from "./contexts.ts";
import { follow } from "./follow.ts";
import { Assumption, Memos } from "./memos.ts";
import { type Arrival, type CallStep, callStepOf, isPossible, merged, type Path, under } from "./path.ts";
import { siblingGuards } from "./visibility.ts";

/** `project`: every render site. `file`: those in the element's own file. `local`: none. */
export type Reach = "project" | "file" | "local";

/** What becomes of the value that a call returns. */
type Onward = (path: Path) => Arrival[];

/** With more calls than this, a function is evaluated once for all of them, and a check among its arguments gives `depends`. */
const MAX_SEPARATE_CALLS = 64;

/** An argument, a prop, and two keys within it. A check anywhere beneath counts for all that is there. */
const MAX_FED_PATH = 4;

/**
 * Follows UI from where it is written to where it is shown: through variables, objects, lists, props, returns and imports.
 * A function is followed the same way, to find its calls; each call gets a frame with its own arguments.
 */
export class Flow {
  readonly project: Project;
  readonly reach: Reach;
  readonly evaluator: Evaluator;
  /** The functions that an argument is being followed into. */
  readonly entering: FunctionNode[] = [];
  readonly carrying: Carrying;
  readonly visiting = new Set<string>();
  private readonly onward = new Map<Frame, Onward>();
  private readonly joined = new Map<Frame, Arrival[]>();
  private readonly memos = new Memos();
  private readonly mergedCalls = new WeakMap<Arrival[], Arrival[]>();
  /** For each function whose calls are being looked for: what a call from within it counts as. */
  private readonly open = new Map<string, { calls: Arrival[]; grounds: Assumption[] }>();
  private readonly askedIfFed = new Map<string, boolean>();
  private sites = 0;

  constructor(
    project: Project,
    reach: Reach,
    narrowing: Pick<Semantics, "follows" | "isPlain"> = {},
    reading = new Reading(project.modules),
  ) {
    this.project = project;
    this.reach = reach;
    this.carrying = new Carrying(project);
    project.index.complete();
    const checks = checkSemantics(project);
    const bystanders = new Bystanders(project, reading);
    this.evaluator = new Evaluator(
      reading,
      project.config.sets.flatMap((set) => set.catalog),
      {
        ...checks,
        returns: (node, frame) => checks.returns(node, frame) ?? returnsOf(node, frame, project),
        isFed: (parameter) => this.isFed(parameter),
        provided: (context) => providedTo(context, this),
        shared: (channel, name) => (reach === "file" ? [] : offeredAs(channel, name, project, this.evaluator)),
        isBystander: (module) => bystanders.has(module),
        narrowsData: true,
        ...narrowing,
      },
    );
  }

  /** Starts the limits again, for the next element. */
  begin(): void {
    this.evaluator.resetSteps();
    this.sites = 0;
  }

  countSite(): void {
    if (++this.sites > LIMITS.renderSites) throw new LimitError("renderSites", "render sites");
  }

  memo<T>(frame: Frame, node: Node, topic: string, make: () => T): T {
    return this.memos.get(`${frame.id} ${node.start} ${node.end} ${topic}`, make);
  }

  /**
   * Runs `body` in each call that reaches a node, starting from a frame around it. The calls of the element's own
   * component stay apart; above it, those that pass no permissions are merged, or their number would multiply.
   */
  at(node: Node, from: Frame, body: (frame: Frame) => Arrival[], isOwn = false): Arrival[] {
    const fn = functionAround(node);
    const running = from.running(fn);
    if (running) return under(pathTo(node, running), body(running));
    const inCalls = (outer: Frame): Arrival[] =>
      this.callsOf(fn!, outer, isOwn).flatMap((call) => under(call.when, this.at(node, call.frame!, body, isOwn)));
    return merged(this.at(fn!, from, inCalls, isOwn));
  }

  /** Makes the frame of one call. Without `onward`, what it returns is shown. */
  call({ fn, frame }: CallStep, args: Value[] | undefined, when: Formula, onward?: Onward): Arrival {
    const called = frame.call(fn, args);
    if (onward) this.onward.set(called, onward);
    return { when, frame: called };
  }

  setOnward(frame: Frame, onward: Onward): void {
    this.onward.set(frame, onward);
  }

  /** Whether nothing more stands between this arrival and the page. */
  isShownAtOnce({ frame }: Arrival): boolean {
    return !frame || !this.onward.has(frame);
  }

  returned(frame: Frame, path: Path): Arrival[] {
    return this.onward.get(frame)?.(path) ?? this.escape(path, frame);
  }

  /** The value goes where we cannot see, so its UI counts as shown and its function as called with anything. */
  escape(path: Path, frame: Frame, when = TRUE): Arrival[] {
    const step = callStepOf(path);
    const guard = allOf([when, ...siblingGuards(path, frame)]);
    return [step ? this.call(step, undefined, guard) : { when: guard }];
  }

  private callsOf(fn: FunctionNode, outer: Frame, isOwn: boolean): Arrival[] {
    const all = this.allCallsOf(fn, outer);
    if (all.length < 2 || (isOwn && all.length <= MAX_SEPARATE_CALLS)) return all;
    return remember(this.mergedCalls, all, () => {
      const apart = new Set(all.length > MAX_SEPARATE_CALLS ? [] : all.filter(({ frame }) => this.carrying.isWorthSeparating(frame!)));
      const rest = all.filter((call) => !apart.has(call));
      return [...apart, ...(rest.length > 1 ? [this.join(rest, fn, outer)] : rest)];
    });
  }

  private join(calls: Arrival[], fn: FunctionNode, outer: Frame): Arrival {
    const onward: Onward = (path) => merged(calls.flatMap((call) => under(call.when, this.returned(call.frame!, path))));
    const when = simplified(
      calls.filter(isPossible).map((call) => call.when),
      fn,
      outer,
    );
    const one = this.call(
      { kind: "call", fn, frame: outer },
      undefined,
      when,
      calls.every((call) => this.isShownAtOnce(call)) ? undefined : onward,
    );
    this.joined.set(one.frame!, calls);
    return one;
  }

  private allCallsOf(fn: FunctionNode, outer: Frame): Arrival[] {
    const key = `${outer.id} ${fn.start} ${fn.end}`;
    const recursion = this.open.get(key);
    if (recursion) {
      this.memos.restOn(recursion.grounds);
      return recursion.calls;
    }
    return this.memo(outer, fn, "calls", () => {
      const step: CallStep = { kind: "call", fn, frame: outer };
      const assumption = new Assumption();
      const find = (): Arrival[] => {
        const found = follow(fn, outer, [step], this);
        return found.some(isPossible) ? found.filter(isPossible) : found;
      };
      this.open.set(key, { calls: [this.call(step, undefined, FALSE)], grounds: [assumption] });
      try {
        const outside = find();
        if (!assumption.isUsed) return outside.length ? outside : this.escape([step], outer);
        // The first round left out the calls from within. They happen only once one from outside has.
        this.memos.takeBack(assumption);
        const isEntered = outside.some(isPossible);
        const entries = isEntered ? outside : this.escape([step], outer);
        const entered = this.join(entries, fn, outer);
        this.open.set(key, { calls: [entered], grounds: [assumption, ...this.memos.groundsSoFar()] });
        const all = find();
        this.joined.set(entered.frame!, [...entries, ...all]);
        return isEntered ? all : [...entries, ...all];
      } catch (error) {
        this.memos.takeBack(assumption);
        throw error;
      } finally {
        this.open.delete(key);
      }
    });
  }

  /** A component that renders itself passes parts of its props to itself, so each part is asked about once in one search. */
  private isFed({ frame, path: whole }: Parameter): boolean {
    const path = whole.slice(0, MAX_FED_PATH);
    const key = `${frame.id} ${path}`;
    const isOutermost = !this.askedIfFed.size;
    if (this.askedIfFed.has(key)) return this.askedIfFed.get(key)!;
    this.askedIfFed.set(key, false);
    try {
      const isFed = this.isFedByCalls(frame, path);
      this.askedIfFed.set(key, isFed);
      return isFed;
    } finally {
      if (isOutermost) this.askedIfFed.clear();
    }
  }

  private isFedByCalls(frame: Frame, path: string[]): boolean {
    // A provider is evaluated for any call, and may yet be given a check.
    const isComponent = this.reach === "project" && !frame.outer?.fn && /^[A-Z]/.test(nameOfFunction(frame.fn!) ?? "");
    const calls =
      this.joined.get(frame) ?? (isComponent && frame.outer!.anyCall(frame.fn!) === frame ? this.allCallsOf(frame.fn!, frame.outer!) : []);
    return calls.some(({ frame: call }) => {
      const given = call!.args && list(call!.args, frame.module.place(frame.fn!));
      const value = given && (path[0] === "*" ? given : memberAt(given, path, call!));
      return !!value && permissionsIn(value, call!).length > 0;
    });
  }
}

/** Conditions without permissions matter only as a whole, and would otherwise grow with the app. */
function simplified(ways: Formula[], fn: FunctionNode, frame: Frame): Formula {
  const at = frame.module.place(fn.id ?? { start: fn.start, end: fn.start });
  if (areWide(ways)) return bestOf(ways, at);
  const when = anyOf(ways);
  if (when.kind === "constant" || hasPermissions(when)) return when;
  try {
    const decision = new Decisions().of(when);
    if (decision === ALWAYS || decision === NEVER) return constant(decision === ALWAYS);
  } catch (error) {
    limitOf(error);
  }
  return { kind: "other", key: `${frame.id} calls ${fn.start}`, at };
}
