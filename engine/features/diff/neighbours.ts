import { routersOf } from "../../analysis/router.ts";
import { importersOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import { type Node, parentOf } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { topBindings } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";

/** The files that import anything of this one, through any re-exports. */
export function usersOf(file: string, project: Project): string[] {
  const names = new Reading(project.modules).module(file)?.exports.named.keys() ?? [];
  return [...names].flatMap((name) => importersOf(file, name, project).map((importer) => importer.file));
}

/** With more files than this above it, working out where a component is rendered means reading much of the app. */
const MAX_FILES_ABOVE = 40;

/** Counts the files that import from this one, those that import from them, and so on. */
export function isWidelyUsed(start: string, project: Project): boolean {
  const above = new Set([start]);
  for (const file of above) for (const user of usersOf(file, project)) if (above.add(user).size > MAX_FILES_ABOVE) return true;
  return false;
}

const isTag = (node: Node): boolean => /^JSX(Opening|Closing)Element$|^JSXMemberExpression$/.test(parentOf(node).type);

/** The files of the components that a file renders by these tags, hands around as values, or gets from a router. */
export function renderedBy(file: string, tags: Set<string>, project: Project): string[] {
  const reading = new Reading(project.modules);
  const module = reading.module(file);
  if (!module) return [];
  const homesOf = (nodes: Node[]): string[] =>
    nodes.flatMap((node) => trace(node, module, reading).origins).filter((home) => home !== file && project.sourceFiles().has(home));
  const named = module.elements.map(({ openingElement }) => openingElement.name).filter((name) => tags.has(module.source(name)));
  const values = [...topBindings(module.program)].flatMap((binding) =>
    binding.import ? module.references(binding).filter((id) => !isTag(id)) : [],
  );
  const routers = routersOf(project).filter((router) => router.servesManyRoutes?.(file));
  const isBeneath = (page: string): boolean =>
    routers.some((router) => router.mayBeRoute?.(page) && router.layoutsAround?.(project, page).some((layout) => layout.file === file));
  return [
    ...homesOf(named),
    ...[...new Set(homesOf(values))].filter((home) => reading.module(home)?.elements.length),
    ...(routers.length ? [...project.sourceFiles()].filter(isBeneath) : []),
  ];
}
