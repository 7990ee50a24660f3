import { isNew } from "../../base/memo.ts";
import { observed } from "../../base/lookups.ts";
import type { Place } from "../../base/place.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import { graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { contains, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Binding, topBindings } from "../../syntax/scope.ts";
import { isShipped } from "../flow/imports.ts";
import { keptTablesOf } from "../kept-tables.ts";
import { routersOf } from "../router.ts";

export type Position = Pick<Place, "file" | "start">;

/** A component with more uses than this is taken to be rendered anywhere. */
const MAX_USES = 12;

/** A project that imports fewer of its own components than this is a sample or a part, whose exports are for others to render. */
const MIN_IMPORTED = 10;

const HOLDS_JSX = /\.[jt]sx$/;

function declarationAt(start: number, module: Module): { statement: Node; bindings: Binding[]; exports: string[] } {
  const statement = module.program.body.find((top) => top.start <= start && start < top.end)!;
  const bindings = [...topBindings(module.program)].filter(({ id }) => contains(statement, id));
  const names = bindings.flatMap(({ name }) => module.exports.namesOf.get(name) ?? []);
  return { statement, bindings, exports: statement.type === "ExportDefaultDeclaration" ? ["default"] : names };
}

/** Where the top-level declaration around a place is used. Undefined when those are many, or not all known. */
export function usesOfDeclaration(start: number, module: Module, project: Project, reading: Reading): Position[] | undefined {
  const { statement, bindings, exports } = declarationAt(start, module);
  const readsOf = (binding: Binding, home: Module): Position[] =>
    home
      .references(binding)
      .filter((read) => home !== module || (!contains(statement, read) && !/^(Export|Member)/.test(read.parent!.type)))
      .map((read) => ({ file: home.file, start: read.start }));
  const uses = bindings.flatMap((binding) => readsOf(binding, module));
  for (const name of exports)
    for (const site of importSitesOf(module.file, name, project, reading, ({ file }) => isShipped(file, project))) {
      if ("lost" in site || uses.length > MAX_USES) return undefined;
      uses.push(...("binding" in site ? readsOf(site.binding, site.module) : [{ file: site.module.file, start: site.node.start }]));
    }
  return uses;
}

const isWholeApp = observed("is a whole app", (project: Project): boolean => {
  let imported = 0;
  for (const file of project.sourceFiles())
    if (HOLDS_JSX.test(file) && graphOf(project).importsOf(file).length && ++imported >= MIN_IMPORTED) return true;
  return false;
});

/** Whether a framework may pick up what a file exports: from the file itself, or from one that exports it again. */
function isEntry(file: string, hasDefault: boolean, project: Project, seen = new Set<string>()): boolean {
  return (
    isNew(seen, file) &&
    ((hasDefault && routersOf(project).some((router) => router.mayBeRoute?.(file))) ||
      keptTablesOf(project).some(({ routes }) => routes.some((route) => route.file === file)) ||
      graphOf(project).patternsCovering(file).length > 0 ||
      graphOf(project)
        .importsOf(file)
        .some((edge) => edge.exported && isEntry(edge.file, edge.exported === "default", project, seen)))
  );
}

/** For a top-level declaration without uses: whether it is a component or a hook that no framework picks up either. */
export function isAbandoned(start: number, module: Module, project: Project): boolean {
  const { file } = module;
  const { bindings, exports } = declarationAt(start, module);
  const isComponent = HOLDS_JSX.test(file) && bindings.some(({ name }) => /^(use)?[A-Z]/.test(name));
  return isComponent && !isEntry(file, exports.includes("default"), project) && isWholeApp(project);
}
