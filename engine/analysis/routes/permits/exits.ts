import { rememberOrAssume } from "../../../base/memo.ts";
import type { Frame } from "../../../eval/frame.ts";
import { mayNeverReturn } from "../../../eval/plugin.ts";
import type { Project } from "../../../project/project.ts";
import type { Relevance } from "../../../project/relevance.ts";
import { ancestorOf, type ast, functionAround, lastName, type Node, parentOf, rewrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { inRange } from "../../../syntax/ranges.ts";
import { trace } from "../../../syntax/trace.ts";
import { isEventHandler } from "../request/running-code.ts";

/** What one of these is given is looked at by itself. */
const ALWAYS_RETURNS = /^(use(Layout)?Effect|forEach|set|add|unshift|sort)$/;

/** Permission values reach much of an app's UI, and little of that can leave the page. This tells which, without evaluating any. */
export class Exits {
  private readonly relevance: Relevance;
  private readonly project: Project;
  private readonly known = new WeakMap<Node, { mayLeave: boolean }>();

  constructor(relevance: Relevance, project: Project) {
    this.relevance = relevance;
    this.project = project;
  }

  /** Whether permissions may make some code, or what it calls, throw or navigate while it renders. */
  within(node: Node, module: Module, frame: Frame): boolean {
    const find = (): { mayLeave: boolean } => {
      const runs = (part: Node): boolean => !ancestorOf(part, (above): above is Node => above.start >= node.start && isEventHandler(above));
      const throws = inRange(module.throws, node).some((exit) => this.isDecided(exit, module) && runs(exit));
      return { mayLeave: throws || inRange(module.calls, node).some((call) => runs(call) && this.isExit(call, module, frame)) };
    };
    return this.relevance.reachesFile(module.file) && rememberOrAssume(this.known, node, () => ({ mayLeave: false }), find).mayLeave;
  }

  /** The same for the function behind a callee or a tag. */
  behind(name: Node, module: Module, frame: Frame): boolean {
    const { reading } = frame.evaluator;
    const { home } = trace(name, module, reading);
    return !!home?.node && this.within(home.node, reading.module(home.file)!, frame);
  }

  private isDecided(node: Node, module: Module): boolean {
    return this.relevance.decidesStatementsOf(functionAround(node) ?? module.program, module);
  }

  private isExit(call: ast.CallExpression, module: Module, frame: Frame): boolean {
    const isDropped = /^(ExpressionStatement|LogicalExpression)$/.test(parentOf(rewrap(call)).type);
    if (
      this.isDecided(call, module) &&
      (isDropped ? !ALWAYS_RETURNS.test(lastName(call.callee) ?? "") : mayNeverReturn(call.callee, frame))
    )
      return true;
    if (!this.relevance.reaches(call, module)) return false;
    const checks = this.project.index.known.named(call.callee, "call", module, frame.evaluator.reading).filter(({ home }) => !home);
    if (checks.length) return checks.some(({ effect, model }) => effect === "throws" || model?.returns || model?.server);
    return mayNeverReturn(call.callee, frame) || this.behind(call.callee, module, frame);
  }
}
