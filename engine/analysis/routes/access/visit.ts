import type { Source } from "../../../policy/config/types.ts";
import { hasPermissions, not } from "../../../logic/formula.ts";
import { remember, rememberOrAssume } from "../../../base/memo.ts";
import { type ast, lastName, memberName, type Node, unwrap } from "../../../syntax/ast.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { argumentsOf, globalName } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { Evaluator, type Semantics } from "../../../eval/evaluator.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, literal, mapChoices, type Plain, type Value } from "../../../eval/value.ts";
import type { App } from "../../router.ts";
import { call, caught, followed, run } from "../request/calls.ts";
import type { Checks } from "../checks.ts";
import { globalValue } from "../request/globals.ts";
import { serverCheckRun } from "../request/server-checks.ts";
import { importedValue, methodRun } from "../request/packages.ts";
import { type CallSite, data, doubted, doubtOf, modelIn, type Run, type Visit } from "../models.ts";
import { awaiting, promised, rejectionsOf, withCauses } from "../request/promises.ts";
import { callOnHref } from "../request/request.ts";
import { anyStop, refusal, type Stop, under } from "../stops.ts";
import { effectsOfUnread, scopedRun } from "./unread-calls.ts";
import { callOnCredential, credentialsIn, holdsModel, ifSignedIn, sessionOrNull, signsInWith } from "../request/visitor.ts";
import { findsVisitor } from "../request/words.ts";
import { publicPath } from "../request/public-names.ts";
import { callPromiseFunction } from "../../../eval/promises.ts";
import { activePartsOf, usesGiven } from "../request/running-code.ts";

export interface VisitOptions {
  app: App;
  checks: Checks;
  mayHave: Visit["mayHave"];
  catalogs: Source[];
  reading: Reading;
  verified: Visit["verified"];
  path?: Visit["path"];
  isPage?: boolean;
  compared?: Semantics["compared"];
}

/** An evaluator that knows Next.js, sessions and what a call may throw. */
export class NextVisit implements Visit {
  readonly basePath: string;
  readonly checks: Checks;
  readonly verified: Set<string>;
  readonly path: () => string | undefined;
  readonly mayHave: Visit["mayHave"];
  readonly caughtRefusals: Stop[] = [];
  readonly evaluator: Evaluator;
  private readonly isPage: boolean;
  private readonly runs = new Map<Frame, Map<Node, { run?: Run }>>();
  private readonly stops = { thrown: new Map<Frame, Map<Node, Stop[]>>(), sent: new Map<Frame, Map<Node, Stop[]>>() };

  constructor({ app, checks, mayHave, catalogs, reading, verified, path, isPage = false, compared }: VisitOptions) {
    this.basePath = app.basePath;
    this.checks = checks;
    this.isPage = isPage;
    this.mayHave = mayHave;
    this.verified = verified;
    this.path = path ?? ((): undefined => undefined);
    this.evaluator = new Evaluator(reading, catalogs, {
      compared,
      call: (node, frame) => this.runOf(node, frame)?.value,
      returns: (node, frame) => not(anyStop(this.stopsAt(node, frame, "thrown"))),
      resolves: (node, frame) => not(anyStop(this.stopsAt(node, frame, "thrown"))),
      made: (node, frame) => {
        const type = modelIn(evaluate(node.callee, frame));
        return type?.behaviour && run(type, argumentsOf(node, frame), this.site(node, frame)).value;
      },
      named: (node, frame, value) => this.named(node, frame, value),
      doubts: (value, other) => doubtOf(value) ?? checks.doubts(value, other),
      isIrrelevant: ({ node, frame }) => !frame.fn && !this.mayHave("knowsVisitor", node, frame.module),
      outside: (wanted, at) => importedValue(wanted, at, reading.plugins),
      isInstance: (value, type) =>
        modelIn(type)?.type === "response class" && value.kind !== "unknown" ? !!modelIn(value)?.reply : undefined,
      // A try block that tests the visitor is read for those tests; an outage in it is no guard.
      isFullyRead: ({ exits }) => exits.some((exit) => hasPermissions(exit.when)),
    });
  }

  site(node: Node, frame: Frame): CallSite {
    return { visit: this, frame, at: frame.module.place(node) };
  }

  /** What a call does, or undefined when the evaluator's own rules cover it. */
  runOf(node: ast.CallExpression, frame: Frame): Run | undefined {
    const known = remember(this.runs, frame, () => new Map<Node, { run?: Run }>());
    // A call may be asked about while its arguments are being read, through a variable that changes later.
    const find = (): { run?: Run } => ({ run: this.checkRun(node, frame) ?? this.promiseRun(node, frame) ?? this.callRun(node, frame) });
    return rememberOrAssume<Node, { run?: Run }>(known, node, () => ({}), find).run;
  }

  stopsAt(node: ast.CallExpression | ast.AwaitExpression, frame: Frame, way: "thrown" | "sent"): Stop[] {
    const known = remember(this.stops[way], frame, () => new Map<Node, Stop[]>());
    const effects = (): Omit<Run, "value"> =>
      node.type === "AwaitExpression"
        ? awaiting({ value: evaluate(node.argument, frame) }, frame)
        : this.isIdle(node, frame)
          ? {}
          : (this.runOf(node, frame) ?? effectsOfUnread(node, this.site(node, frame)));
    return rememberOrAssume(
      known,
      node,
      () => [],
      () => effects()[way]?.() ?? [],
    );
  }

