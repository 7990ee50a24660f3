import { LimitError, LIMITS } from "../../../base/limits.ts";
import { remember, rememberOrAssume } from "../../../base/memo.ts";
import { argumentsOf, globalName, invoke } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame, Site } from "../../../eval/frame.ts";
import { type Evaluator, type Semantics, unknownAt } from "../../../eval/evaluator.ts";
import { mayNeverReturn, modelOf } from "../../../eval/plugin.ts";
import { branchesOf, type FunctionValue, mapChoices, type Plain, type Value } from "../../../eval/value.ts";
import { FALSE, hasPermissions, not, TRUE } from "../../../logic/formula.ts";
import type { Project } from "../../../project/project.ts";
import { type ast, isFunction, lastName, memberName, type Node, unwrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { type Checks, checksOf } from "../checks.ts";
import { type CallSite, type Effects, modelIn, type Question, type Request, type Run, type Visit } from "../models.ts";
import { anyStop, failure, refusal, type Stop, under } from "../stops.ts";
import { leavesOf } from "./acts.ts";
import { scopedRun } from "./callbacks.ts";
import { call, isCallable, run } from "./calls.ts";
import { checkedRole } from "./checked-roles.ts";
import { promiseOfCallbacks } from "./executors.ts";
import { partsOf } from "./function-parts.ts";
import { globalValue } from "./globals.ts";
import { ownMethodRun, promiseRun } from "./language.ts";
import { impliedValue, importedValue } from "./packages.ts";
import { awaiting } from "./promises.ts";
import { publicPath } from "./public-names.ts";
import { serverCheckRun } from "./server-checks.ts";

export type Effect = Omit<Run, "value">;
type Way = keyof Effect;

const neverRejecting = (value: Plain): Value =>
  value.kind === "unknown" && value.promise ? { ...value, promise: { ...value.promise, rejects: () => FALSE } } : value;

function givesRecord(fn: Plain): boolean {
  if (fn.kind !== "function" || fn.node.async || !fn.node.body) return false;
  const results = fn.node.body.type === "BlockStatement" ? partsOf(fn.node).returns.map(({ argument }) => argument) : [fn.node.body];
  return results.length === 1 && !!results[0] && unwrap(results[0]).type === "ObjectExpression";
}

/** The call of a check that gave a value while a server was set up. It stands as middleware, or as a decorator. */
export const askedBy = (value: Value): Site<ast.CallExpression> | undefined => (value as { asked?: Site<ast.CallExpression> }).asked;

/** Gives the evaluator the models of a request, and tells from its exits and promises what the visitor gets. */
export abstract class RequestVisit implements Visit {
  abstract readonly question: Question;
  abstract readonly evaluator: Evaluator;
  readonly checks: Checks;
  request: Request = { kind: "endpoint", basePath: "", path: () => undefined };
  verified = new Set<string>();
  caughtRefusals: Stop[] = [];
  protected readonly project: Project;
  protected abstract readonly limit: keyof typeof LIMITS;
  private workBefore = 0;
  private readonly runs = new WeakMap<Frame, Map<Node, { run?: Run }>>();
  private readonly stops = { thrown: new WeakMap<Frame, Map<Node, Stop[]>>(), sent: new WeakMap<Frame, Map<Node, Stop[]>>() };

  constructor(project: Project) {
    this.project = project;
    this.checks = checksOf(project);
  }

  abstract mayHave(effect: keyof Effects, node: Node, module: Module): boolean;
  abstract bounded(run: Run, fn: FunctionValue, called: Frame, site: CallSite): Run;
  /** False for a call or an `await` that surely has no say in the question, which leaves its arguments unread too. */
  protected abstract mayAct(node: ast.CallExpression | ast.AwaitExpression, frame: Frame): boolean;
  /** For a call whose result has no say in the question, so that not even its callee is worth evaluating. */
  protected abstract dataRun(node: ast.CallExpression, frame: Frame): Run | undefined;
  /** Whether a call of these functions is run here. Otherwise the evaluator gives its value, and it has no effect. */
  protected abstract follows(node: ast.CallExpression, frame: Frame, targets: Plain[]): boolean;
  /** What a call into a package, or through a value that we lost, may do to the request. */
  protected abstract effectOfUnread(node: ast.CallExpression, site: CallSite): Effect;
  /** The value of such a call, where we know more of it than the evaluator does. */
  protected abstract runOfUnread(node: ast.CallExpression, path: string[], site: CallSite): Run | undefined;

  /** What the modules hold stays evaluated from one request to the next. */
  begin(request: Request, verified = new Set<string>()): void {
    this.request = request;
    this.verified = verified;
    this.caughtRefusals = [];
    this.workBefore = this.evaluator.work;
    this.evaluator.resetSteps();
  }

  site(node: Node, frame: Frame): CallSite {
    return { visit: this, frame, at: frame.module.place(node) };
  }

  stopsAt(node: ast.CallExpression | ast.AwaitExpression, frame: Frame, way: Way): Stop[] {
    if (this.request.isSetUp) return [];
    const known = remember(this.stops[way], frame, () => new Map<Node, Stop[]>());
    const effect = (): Effect => {
      this.countSteps();
      if (!this.mayAct(node, frame)) return {};
      if (node.type === "AwaitExpression") return awaiting({ value: evaluate(node.argument, frame) }, frame);
      return this.runOf(node, frame) ?? this.assertionOf(node, frame) ?? this.effectOfUnread(node, this.site(node, frame));
    };
    return rememberOrAssume(
      known,
      node,
      () => [],
      () => this.weighed(effect()[way]?.() ?? []),
    );
  }

  /** Unlike the evaluator's limit, it counts budgeted calls too. What is read once for many entry points may take longer. */
  private countSteps(): void {
    const { isListing, isSetUp, anyRoute, kind } = this.request;
    const own = kind === "middleware" && this.limit === "accessSteps" ? "middlewareSteps" : this.limit;
    const limit = isListing || isSetUp ? "evaluationSteps" : anyRoute ? "permittedSteps" : own;
    const { work, irrelevantDepth } = this.evaluator;
    if (!irrelevantDepth && work - this.workBefore > LIMITS[limit]) throw new LimitError(limit, "evaluation steps");
  }

  weighed(stops: Stop[]): Stop[] {
    return stops;
  }

  protected semantics(): Semantics {
    return {
      compared: (a, b) => this.request.compared?.(a, b),
      call: (node, frame) => this.runOf(node, frame)?.value,
      returns: (node, frame) => not(anyStop(this.stopsAt(node, frame, "thrown"))),
      resolves: (node, frame) => not(anyStop(this.stopsAt(node, frame, "thrown"))),
      made: (node, frame) => {
        if (globalName(node.callee) === "Promise")
          return this.request.kind === "page" ? undefined : promiseOfCallbacks(node, this.site(node, frame));
        const type = modelIn(evaluate(node.callee, frame));
        return type?.behaviour && run(type, argumentsOf(node, frame), this.site(node, frame)).value;
      },
      named: (node, frame, value) => this.named(node, frame, value),
      outside: (wanted, at) => importedValue(wanted, at, this.project.modules.plugins),
      isInstance: (value, type) =>
        modelIn(type)?.type === "response class" && value.kind !== "unknown" ? !!modelIn(value)?.reply : undefined,
      // A try block that tests the visitor is read for those tests; an outage in it is no guard.
      isFullyRead: ({ exits }) => exits.some((exit) => hasPermissions(exit.when)),
    };
  }

  protected named(node: Node, frame: Frame, value: Value): Value {
    // A cookie is an object with a value, and was the value itself before Next.js 13. One credential stands for both.
    if (node.type === "MemberExpression" && memberName(node) === "value") {
      const holder = evaluate(node.object, frame);
      if (branchesOf(holder).some((branch) => "credential" in branch)) return holder;
    }
    if (value.kind === "unknown" && node.type === "Identifier" && value.key === node.name) {
      const known = globalValue(node.name, value.at) ?? impliedValue(node.name, this.site(node, frame), this.project);
      if (known) return known;
    }
    return checkedRole(node, frame, this.project) ?? this.checks.named(node, frame, value);
  }

  /** What a call does, or undefined when the evaluator's own rules cover it. */
  private runOf(node: ast.CallExpression, frame: Frame): Run | undefined {
    this.countSteps();
    const known = remember(this.runs, frame, () => new Map<Node, { run?: Run }>());
    // A call may be asked about while its arguments are being read, through a variable that changes later.
    const find = (): { run?: Run } => ({
      run:
        this.checkRun(node, frame) ??
        (this.request.isSetUp ? undefined : this.dataRun(node, frame)) ??
        promiseRun(node, this.site(node, frame)) ??
        this.callRun(node, frame),
    });
    return rememberOrAssume<Node, { run?: Run }>(known, node, () => ({}), find).run;
  }

  /** For a package's function that a plugin knows to throw, such as `invariant`. */
  private assertionOf(node: ast.CallExpression, frame: Frame): Effect | undefined {
    const target = evaluate(node.callee, frame);
    if (target.kind !== "unknown" || !mayNeverReturn(target.origin?.path.findLast((name) => name !== "default") ?? node.callee, frame))
      return undefined;
    const returns = modelOf(target, node.callee, frame)?.returns?.(() => argumentsOf(node, frame), frame);
    return returns && { thrown: () => under(not(returns), [failure({ kind: "throw" }, frame.module.place(node))]) };
  }

  private checkRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const gate = this.checks.gateOfCall(node, frame);
    if (gate?.check.model?.server) return serverCheckRun(gate, this.site(node, frame));
    const value = this.checks.call(node, frame);
    if (this.request.isSetUp && (value?.kind === "unknown" || value?.kind === "choice"))
      return { value: Object.assign({ ...value }, { asked: { node, frame } }) };
    const returns = (value && this.checks.returns(node, frame)) ?? TRUE;
    return value && { value, thrown: () => under(not(returns), [refusal({ kind: "throw" }, frame.module.place(node))]) };
  }

  private callRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const site = this.site(node, frame);
    const args = (): Value[] => argumentsOf(node, frame);
    const ofMethod = callee.type === "MemberExpression" && ownMethodRun(callee, args, site);
    if (ofMethod) return ofMethod;
    const target = evaluate(callee, frame);
    const targets = branchesOf(target);
    if (targets.some(isCallable)) {
      const given = (): Value[] => (targets.every((each) => modelIn(each)?.ignoresArguments) ? [] : args());
      if (this.request.isSetUp || this.follows(node, frame, targets)) return call(target, given(), { ...site, node });
      // Only with constants can it give what we want to know, such as a token. The keys of a record are known whatever it is given.
      const isOfData =
        !!frame.fn &&
        this.request.kind !== "page" &&
        !(this.question === "permitted" && targets.every(givesRecord)) &&
        !node.arguments.flatMap(leavesOf).some(isFunction) &&
        node.arguments.flatMap(leavesOf).some((leaf) => branchesOf(evaluate(leaf, frame)).some(({ kind }) => kind === "unknown"));
      const value = isOfData
        ? { ...unknownAt(node, frame), names: [[`${lastName(callee) ?? ""}()`]] }
        : invoke(target, args(), site.at, frame, node);
      return { value: mapChoices(value, neverRejecting) };
    }
    const path = publicPath(callee, frame);
    return scopedRun(path, args, site) ?? this.runOfUnread(node, path, site);
  }
}
