import { once } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { isCode } from "../../files/paths.ts";
import { TRUE } from "../../logic/formula.ts";
import { valueOfTarget } from "../../eval/bindings.ts";
import { member } from "../../eval/objects.ts";
import { literal, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { pathBeneath } from "../../analysis/pages/declarations.ts";
import type { PageRoute, RouteTree, View } from "../../analysis/pages/tree.ts";
import { dataAt, recordOf } from "../../analysis/pages/visits.ts";
import { placeOfExport } from "../../analysis/routes/exported.ts";
import type { FileRoute } from "./flat-routes.ts";
import { type FrameworkApp, frameworkAppsOf } from "./framework.ts";
import { loaderDataOf } from "./loaders.ts";

const moduleIds = new WeakMap<PageRoute, string | undefined>();

export const idOf = (route: PageRoute): string | undefined => moduleIds.get(route) ?? stringIn(member(route.options, "id", route.frame));

/** What the framework hands to a route's component. */
export const propsOfModule = (route: PageRoute): Value =>
  recordOf({ loaderData: () => loaderDataOf(route) ?? literal(undefined, route.at) }, dataAt("props", route.at, route.frame), route.frame);

/** Under a config that we cannot read, any module with an outlet may be the layout of any other. */
function mayGuardOthers({ file }: FileRoute, { flow }: RouteTree): boolean {
  return flow.relevance.reachesFile(file) && flow.project.files.text(file).includes("Outlet");
}

function addModule(entry: FileRoute, parent: PageRoute | undefined, app: FrameworkApp, tree: RouteTree): void {
  const { file, path, id, isUnread, children } = entry;
  const { evaluator, project } = tree.flow;
  const module = isUnread ? undefined : evaluator.reading.module(file);
  const frame = module ? evaluator.top(module) : parent?.frame;
  if (!frame) return children.forEach((child) => addModule(child, undefined, app, tree));
  const at = module ? placeOfExport(module, "default") : startOf(file);
  const exported = (name: string): Value | undefined => {
    const target = module && evaluator.reading.exported(module, name);
    return target && (!("outside" in target) || module.exports.named.has(name)) ? valueOfTarget(target, evaluator, at) : undefined;
  };
  const isLost = isUnread
    ? children.some((child) => mayGuardOthers(child, tree))
    : !module && isCode(file) && project.files.kind(file) === "file";
  const route: PageRoute = tree.add({
    parent,
    path: path === undefined ? (parent?.path ?? "/") : pathBeneath(parent, path),
    hasUrl: path !== undefined && (!module || !!evaluator.reading.exported(module, "default")),
    at,
    options: isLost ? dataAt("module", at, frame) : { ...objectOf([], at), get: exported },
    frame,
    when: TRUE,
    file,
    basePath: app.basePath,
    hasServerData: app.hasServer && !!module?.exports.named.has("loader"),
    view: once((): View | undefined => exported("default") && { component: exported("default")!, props: () => propsOfModule(route) }),
  });
  moduleIds.set(route, id);
  for (const child of children) addModule(child, route, app, tree);
}

export function declareModules(tree: RouteTree): void {
  for (const app of frameworkAppsOf(tree.flow.project)) addModule(app.root, undefined, app, tree);
}
