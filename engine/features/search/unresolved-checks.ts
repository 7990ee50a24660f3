import { isNew } from "../../base/memo.ts";
import { sitesIn, slotsOf } from "../../checks/sites.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, stringIn, type Value } from "../../eval/value.ts";
import type { Project } from "../../project/project.ts";
import { ancestorOf, isFunction, lastName, type Node, parentOf, rewrap, unspread, unwrap } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { type Binding, declaredBy, lookup } from "../../syntax/scope.ts";
import { sitesNaming } from "./origins.ts";

const HANDS_ON = /\b(some|every|filter|find\w*|map|flatMap|forEach|pickBy)\((?:[^()]*,)?\s*(?!Boolean\b)[\w$.?]+\s*\)/;

/** Collects the strings that an expression's value may come from. It may say too many. */
class Origins {
  readonly strings = new Set<string>();
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly seen = new Set<object | string>();

  constructor(project: Project, reading: Reading) {
    this.project = project;
    this.reading = reading;
  }

  of(wrapped: Node, top: Frame): void {
    const node = unwrap(unspread(wrapped));
    if (!isNew(this.seen, node)) return;
    const isExpression = /^(Identifier|Literal)$|^(Member|Call|Array|Object)Expression$/.test(node.type);
    if (isExpression && this.take(evaluate(node, top.around(node)))) return;
    if (node.type === "Identifier") return this.ofBinding(lookup(node.name, node), top);
    // Which member is taken does not matter, only of what.
    if (node.type === "MemberExpression") return this.of(node.object, top);
    if (node.type === "Property") return this.of(node.value, top);
    if (node.type === "CallExpression" && node.callee.type === "Identifier") for (const part of node.arguments) this.of(part, top);
    else if (!isFunction(node)) for (const [part] of childrenOf(node)) this.of(part, top);
  }

  /** Returns whether the value is known, at least at its top. */
  private take(value: Value): boolean {
    const branches = branchesOf(value);
    for (const branch of branches.filter((one) => isNew(this.seen, one))) {
      if (stringIn(branch)) this.strings.add(stringIn(branch)!);
      if (branch.kind === "list") for (const item of branch.items) this.take(item.value);
      if (branch.kind === "object") for (const entry of branch.entries()) this.take(entry.value());
    }
    return branches.every(({ kind }) => kind !== "unknown");
  }

  private ofBinding(binding: Binding | undefined, top: Frame): void {
    if (!binding || !isNew(this.seen, binding)) return;
    const { declaration, kind } = binding;
    if (declaration.type === "VariableDeclarator") {
      const loop = parentOf(parentOf(declaration));
      const source = declaration.init ?? (loop.type === "ForOfStatement" || loop.type === "ForInStatement" ? loop.right : undefined);
      if (source) this.of(source, top);
    } else if (kind === "parameter") this.ofArguments(declaration, top);
  }

  /** What a function is given: by the call that it is handed to, or by its own calls and tags. */
  ofArguments(fn: Node, top: Frame): void {
    const outer = rewrap(fn);
    const holder = parentOf(outer);
    if (holder.type === "CallExpression" && holder.callee !== outer) {
      for (const part of [holder.callee, ...holder.arguments]) if (part !== outer) this.of(part, top);
    }
    const owner = fn.type === "FunctionDeclaration" ? fn : ancestorOf(fn, (node) => node.type === "VariableDeclarator" || isFunction(node));
    const id = owner && "id" in owner && owner.id?.type === "Identifier" && (owner === fn || !isFunction(owner)) ? owner.id : undefined;
    if (!id || !isFunction(fn) || !isNew(this.seen, `${top.module.file} ${id.start}`)) return;
    // The calls of a wrapper are checks of their own.
    if ((["call", "element"] as const).some((kind) => this.project.index.known.looselyNamed([id.name], kind).length)) return;
    const files = declaredBy(id)?.owner ? [top.module.file] : this.project.mentions.of(id.name);
    for (const { site, callee, module } of sitesNaming(id.name, files, this.reading)) {
      const there = top.evaluator.top(module);
      if (site.type === "JSXOpeningElement")
        for (const part of site.attributes) this.of(("value" in part ? part.value : part.argument) ?? part, there);
      else if (site.callee === callee) for (const part of site.arguments) this.of(part, there);
      else this.ofArguments(callee, there);
    }
  }
}

/** The checks that are handed to a call rather than called, as in `tokens.some(hasAccess)`. */
function handedChecks(module: Module, set: string, project: Project, reading: Reading): Node[] {
  const { known } = project.index;
  return module.calls
    .flatMap((call) => call.arguments)
    .filter((part) => lastName(part) && known.named(part, "call", module, reading).some((check) => check.set === set));
}

/** The strings that can reach a check in a file whose token is not resolved. */
export function reachingUnresolvedChecks(file: string, set: string, project: Project): Set<string> {
  const reading = new Reading(project.modules);
  const origins = new Origins(project, reading);
  const { known } = project.index;
  const isUnresolved = project.facts(file).uses.some((use) => use.set === set && use.token === null);
  const mayHandOn = HANDS_ON.test(project.files.text(file));
  const module = isUnresolved || mayHandOn ? reading.module(file) : undefined;
  if (!module) return origins.strings;
  const top = new Evaluator(reading, []).top(module);
  for (const site of isUnresolved ? sitesIn(module, known, reading) : []) {
    for (const { node, value } of site.check.set === set ? slotsOf(site, top.around(site.node)) : []) {
      if (stringIn(value) === undefined) origins.of(node, top);
    }
  }
  for (const check of handedChecks(module, set, project, reading)) origins.ofArguments(check, top);
  return origins.strings;
}
