import { isNew } from "../base/memo.ts";
import { AUTO_IMPORTS } from "../files/resolve/resolver.ts";
import { type Node, parentOf, stringOf } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { type Binding, requiredBy, topBindings } from "../syntax/scope.ts";
import { prefixLoadedBy } from "../syntax/summary.ts";
import { type Edge, graphOf } from "./module-graph.ts";
import type { Project } from "./project.ts";

/** One place at which a file takes another's export. `keys` lead from the name or expression to the export. */
export type ImportSite =
  | { module: Module; binding: Binding; keys: string[] }
  | { module: Module; node: Node; keys: string[] }
  /** It is loaded by a pattern, or by a file that does not parse. */
  | { file: string; module?: Module; lost: Node | undefined; isPastLimit?: boolean };

/** An import that has the export under some keys. */
export interface Importer extends Edge {
  keys: string[];
  /** It exports it again, in more namespaces than we follow. */
  isPastLimit?: boolean;
}

const isDefaultByName = ({ specifier }: Edge, name: string): boolean => name === "default" && specifier.startsWith(AUTO_IMPORTS);

/** Every import of an export, through any re-exports. It reads summaries alone. `files` gets those that export it on the way. */
export function importersOf(home: string, exported: string, project: Project, files = new Set<string>()): Importer[] {
  const graph = graphOf(project);
  const seen = new Set<string>();
  const visit = (file: string, [name, ...keys]: string[], around: Edge[]): Importer[] => {
    if (!isNew(seen, `${file} ${name} ${keys}`)) return [];
    files.add(file);
    return graph.importsOfName(file, name!).flatMap((edge): Importer[] => {
      if (edge.exported === "*") return name === "default" ? [] : visit(edge.file, [name!, ...keys], around);
      const within = edge.name === "*" ? [name!, ...keys] : edge.name === name || isDefaultByName(edge, name!) ? keys : undefined;
      if (!within) return [];
      if (!edge.exported) return [{ ...edge, keys: within }];
      if (edge.name !== "*") return visit(edge.file, [edge.exported, ...within], around);
      if (around.includes(edge)) return [];
      return around.length < MAX_NAMESPACES
        ? visit(edge.file, [edge.exported, ...within], [...around, edge])
        : [{ ...edge, keys: within, isPastLimit: true }];
    });
  };
  return visit(home, [exported], []);
}

const MAX_NAMESPACES = 4;

export function* sitesOf({ file, specifier, name, local, keys, isPastLimit }: Importer, reading: Reading): Generator<ImportSite> {
  const module = reading.module(file);
  if (!module || isPastLimit) return yield { file, lost: undefined, isPastLimit };
  for (const binding of topBindings(module.program)) {
    if (binding.import?.specifier !== specifier) continue;
    if (local !== undefined ? binding.name === local : binding.import.name === "*") yield { module, binding, keys };
    // `const { Button } = require(…)`, and what `module.exports` is as a whole.
    else if (local === undefined && binding.import.name === keys[0]) yield { module, binding, keys: keys.slice(1) };
    if (local === undefined && binding.import.name === "*" && keys[0] === "default") yield { module, binding, keys: keys.slice(1) };
  }
  if (name !== "*" || local !== undefined) return;
  for (const node of module.dynamicImports) if (stringOf(node.source) === specifier) yield { module, node, keys };
  for (const node of module.calls) {
    const isBound = parentOf(node).type === "VariableDeclarator" && parentOf(parentOf(parentOf(node))).type === "Program";
    if (requiredBy(node) === specifier && !isBound) yield { module, node, keys };
  }
}

/** Yields file by file, so that a caller can stop early. `wanted` picks the files that are worth parsing. */
export function* importSitesOf(
  home: string,
  name: string,
  project: Project,
  reading: Reading,
  wanted: (importer: Pick<Edge, "file" | "local">) => boolean = () => true,
): Generator<ImportSite> {
  const exporting = new Set<string>();
  for (const importer of importersOf(home, name, project, exporting)) if (wanted(importer)) yield* sitesOf(importer, reading);
  for (const { file, written } of [...exporting].flatMap((target) => graphOf(project).patternsCovering(target))) {
    const module = wanted({ file }) ? reading.module(file) : undefined;
    for (const node of module ? [...module.dynamicImports, ...module.calls] : [])
      if (prefixLoadedBy(node) === written) yield { file, module, lost: node };
  }
}
