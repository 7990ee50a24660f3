import { LimitError, LIMITS } from "../../../base/limits.ts";
import { once, remember } from "../../../base/memo.ts";
import { argumentsOf } from "../../../eval/calls.ts";
import { type Cell, messageOf, type Query, queryOf } from "../../../eval/cells.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { type Evaluator, unknownAt } from "../../../eval/evaluator.ts";
import type { Frame } from "../../../eval/frame.ts";
import type { FunctionValue, Plain, Value } from "../../../eval/value.ts";
import { type Formula, hasPermissions, isWays, replacePermissions, TRUE, withAtoms } from "../../../logic/formula.ts";
import type { Project } from "../../../project/project.ts";
import { type ast, lastName, type Node } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { inRange, nodeAt } from "../../../syntax/ranges.ts";
import { mayNeverReturn } from "../../../eval/plugin.ts";
import { Flow } from "../../flow/flow.ts";
import { type CallSite, type Effects, type Run, sentIn, thrownIn } from "../models.ts";
import { methodRun } from "../request/packages.ts";
import { type Effect, RequestVisit } from "../request/visit.ts";
import { lost, SIGNED_IN, type Stop } from "../stops.ts";
import { rootOf } from "../request/acts.ts";
import { bindingOf, isSynchronous } from "../request/running-code.ts";
import { askersOf } from "./askers.ts";
import { Exits } from "./exits.ts";
import { DataTests } from "./data-tests.ts";
import { RelevantCalls } from "./relevant-calls.ts";
import { effectOfPackage, runOfPackage } from "./packages.ts";

const signedIn = (value: Value): Value => (value.kind === "choice" && value.when === SIGNED_IN ? signedIn(value.then) : value);

/** Reads what permission values reach, on the evaluator of elements' guards. The visitor is signed in, and all else is an other condition. */
export class PermitsVisit extends RequestVisit {
  readonly question = "permitted";
  readonly evaluator: Evaluator;
  readonly flow: Flow;
  protected readonly limit = "permittedSteps";
  private readonly exits: Exits;
  private readonly tests: DataTests;
  private readonly calls: RelevantCalls;
  private readonly weighedStops = new WeakMap<Stop, Stop>();

  constructor(project: Project) {
    super(project);
    const semantics = this.semantics();
    this.flow = new Flow(project, "local", {
      semantics: {
        ...semantics,
        isPlain: (node, frame) => !this.request.isSetUp && !this.isReachedOnPage(node, frame) && this.tests.has(node, frame),
        isIrrelevant: (fn) =>
          !this.request.isSetUp &&
          !this.calls.mayMatter(fn) &&
          !(this.request.kind === "page" && this.flow.relevance.reaches(fn.node, fn.frame.module)),
        made: (node, frame) => semantics.made!(node, frame) ?? (this.request.isSetUp ? undefined : this.irrelevantInstance(node, frame)),
      },
    });
    this.evaluator = this.flow.evaluator;
    this.calls = new RelevantCalls(askersOf(this.flow.relevance, project, this.evaluator.reading), this.checks);
    this.exits = new Exits(this.flow.relevance, project);
    this.tests = new DataTests(this.calls);
  }

  mayHave(effect: keyof Effects, node: Node, module: Module): boolean {
    if (effect !== "refuses") return this.calls.isReached(node, module);
    const top = this.evaluator.top(module);
    const tags = node.type === "JSXOpeningElement" ? [node] : inRange(module.elements, node).map(({ openingElement }) => openingElement);
    return this.exits.within(node, module, top) || tags.some(({ name }) => this.exits.behind(name, module, top));
  }

  /** What only a lack of permissions leads into, such as a helper that makes the refusal, is read as far as any irrelevant call is. */
  bounded(run: Run, fn: FunctionValue, called: Frame, { node, frame, at }: CallSite): Run {
    this.calls.follow(called);
    if (!node || this.calls.isRelevant(node, frame, fn)) return run;
    const attempt = <T>(work: () => T): T | undefined => this.evaluator.optionally(work, LIMITS.irrelevantSteps);
    const doubt = (): Stop[] => [lost(`this call is ${new LimitError("irrelevantSteps", "evaluation steps").message}`, at)];
    const value = once(() => attempt(() => run.value) ?? this.evaluator.derived("call", [fn], at));
    return {
      get value() {
        return value();
      },
      thrown: once(() => attempt(() => thrownIn(run)) ?? doubt()),
      sent: once(() => attempt(() => sentIn(run)) ?? doubt()),
    };
  }

