import { argumentsOf } from "../../../eval/calls.ts";
import { Evaluator } from "../../../eval/evaluator.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, type FunctionValue, literal, type Value } from "../../../eval/value.ts";
import type { Project } from "../../../project/project.ts";
import type { ast, Node } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { Reading } from "../../../syntax/modules.ts";
import { type CallSite, doubted, doubtOf, type Effects, modelIn, type Run } from "../models.ts";
import { methodRun } from "../request/packages.ts";
import { activePartsOf, isSynchronous, usesGiven } from "../request/running-code.ts";
import { type Effect, RequestVisit } from "../request/visit.ts";
import { ifSignedIn, isAskedOfVisitor, sessionOrNull } from "../request/visitor.ts";
import { findsVisitor } from "../request/words.ts";
import { mayTellVisitors, withinBudget } from "./data-calls.ts";
import { Wrappers } from "./wrappers.ts";
import { mayHave } from "./effects.ts";
import { effectsOfUnread } from "./unread-calls.ts";

/** Reads all that may tell one visitor from another: sessions, cookies, keys and data, which no permission value reaches. */
export class AccessVisit extends RequestVisit {
  readonly question = "access";
  readonly evaluator: Evaluator;
  readonly wrappers: Wrappers;
  protected readonly limit = "accessSteps";

  constructor(project: Project, reading = new Reading(project.modules), wrappers = new Wrappers()) {
    super(project);
    this.wrappers = wrappers;
    const catalogs = project.sets.flatMap((set) => set.config.catalog);
    this.evaluator = new Evaluator(reading, catalogs, {
      ...this.semantics(),
      doubts: (value, other) => doubtOf(value) ?? this.checks.doubts(value, other),
      narrowsData: true,
      isIrrelevant: ({ node, frame }) => !frame.fn && !this.mayHave("knowsVisitor", node, frame.module),
    });
  }

  mayHave(effect: keyof Effects, node: Node, module: Module): boolean {
    return mayHave(effect, node, module, this.project);
  }

  bounded(given: Run, fn: FunctionValue, { args = [] }: Frame, site: CallSite): Run {
    const run = this.wrappers.entering(given, fn, !site.node && !site.frame.fn);
    return mayTellVisitors(fn, args, site) ? run : withinBudget(run, fn, args, site);
  }

  /** A component makes many calls, and few can turn a visitor away. */
  protected mayAct(node: ast.CallExpression | ast.AwaitExpression, frame: Frame): boolean {
    if (node.type === "AwaitExpression" || this.request.kind !== "page" || !isSynchronous(frame)) return true;
    const isActive = (value: Value): boolean => branchesOf(value).some((branch) => branch.kind === "function" || modelIn(branch));
    const acts = (part: Node): boolean =>
      this.mayHave("leaves", part, frame.module) || this.mayHave("throws", part, frame.module) || usesGiven(part, frame, isActive);
    return activePartsOf(node).some(acts);
  }

  protected override named(node: Node, frame: Frame, value: Value): Value {
    const meant = super.named(node, frame, value);
    return meant.kind === "role" && value.kind !== "role" ? ifSignedIn(meant, literal(undefined, meant.at)) : meant;
  }

  protected dataRun(): undefined {
    return undefined;
  }

  protected follows(): boolean {
    return true;
  }

  protected effectOfUnread(node: ast.CallExpression, site: CallSite): Effect {
    return effectsOfUnread(node, site);
  }

  /** A package's function whose name says that it finds the signed-in user. */
  protected runOfUnread(node: ast.CallExpression, path: string[], site: CallSite): Run | undefined {
    const name = path.at(-1) ?? "";
    const args = (): Value[] => argumentsOf(node, site.frame);
    const known = methodRun(path, args, site);
    if (known || !findsVisitor(name) || !isAskedOfVisitor(args(), site)) return known;
    if (!name.startsWith("use")) return { value: sessionOrNull(site) };
    return { value: doubted(`${name}()`, `\`${name}\` cannot be read, and may tell who the visitor is`, site.at) };
  }
}
