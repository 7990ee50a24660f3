import { sourcesIn } from "../../../checks/sources.ts";
import type { Project } from "../../../project/project.ts";
import type { Relevance } from "../../../project/relevance.ts";
import type { Node } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { ReferenceSearch, type Sought, topReadsIn } from "../../../syntax/reference-search.ts";

export type Askers = (node: Node, module: Module) => boolean;

/**
 * Relevance does not tell one call of a function from another, so on a server it soon reaches every helper that is once given a
 * role. A request's arguments are known, so what counts there is the reached code that asks by itself, or refers to code that does.
 */
export function askersOf(relevance: Relevance, { index, sets }: Project, reading: Reading): Askers {
  const roles = {
    names: new Set(sets.flatMap((set) => [...set.roles.keys()])),
    expressions: sets.flatMap((set) => set.config.roleExpressions),
  };
  const search = new ReferenceSearch(reading, (module): Sought => {
    if (!relevance.reachesFile(module.file)) return { targets: [], reads: [] };
    const isReached = (node: Node): boolean => relevance.reaches(node, module);
    // What is loaded on demand is not looked into.
    const targets = [...sourcesIn(module, index.known, roles, reading), ...module.dynamicImports.filter(isReached)];
    return { targets, reads: topReadsIn(module).filter(isReached) };
  });
  return (node, module) => relevance.reachesWithin(node, module) && search.finds(node, module);
}