  /** A component makes many calls, and few can turn a visitor away. Passing over the rest leaves their arguments unread too. */
  private isIdle(node: ast.CallExpression, frame: Frame): boolean {
    const isSynchronous = (inner: Frame | undefined): boolean => !inner || (!inner.fn?.async && isSynchronous(inner.invoker));
    if (!this.isPage || !isSynchronous(frame)) return false;
    const mayAct = (value: Value): boolean => branchesOf(value).some((branch) => branch.kind === "function" || modelIn(branch));
    const acts = (part: Node): boolean =>
      this.mayHave("leaves", part, frame.module) || this.mayHave("throws", part, frame.module) || usesGiven(part, frame, mayAct);
    return !activePartsOf(node).some(acts);
  }

  private named(node: Node, frame: Frame, value: Value): Value {
    // A cookie is an object with a value, and was the value itself before Next.js 13. One credential stands for both.
    if (node.type === "MemberExpression" && memberName(node) === "value") {
      const holder = evaluate(node.object, frame);
      if (branchesOf(holder).some((branch) => "credential" in branch)) return holder;
    }
    if (value.kind === "unknown" && node.type === "Identifier" && value.key === node.name) return globalValue(node.name, value.at) ?? value;
    const meant = this.checks.named(node, frame, value);
    return meant.kind === "role" && value.kind !== "role" ? ifSignedIn(meant, literal(undefined, meant.at)) : meant;
  }

  private throwingCheck(node: ast.CallExpression, frame: Frame): Omit<Run, "value"> | undefined {
    const returns = this.checks.returns(node, frame);
    return returns && { thrown: () => [refusal({ kind: "throw" }, frame.module.place(node), not(returns))] };
  }

  private checkRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const gate = this.checks.gateOfCall(node, frame);
    if (gate?.check.model?.server) return serverCheckRun(gate, this.site(node, frame));
    const value = this.checks.call(node, frame);
    return value && { value, ...this.throwingCheck(node, frame) };
  }

  /** A callback may answer the request, or throw a redirect, which the evaluator's own promises would not carry along. */
  private promiseRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const [items] = globalName(callee) === "Promise.all" ? argumentsOf(node, frame) : [];
    if (items?.kind === "list") {
      const all = callPromiseFunction("Promise.all", items, frame.module.place(node), frame)!;
      return { value: withCauses(all, () => items.items.flatMap(({ value, when }) => under(when, rejectionsOf(value, frame)))) };
    }
    const method = memberName(callee);
    if ((method !== "then" && method !== "catch") || !node.arguments.length) return undefined;
    const promise = unwrap((callee as ast.StaticMemberExpression).object);
    const thrown = (): Stop[] => (promise.type === "CallExpression" ? this.stopsAt(promise, frame, "thrown") : []);
    const first = awaiting({ value: evaluate(promise, frame), thrown }, frame);
    const site = this.site(node, frame);
    const [callback, rescue] = argumentsOf(node, frame);
    const failed = (handler: Value): Run => run(handler, [data("error", site.at)], site);
    if (method === "catch") return promised(caught(first, failed(callback!)), site);
    const whole = followed(first, run(callback!, [first.value], site));
    return promised(rescue ? caught(whole, failed(rescue)) : whole, site);
  }

  private callRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const name = lastName(callee) ?? "";
    const site = this.site(node, frame);
    const args = (): Value[] => argumentsOf(node, frame);
    if (callee.type === "MemberExpression" && /^(startsWith|includes|split|replace|slice|substring|trim|toString)$/.test(name)) {
      const receiver = evaluate(callee.object, frame);
      const onText = (text: Plain): Value | undefined =>
        name === "toString" && modelIn(text)?.type === "url"
          ? text
          : (callOnCredential(text, name, args()) ?? callOnHref(text, name, args(), site));
      if (branchesOf(receiver).some(onText))
        return {
          value: mapChoices(
            receiver,
            (text) => onText(text) ?? (text.kind === "literal" ? text : this.evaluator.derived(name, [text], site.at)),
          ),
        };
    }
    const target = evaluate(callee, frame);
    if (branchesOf(target).some((branch) => branch.kind === "function" || modelIn(branch)?.behaviour)) return call(target, args(), site);
    const path = publicPath(callee, frame);
    return scopedRun(path, args, site) ?? this.sessionRun(path, args, site);
  }

  /** `getUser()` and `getUser(request)` ask for the visitor; `getUser(id)` may ask for anyone. */
  private isAskedOfVisitor(args: Value[], site: CallSite): boolean {
    return (
      !args.length ||
      args.some(
        (arg) =>
          holdsModel(arg, "request") || branchesOf(arg).some((text) => "credential" in text && signsInWith(credentialsIn(text), site)),
      )
    );
  }

  /** A package's function whose name says that it finds the signed-in user. */
  private sessionRun(path: string[], args: () => Value[], site: CallSite): Run | undefined {
    const name = path.at(-1) ?? "";
    const known = methodRun(path, args, site);
    if (known || !findsVisitor(name) || !this.isAskedOfVisitor(args(), site)) return known;
    if (!name.startsWith("use")) return { value: sessionOrNull(site) };
    return { value: doubted(`${name}()`, `\`${name}\` cannot be read, and may tell who the visitor is`, site.at) };
  }
}
