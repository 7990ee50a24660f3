import { remember } from "../../../base/memo.ts";
import { sourcesIn } from "../../../checks/sources.ts";
import type { Project } from "../../../project/project.ts";
import type { Relevance } from "../../../project/relevance.ts";
import { contains, isClass, isFunction, type Node, parentOf } from "../../../syntax/ast.ts";
import { declarationOf } from "../../../syntax/exports.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { inRange } from "../../../syntax/ranges.ts";
import { type Binding, lookup, topBindings } from "../../../syntax/scope.ts";

type Code = [node: Node, module: Module];

/** The outermost function or class around a node, or else the node. */
function unitOf(node: Node): Node {
  let unit = node;
  for (let above = node.parent; above; above = above.parent) if (isFunction(above) || isClass(above)) unit = above;
  return unit;
}

/**
 * Relevance does not tell one call of a function from another, so on a server it soon reaches every helper that is once given a
 * role. A request's arguments are known, so what counts there is the reached code that asks by itself, or refers to code that does.
 */
export class Askers {
  private readonly relevance: Relevance;
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly modules = new WeakMap<Module, { sources: Node[]; reads: Node[] }>();
  private readonly known = new WeakMap<Node, boolean>();

  constructor(relevance: Relevance, project: Project, reading: Reading) {
    this.relevance = relevance;
    this.project = project;
    this.reading = reading;
  }

  has(node: Node, module: Module): boolean {
    return this.relevance.reachesWithin(node, module) && this.asks([unitOf(node), module]);
  }

  private asks(start: Code): boolean {
    const found = new Map([start]);
    for (const [node, module] of found) {
      if (this.known.get(node) === false) continue;
      const { sources, reads } = this.partsOf(module);
      if (this.known.get(node) || sources.some((source) => contains(node, source))) return !!this.known.set(start[0], true);
      for (const read of inRange(reads, node))
        for (const [used, home] of this.behind(lookup((read as Node & { name: string }).name, read)!, module)) found.set(used, home);
    }
    for (const node of found.keys()) this.known.set(node, false);
    return false;
  }

  private partsOf(module: Module): { sources: Node[]; reads: Node[] } {
    return remember(this.modules, module, () => {
      if (!this.relevance.reachesFile(module.file)) return { sources: [], reads: [] };
      const { index, sets } = this.project;
      const roles = {
        names: new Set(sets.flatMap((set) => [...set.roles.keys()])),
        expressions: sets.flatMap((set) => set.config.roleExpressions),
      };
      const isReached = (node: Node): boolean => this.relevance.reaches(node, module);
      const reads = [...topBindings(module.program)].flatMap((binding) => module.references(binding).filter(isReached));
      // What is loaded on demand is not looked into.
      return { sources: [...sourcesIn(module, index.known, roles, this.reading), ...module.dynamicImports.filter(isReached)], reads };
    });
  }

  /** The code that gives a top-level name its value. */
  private behind(binding: Binding, module: Module): Code[] {
    if (!binding.import) {
      const isWrite = (read: Node): boolean =>
        /^(Assignment|Member)Expression$|^JSXMember/.test(parentOf(read).type) && this.isChanged(read);
      return [binding.declaration, ...module.references(binding).filter(isWrite).map(unitOf)].map((node) => [node, module]);
    }
    const target = this.reading.imported(binding.import, module.file);
    if ("namespace" in target) return [[target.namespace.program, target.namespace]];
    if ("outside" in target) return [];
    const local = "local" in target ? lookup(target.local, target.module.program) : undefined;
    return local
      ? this.behind(local, target.module)
      : [[declarationOf(target, target.module.program) ?? target.module.program, target.module]];
  }

  private isChanged(node: Node): boolean {
    const parent = parentOf(node);
    return parent.type === "MemberExpression" ? this.isChanged(parent) : parent.type === "AssignmentExpression" && parent.left === node;
  }
}
