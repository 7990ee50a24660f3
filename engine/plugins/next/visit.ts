import type { Source } from "../../policy/config/types.ts";
import { hasPermissions, not, unresolved } from "../../logic/formula.ts";
import { remember } from "../../base/memo.ts";
import { type ast, lastName, memberName, nameOfFunction, type Node, unwrap } from "../../syntax/ast.ts";
import type { Reading } from "../../syntax/modules.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, literal, mapChoices, type Plain, type Value } from "../../eval/value.ts";
import type { NextApp } from "./apps.ts";
import { caught, followed, run } from "./calls.ts";
import type { Checks } from "../../analysis/routes/checks.ts";
import { globalValue } from "./globals.ts";
import { serverCheckRun } from "./server-checks.ts";
import { importedValue, methodRun } from "./packages.ts";
import { type CallSite, data, doubted, doubtOf, model, modelIn, type Run, type Visit } from "../../analysis/routes/models.ts";
import { isDroppedPromise, isTestedPromise } from "./promises.ts";
import { callOnHref } from "./request.ts";
import { anyStop, refusal, type Stop, under } from "../../analysis/routes/stops.ts";
import { effectsOfUnread, scopedRun } from "./unread-calls.ts";
import { asSession, callOnCredential, credentialsIn, holdsModel, ifSignedIn, sessionOrNull, signsInWith } from "./visitor.ts";
import { findsVisitor, soundsLikeGuard, speaksOfVisitor } from "./words.ts";

export interface VisitOptions {
  app: NextApp;
  checks: Checks;
  catalogs: Source[];
  reading: Reading;
  verified: Visit["verified"];
  path?: Visit["path"];
  compared?: Semantics["compared"];
}

