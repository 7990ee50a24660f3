import type { Source } from "../config/types.ts";
import { type Formula, hasPermissions, not } from "../guards/formula.ts";
import { remember } from "../memo.ts";
import type { Place } from "../place.ts";
import { ancestorOf, type ast, functionAround, lastName, memberName, type Node, unwrap } from "../syntax/ast.ts";
import type { Reading } from "../syntax/modules.ts";
import { argumentsOf } from "../values/calls.ts";
import { evaluate } from "../values/evaluate.ts";
import { Evaluator, type Semantics } from "../values/evaluator.ts";
import type { Frame } from "../values/frame.ts";
import { branchesOf, mapChoices, type Plain, type Value } from "../values/value.ts";
import type { NextApp } from "./apps.ts";
import { caught, followed, run, thrownIn } from "./calls.ts";
import { globalValue, libraryValue } from "./libraries/index.ts";
import { sessionMethod } from "./libraries/sessions.ts";
import { data, doubted, doubtOf, modelIn, type Run, type Site } from "./models.ts";
import { callOnHref } from "./request.ts";
import { anyStop, refusal, type Stop, unread } from "./stops.ts";
import { asSession, callOnCredential, credentialsIn, ifSignedIn, sessionOrNull, signsInWith } from "./visitor.ts";
import { findsVisitor, isBookkeeping, mayIdentify, soundsLikeGuard, soundsLikeTest, speaksOfVisitor } from "./words.ts";

/** What routes need to know of a project's checks. */
export interface Checks {
  catalogs: Source[];
  semantics(reading: Reading): Pick<Semantics, "call" | "returns" | "named" | "doubts"> & { gate(node: ast.JSXElement, frame: Frame): Formula | undefined };
  holds(token: string, at: Place): Formula | undefined;
}

export interface VisitOptions {
  app: NextApp;
  checks: Checks;
  reading: Reading;
  /** The cookies and headers that turned out to sign a visitor in. When it grows, the visit must be made again. */
  verified: Set<string>;
  /** The route's path, as a router shows it. */
  path?: string;
  compared?: Semantics["compared"];
}

function holdsModel(value: Value, types: string[], depth = 1): boolean {
  return branchesOf(value).some((branch) => {
    const known = modelIn(branch);
    if (known) return types.includes(known.type ?? "") || (known.type === undefined && types.includes(modelIn(known.get("req"))?.type ?? ""));
    return depth > 0 && branch.kind === "object" && branch.entries().some((entry) => holdsModel(entry.value(), types, depth - 1));
  });
}

function isInTry(node: Node): boolean {
  const attempt = ancestorOf(node, (above) => above.type === "TryStatement");
  return !!attempt && node.end <= attempt.block.end && functionAround(attempt) === functionAround(node);
}

/** One request's way through the app's code: an evaluator that knows Next.js, sessions and what a call may throw. */
export class Visit {
  readonly app: NextApp;
  readonly checks: Checks;
  readonly verified: Set<string>;
  readonly path: string | undefined;
  readonly evaluator: Evaluator;
  readonly permissions: ReturnType<Checks["semantics"]>;
  private readonly runs = new Map<Frame, Map<Node, Run | undefined>>();

  constructor({ app, checks, reading, verified, path, compared }: VisitOptions) {
    this.app = app;
    this.checks = checks;
    this.verified = verified;
    this.path = path;
    this.permissions = checks.semantics(reading);
    this.evaluator = new Evaluator(reading, checks.catalogs, {
      compared,
      call: (node, frame) => this.permissions.call?.(node, frame) ?? this.runOf(node, frame)?.value,
      returns: (node, frame) => not(anyStop(this.thrownAt(node, frame))),
      made: (node, frame) => {
        const type = modelIn(evaluate(node.callee, frame));
        return type?.behaviour && run(type, argumentsOf(node, frame), this.site(node, frame)).value;
      },
      named: (node, frame, value) => this.named(node, frame, value),
      doubts: (value, other) => doubtOf(value) ?? this.permissions.doubts?.(value, other),
      outside: libraryValue,
      isInstance: (value, type) => (modelIn(type)?.type === "response class" && value.kind !== "unknown" ? !!modelIn(value)?.reply : undefined),
      // A try block that tests the visitor is read for those tests; an outage in it is no guard.
      isFullyRead: ({ exits }) => exits.some((exit) => hasPermissions(exit.when)),
    });
  }

  site(node: Node, frame: Frame): Site {
    return { visit: this, frame, at: frame.module.place(node) };
  }

  /** What a call does, or undefined when the evaluator's own rules cover it. */
  runOf(node: ast.CallExpression, frame: Frame): Run | undefined {
    const known = remember(this.runs, frame, () => new Map<Node, Run | undefined>());
    return remember(known, node, () => this.checkRun(node, frame) ?? this.promiseRun(node, frame) ?? this.callRun(node, frame));
  }

  thrownAt(node: ast.CallExpression, frame: Frame): Stop[] {
    return thrownIn(this.runOf(node, frame));
  }