  /** What a model cannot read of a request may stop anyone, but no role more than another. */
  override weighed(stops: Stop[]): Stop[] {
    const weigh = ({ when, ending, at }: Stop): Formula =>
      replacePermissions(when, (atom) => {
        if (atom.key === SIGNED_IN.key) return TRUE;
        return atom.kind === "unresolved" && ending.kind === "unknown" && atom.at === at ? { kind: "other", key: atom.key, at } : atom;
      });
    const isToWeigh = ({ when, ending }: Stop): boolean => hasPermissions(when) && ending.kind !== "throw";
    return stops.map((stop) => (isToWeigh(stop) ? remember(this.weighedStops, stop, () => ({ ...stop, when: weigh(stop) })) : stop));
  }

  /** Adds who can bring about the state that a guard tests, where a permission value may be stored in that. */
  withState(guard: Formula): Formula {
    const mayHoldPermission = ({ value, frame }: Query): boolean => {
      const read = value.kind === "unknown" ? value.read : undefined;
      if (read?.cell.isChannel) return this.isInUi(frame) || this.isStoredOnServer(read.cell);
      if (this.isInUi(frame)) return !!frame.fn && this.flow.relevance.reachesWithin(frame.fn, frame.module);
      return (
        !!read &&
        !read.replay &&
        !read.path.length &&
        !!frame.fn &&
        this.calls.isReached(frame.fn, frame.module) &&
        this.flow.relevance.reaches(value.at, value.at)
      );
    };
    const asked = withAtoms(guard, (atom) =>
      atom.kind === "other" && atom.query && !mayHoldPermission(queryOf(atom)!) ? { ...atom, query: undefined } : atom,
    );
    const resolved = this.flow.state.resolveWays([asked]);
    return isWays(resolved) ? resolved.parts[0]! : resolved;
  }

  /** As middleware does with `req.canEdit = …`. A field of that name in the UI is another. */
  private isStoredOnServer({ key }: Cell): boolean {
    const places = this.flow.relevance.storedAs(key);
    return places.some((at) => {
      const module = at.type !== "Property" && /\.[cm]?[jt]s$/.test(at.file) ? this.evaluator.reading.module(at.file) : undefined;
      const write = module && nodeAt(at, module);
      const target = write?.type === "AssignmentExpression" ? write.left : write?.type === "CallExpression" ? write.callee : undefined;
      return !!target && !!bindingOf(rootOf(target))?.owner && this.calls.isReached(write!, module!);
    });
  }

  protected override named(node: Node, frame: Frame, value: Value): Value {
    return signedIn(super.named(node, frame, value));
  }

  protected mayAct(node: ast.CallExpression | ast.AwaitExpression, frame: Frame): boolean {
    if (this.request.kind !== "page" || node.type === "AwaitExpression" || !isSynchronous(frame)) return this.calls.mayAct(node, frame);
    const isGiven = node.callee.type === "Identifier" && bindingOf(node.callee)?.kind === "parameter";
    return (
      isGiven ||
      mayNeverReturn(node.callee, frame) ||
      this.exits.within(node, frame.module, frame) ||
      (!!frame.site && this.calls.mayRefuse(node, frame))
    );
  }

  protected dataRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    if (!frame.fn || this.isReachedOnPage(node, frame) || !this.tests.isLoad(node, frame)) return undefined;
    // Its name may be a part of a role expression.
    return { value: { ...unknownAt(node, frame), names: [[`${lastName(node.callee) ?? ""}()`]], read: messageOf(node, frame) } };
  }

  /** In the UI a permission value also comes through contexts and stores, which no reference leads to. */
  private isReachedOnPage(node: Node, frame: Frame): boolean {
    return this.isInUi(frame) && this.flow.relevance.reachesWithin(node, frame.module);
  }

  /** What a page waits for runs on the server, as a handler does. */
  private isInUi(frame: Frame): boolean {
    return this.request.kind === "page" && isSynchronous(frame);
  }

  /** A service that has no checks is not worth putting together. */
  private irrelevantInstance(node: ast.NewExpression, frame: Frame): Value | undefined {
    const type = frame.fn && !this.calls.isReached(node, frame.module) ? evaluate(node.callee, frame) : undefined;
    const declared = type?.kind === "object" ? type.declared : undefined;
    const isIrrelevant = declared && !this.calls.isReached(declared.node, declared.frame.module) && !this.calls.isHandedMeans(node, frame);
    return isIrrelevant ? { ...unknownAt(node, frame), call: { node, frame }, isTruthy: true } : undefined;
  }

  protected follows(node: ast.CallExpression, frame: Frame, targets: Plain[]): boolean {
    return targets.some((fn) => fn.kind !== "function" || this.calls.isRelevant(node, frame, fn)) || this.calls.mayRefuse(node, frame);
  }

  protected effectOfUnread(node: ast.CallExpression, site: CallSite): Effect {
    return effectOfPackage(node, site, this.calls);
  }

  protected runOfUnread(node: ast.CallExpression, path: string[], site: CallSite): Run | undefined {
    return methodRun(path, () => argumentsOf(node, site.frame), site) ?? runOfPackage(node, path, site, this.calls);
  }
}
