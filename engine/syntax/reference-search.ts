import { remember } from "../base/memo.ts";
import { isClass, isFunction, type NameNode, type Node, parentOf } from "./ast.ts";
import { declarationOf } from "./exports.ts";
import type { Module } from "./module.ts";
import type { Reading } from "./modules.ts";
import { inRange } from "./ranges.ts";
import { type Binding, lookup, topBindings } from "./scope.ts";

type Code = [node: Node, module: Module];

/** The outermost function or class around a node, or else the node. */
export function unitOf(node: Node): Node {
  let unit = node;
  for (let above = node.parent; above; above = above.parent) if (isFunction(above) || isClass(above)) unit = above;
  return unit;
}

function isChanged(node: Node): boolean {
  const parent = parentOf(node);
  return parent.type === "MemberExpression" ? isChanged(parent) : parent.type === "AssignmentExpression" && parent.left === node;
}

/** Every read of a module's top-level names. */
export const topReadsIn = (module: Module): NameNode[] => [...topBindings(module.program)].flatMap((binding) => module.references(binding));

/** What a search looks for in one module, and which reads of top-level names it follows from there. */
export interface Sought {
  targets: Node[];
  reads: NameNode[];
}

/** Whether some code holds a target, or refers to code that does. It goes by scopes and imports, and evaluates nothing. */
export class ReferenceSearch {
  private readonly reading: Reading;
  private readonly soughtIn: (module: Module) => Sought;
  private readonly modules = new Map<Module, Sought>();
  private readonly known = new Map<Node, boolean>();

  constructor(reading: Reading, soughtIn: (module: Module) => Sought) {
    this.reading = reading;
    this.soughtIn = soughtIn;
  }

  /** For the whole top-level function or class around a node. */
  finds(within: Node, home: Module): boolean {
    const start = unitOf(within);
    const known = this.known.get(start);
    if (known !== undefined) return known;
    const found = new Map([[start, home]]);
    for (const [node, module] of found) {
      if (this.known.get(node) === false) continue;
      const { targets, reads } = remember(this.modules, module, () => this.soughtIn(module));
      if (this.known.get(node) || inRange(targets, node).some(({ end }) => end <= node.end)) return !!this.known.set(start, true);
      for (const read of inRange(reads, node)) for (const [used, at] of this.behind(lookup(read.name, read)!, module)) found.set(used, at);
    }
    for (const node of found.keys()) this.known.set(node, false);
    return false;
  }

  /** The code that gives a top-level name its value. */
  private behind(binding: Binding, module: Module): Code[] {
    if (!binding.import)
      return [binding.declaration, ...module.references(binding).filter(isChanged).map(unitOf)].map((node) => [node, module]);
    const target = this.reading.imported(binding.import, module.file);
    if ("namespace" in target) return [[target.namespace.program, target.namespace]];
    if ("outside" in target) return [];
    const local = "local" in target ? lookup(target.local, target.module.program) : undefined;
    return local
      ? this.behind(local, target.module)
      : [[declarationOf(target, target.module.program) ?? target.module.program, target.module]];
  }
}