/** A component calls many hooks, and few can turn a visitor away. Passing over the rest keeps their code unread. */
function mayStop(node: ast.CallExpression, { fn, module }: Frame): boolean {
  if (!fn || fn.async || !/^(use[A-Z]|[A-Z][a-z])/.test(nameOfFunction(fn) ?? "")) return true;
  const name = lastName(node.callee) ?? "";
  if (/^use(Layout)?Effect$/.test(name)) return /\b(push|replace|redirect)\(/i.test(module.source(node));
  return /^(notFound|forbidden|push|replace)$|[rR]edirect/.test(name) || soundsLikeGuard(name) || speaksOfVisitor(name);
}

/** An evaluator that knows Next.js, sessions and what a call may throw. */
export class NextVisit implements Visit {
  readonly basePath: string;
  readonly checks: Checks;
  readonly verified: Set<string>;
  readonly path: () => string | undefined;
  readonly evaluator: Evaluator;
  private readonly runs = new Map<Frame, Map<Node, Run | undefined>>();
  private readonly stops = { thrown: new Map<Frame, Map<Node, Stop[]>>(), sent: new Map<Frame, Map<Node, Stop[]>>() };

  constructor({ app, checks, catalogs, reading, verified, path, compared }: VisitOptions) {
    this.basePath = app.basePath;
    this.checks = checks;
    this.verified = verified;
    this.path = path ?? ((): undefined => undefined);
    this.evaluator = new Evaluator(reading, catalogs, {
      compared,
      call: (node, frame) => (isTestedPromise(node, frame) ? model(frame.module.place(node)) : this.runOf(node, frame)?.value),
      returns: (node, frame) => not(anyStop(this.stopsAt(node, frame, "thrown"))),
      made: (node, frame) => {
        const type = modelIn(evaluate(node.callee, frame));
        return type?.behaviour && run(type, argumentsOf(node, frame), this.site(node, frame)).value;
      },
      named: (node, frame, value) => this.named(node, frame, value),
      doubts: (value, other) => doubtOf(value) ?? checks.doubts(value, other),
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
    const known = remember(this.runs, frame, () => new Map<Node, Run | undefined>());
    if (!known.has(node)) {
      // A call may be asked about while its arguments are being read, through a variable that changes later.
      known.set(node, undefined);
      known.set(node, this.checkRun(node, frame) ?? this.promiseRun(node, frame) ?? this.callRun(node, frame));
    }
    return known.get(node);
  }

  stopsAt(node: ast.CallExpression, frame: Frame, way: "thrown" | "sent"): Stop[] {
    const known = remember(this.stops[way], frame, () => new Map<Node, Stop[]>());
    if (!known.has(node)) {
      known.set(node, []);
      const effects = mayStop(node, frame)
        ? (this.runOf(node, frame) ?? effectsOfUnread(node, this.site(node, frame)))
        : this.throwingCheck(node, frame);
      const stops = effects?.[way]?.() ?? [];
      const isLoose = stops.length > 0 && way === "thrown" && isDroppedPromise(node, frame);
      known.set(node, isLoose ? under(unresolved("this call is not awaited", frame.module.place(node)), stops) : stops);
    }
    return known.get(node)!;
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

  private promiseRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const method = memberName(callee);
    if ((method !== "then" && method !== "catch") || !node.arguments.length) return undefined;
    const promise = unwrap((callee as ast.StaticMemberExpression).object);
    const value = evaluate(promise, frame);
    const stopsOf = (way: "thrown" | "sent") => (): Stop[] => (promise.type === "CallExpression" ? this.stopsAt(promise, frame, way) : []);
    const first = { value, thrown: stopsOf("thrown"), sent: stopsOf("sent") };
    const site = this.site(node, frame);
    const [callback, rescue] = argumentsOf(node, frame);
    const failed = (handler: Value): Run => run(handler, [data("error", site.at)], site);
    if (method === "catch") return caught(first, failed(callback!));
    const whole = followed(first, run(callback!, [value], site));
    return rescue ? caught(whole, failed(rescue)) : whole;
  }

  private callRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const name = lastName(callee) ?? "";
    const site = this.site(node, frame);
    const args = (): Value[] => argumentsOf(node, frame);
    if (callee.type === "MemberExpression" && /^(startsWith|includes|split|replace|slice|substring|trim|toString)$/.test(name)) {
      const receiver = evaluate(callee.object, frame);
      const call = (text: Plain): Value | undefined =>
        name === "toString" && modelIn(text)?.type === "url"
          ? text
          : (callOnCredential(text, name, args()) ?? callOnHref(text, name, args(), site));
      if (branchesOf(receiver).some(call))
        return {
          value: mapChoices(
            receiver,
            (text) => call(text) ?? (text.kind === "literal" ? text : this.evaluator.derived(name, [text], site.at)),
          ),
        };
    }
    const target = evaluate(callee, frame);
    if (!branchesOf(target).some((branch) => branch.kind === "function" || modelIn(branch)?.behaviour))
      return scopedRun(callee, args, site) ?? this.sessionRun(callee, name, args, site);
    const result = run(target, args(), site);
    if (target.kind !== "function" || !findsVisitor(name)) return result;
    if (name.startsWith("use"))
      return { ...result, value: mapChoices(result.value, (value) => (value.kind === "unknown" ? this.visitorData(name, site) : value)) };
    return this.isAskedOfVisitor(args(), site) ? { ...result, value: asSession(result.value, site) } : result;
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

  private visitorData(name: string, { at }: CallSite): Value {
    return doubted(`${name}()`, `\`${name}\` cannot be read, and may tell who the visitor is`, at);
  }

  /** A function that we cannot read, but whose name says that it finds the signed-in user. */
  private sessionRun(callee: Node, name: string, args: () => Value[], site: CallSite): Run | undefined {
    const known = methodRun(callee, args, site);
    if (known || !findsVisitor(name) || !this.isAskedOfVisitor(args(), site)) return known;
    return { value: name.startsWith("use") ? this.visitorData(name, site) : sessionOrNull(site) };
  }
}