  private named(node: Node, frame: Frame, value: Value): Value {
    // A cookie is an object with a value, and was the value itself before Next.js 13. One credential stands for both.
    if (node.type === "MemberExpression" && memberName(node) === "value") {
      const holder = evaluate(node.object, frame);
      if (branchesOf(holder).some((branch) => "credential" in branch)) return holder;
    }
    if (value.kind === "unknown" && node.type === "Identifier" && value.key === node.name) return globalValue(node.name, value.at) ?? value;
    const meant = this.permissions.named?.(node, frame, value) ?? value;
    return meant.kind === "role" && value.kind !== "role" ? ifSignedIn(meant, undefined) : meant;
  }

  private checkRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const value = this.permissions.call?.(node, frame);
    const returns = this.permissions.returns?.(node, frame);
    const at = frame.module.place(node);
    if (!value && !returns) return undefined;
    return { value: value ?? data(`check ${frame.id} ${node.start}`, at), thrown: returns && (() => [refusal("throws", at, not(returns))]) };
  }

  private promiseRun(node: ast.CallExpression, frame: Frame): Run | undefined {
    const callee = unwrap(node.callee);
    const method = memberName(callee);
    if ((method !== "then" && method !== "catch") || !node.arguments.length) return undefined;
    const promise = unwrap((callee as ast.StaticMemberExpression).object);
    const value = evaluate(promise, frame);
    const first = { ...(promise.type === "CallExpression" && this.runOf(promise, frame)), value };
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
        name === "toString" && modelIn(text)?.type === "url" ? text : (callOnCredential(text, name, args()) ?? callOnHref(text, name, args(), site));
      if (branchesOf(receiver).some(call)) return { value: mapChoices(receiver, (text) => call(text) ?? (text.kind === "literal" ? text : this.evaluator.derived(name, [text], site.at))) };
    }
    const target = evaluate(callee, frame);
    if (!branchesOf(target).some((branch) => branch.kind === "function" || modelIn(branch)?.behaviour)) return this.unknownRun(node, name, site);
    const result = run(target, args(), site);
    if (target.kind !== "function" || !findsVisitor(name)) return result;
    if (name.startsWith("use")) return { ...result, value: mapChoices(result.value, (value) => (value.kind === "unknown" ? this.visitorData(name, site) : value)) };
    return this.isAskedOfVisitor(args(), site) ? { ...result, value: asSession(result.value, site) } : result;
  }

  /** `getUser()` and `getUser(request)` ask for the visitor; `getUser(id)` may ask for anyone. */
  private isAskedOfVisitor(args: Value[], site: Site): boolean {
    return !args.length || args.some((arg) => holdsModel(arg, ["request"]) || signsInWith(credentialsIn(arg, 2), site));
  }

  private visitorData(name: string, { at }: Site): Value {
    return doubted(`${name}()`, `\`${name}\` cannot be read, and may tell who the visitor is`, at);
  }

  /** A call into a package, or through a value that we lost. */
  private unknownRun(node: ast.CallExpression, name: string, site: Site): Run | undefined {
    const { frame, at } = site;
    const callee = unwrap(node.callee);
    if (callee.type === "MemberExpression" && branchesOf(evaluate(callee.object, frame)).every((receiver) => receiver.kind !== "unknown" && !modelIn(receiver))) return undefined;
    const args = argumentsOf(node, frame);
    const known = sessionMethod(callee, args, site);
    if (known) return known;
    if (/^use(Layout)?Effect$/.test(name) && args[0]) return { value: data("effect", at), sent: () => run(args[0]!, [], site).sent?.() ?? [] };
    if (findsVisitor(name) && this.isAskedOfVisitor(args, site)) return { value: name.startsWith("use") ? this.visitorData(name, site) : sessionOrNull(site) };

    const written = frame.module.source({ start: callee.start, end: Math.min(callee.end, callee.start + 200) });
    if (isBookkeeping(written) || /^use[A-Z]/.test(name) && !soundsLikeGuard(name)) return undefined;
    const doubt = (): Stop[] => [unread(`\`${name || "a call"}\` cannot be read`, at)];
    const value = { ...this.evaluator.derived("call", [evaluate(callee, frame), ...args], at), names: [[`${name}()`]], call: { node, frame } };
    if (args.some((arg) => holdsModel(arg, ["outgoing"]))) return { value, sent: doubt };
    const isTest = soundsLikeTest(name) || (isInTry(node) && name !== "parse");
    const sent = args.flatMap((arg) => credentialsIn(arg)).filter((credential) => this.verified.has(credential) || mayIdentify(credential.replace(/^\w+/, "")));
    const isKey = (credential: string): boolean => credential.startsWith("header") && !this.verified.has(credential);
    const isHanded = sent.some(isKey) || (isTest && (sent.length > 0 || args.some((arg) => holdsModel(arg, ["request"]))));
    const isGuard = (soundsLikeGuard(name) && name !== "require") || (/^(assert|ensure|verify|check|throw|must)/.test(name) && speaksOfVisitor(name));
    return isHanded || (isGuard && !/^(is|has|can|get|set|create|find|list|to)([A-Z]|$)/.test(name)) ? { value, thrown: doubt } : undefined;
  }
}
