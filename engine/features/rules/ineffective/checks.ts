import { evaluate } from "../../../eval/evaluate.ts";
import { argumentsOf, enter, returnedBy } from "../../../eval/calls.ts";
import { whenThrows } from "../../../eval/control.ts";
import type { Frame } from "../../../eval/frame.ts";
import { awaited } from "../../../eval/promises.ts";
import { branchesOf, type Plain } from "../../../eval/value.ts";
import { FALSE } from "../../../logic/formula.ts";
import type { Check } from "../../../policy/config/types.ts";
import type { Project } from "../../../project/project.ts";
import { type ast, contains, lastName, type Node, unwrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { initOf, lookup, topBindings } from "../../../syntax/scope.ts";
import { helperNamesOf, helpersIn, nodesIn, outcomeKeysOf, type Telling } from "./helpers.ts";

/** A call of a check, or of a helper that stands for one. */
export interface CheckCall extends Telling {
  node: ast.CallExpression;
  name: string;
  isHelper: boolean;
}

/** The code of a check that the config takes for a boolean one may show that it refuses by itself. */
function mayRefuseItself(call: ast.CallExpression, frame: Frame): boolean {
  const refuses = (callee: Plain): boolean => {
    const called = callee.kind === "function" ? enter(callee, argumentsOf(call, frame), frame) : undefined;
    if (!called) return false;
    return (
      whenThrows(called) !== FALSE ||
      branchesOf(awaited(returnedBy(called))).every((given) => given.kind === "literal" && given.value == null)
    );
  };
  return branchesOf(evaluate(call.callee, frame)).some(refuses);
}

/** The checks of one file, with the helpers that it calls. */
export class FileChecks {
  readonly module: Module;
  readonly top: Frame;
  /** The names in the file that may stand for one. */
  readonly suspects: Set<string>;
  readonly calls: CheckCall[];
  private readonly project: Project;

  constructor(top: Frame, project: Project) {
    const { module } = top;
    [this.top, this.module, this.project] = [top, module, project];
    const shared = helperNamesOf(project);
    const imported = [...topBindings(module.program)].filter((binding) => shared.has(binding.import?.name ?? ""));
    this.suspects = new Set([
      ...project.index.known.suspectsIn(module),
      ...[...shared].filter((name) => module.named(name).length),
      ...[...imported, ...helpersIn(module.file, project)].map(({ name }) => name),
    ]);
    this.calls = module.calls.flatMap((node) => (this.suspects.has(lastName(node.callee) ?? "") && this.callOf(node)) || []);
  }

  configured(callee: Node): Check | undefined {
    const checks = this.project.index.known.named(callee, "call", this.module, this.top.evaluator.reading);
    return checks.find(({ home, isUnsure, model }) => !home && !isUnsure && !model?.curried);
  }

  /** How the app's own function behind an expression tells its outcome, if it is a helper. */
  helper(callee: Node): Telling | undefined {
    const fn = evaluate(callee, this.top.around(callee));
    return fn.kind === "function" ? helpersIn(fn.frame.module.file, this.project).find(({ start }) => start === fn.node.start) : undefined;
  }

  /** The check on which a condition rests: one in it, or in a const that it reads. */
  behind(test: Node): Node {
    const inits = [test, ...nodesIn(test)].flatMap((node) => (node.type === "Identifier" && initOf(lookup(node.name, node))) || []);
    return [test, ...inits].flatMap((part) => this.calls.filter(({ node }) => contains(part, node)))[0]?.node ?? unwrap(test);
  }

  /** Whether leaving out its result may be what the check is made for. */
  mayStandAlone({ node, isHelper }: CheckCall): boolean {
    return !isHelper && mayRefuseItself(node, this.top.around(node));
  }

  private callOf(node: ast.CallExpression): CheckCall | undefined {
    const name = lastName(node.callee)!;
    const check = this.configured(node.callee);
    const telling = check && /^(boolean|throws)$/.test(check.effect) ? this.tellingOf(node, check) : this.helper(node.callee);
    return telling && { ...telling, node, name, isHelper: !check };
  }

  private tellingOf(node: ast.CallExpression, { effect, model, allowed, denied }: Check): Telling | undefined {
    const frame = this.top.around(node);
    const value = evaluate(node, frame);
    const isAsync = value.kind === "unknown" && !!value.promise;
    if (effect === "throws" || model?.returns || model?.server === "throws") return { by: "throwing", isAsync };
    if (model?.server || model?.parts) return undefined;
    if (allowed || denied) return { by: "object", isAsync, allowed, keys: [allowed ?? [], denied ?? []].flat() };
    const result = awaited(value);
    const isObject = branchesOf(result).every(({ kind }) => kind === "object" || kind === "list");
    return isObject ? { by: "object", isAsync, keys: outcomeKeysOf(result, frame) } : { by: "answer", isAsync };
  }
}
