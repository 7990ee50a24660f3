// The layouts and pages as they render, in the browser as on the server.
import { type Flow, flowOf } from "../../analysis/flow/flow.ts";
import { type Path, under, type Ways } from "../../analysis/flow/path.ts";
import { ADMITTED } from "../../analysis/pages/admission.ts";
import { asksRoutes, throughRoutes } from "../../analysis/pages/arrivals.ts";
import { nameIn } from "../../analysis/pages/registrations.ts";
import { type ClientRouter, type PageRoute, type RouteTree, treeOf } from "../../analysis/pages/tree.ts";
import { dataAt, destinationOf, pathnameIn, recordOf, visitAround } from "../../analysis/pages/visits.ts";
import { isReading } from "../../analysis/routes/reader.ts";
import { once, remember } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal, objectOf, type Value } from "../../eval/value.ts";
import { bestOf, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { NameNode } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Binding } from "../../syntax/scope.ts";
import { subscribeTo } from "../svelte/stores.ts";
import { appAround, appsOf, type KitApp, type Level, loadsOf, pagesShowing, ROUTE_FILE } from "./apps.ts";
import { dataOf, dataOfAnyPage } from "./data.ts";
import { throughLevels } from "./loads.ts";

const OUTLET = "the page within a layout";

const levelsByRoute = new WeakMap<PageRoute, Level[]>();

function propsOf(levels: Level[], app: KitApp, top: Frame): Value {
  const at = startOf(top.module.file);
  const children = (): Value => ({ kind: "unknown", key: OUTLET, at, names: [], isTruthy: true });
  return recordOf({ data: () => dataOf(levels, app, top), children }, dataAt("props", at, top), top);
}

function addApp(app: KitApp, tree: RouteTree): void {
  const { evaluator } = tree.flow;
  const filesOf = (level: Level): string[] => [...(level.view ? [level.view] : []), ...loadsOf(level)];
  const near = app.pages.flatMap(({ levels }) => levels.flatMap(filesOf)).find((file) => evaluator.reading.module(file));
  if (!near) return;
  const frame = evaluator.top(evaluator.reading.module(near)!);
  const added = new Map<string, PageRoute>();
  const add = (levels: Level[], parent: PageRoute | undefined, path: string | undefined): PageRoute => {
    const [file, at] = [levels.at(-1)!.view, startOf(filesOf(levels.at(-1)!)[0]!)];
    const view: PageRoute["view"] = once(() => {
      const module = evaluator.reading.module(file);
      const component = module && valueOfExport(module, "default", evaluator);
      return component && { component, props: () => propsOf(levels, app, evaluator.top(module)) };
    });
    const route = tree.add({
      parent,
      path: path ?? "/",
      hasUrl: !!path,
      at,
      options: objectOf([], at),
      frame,
      when: TRUE,
      file,
      basePath: app.basePath,
      view,
    });
    levelsByRoute.set(route, levels);
    return route;
  };
  for (const { path, levels } of app.pages)
    levels.reduce<PageRoute | undefined>(
      (parent, level, index) =>
        remember(added, filesOf(level)[0]!, () => add(levels.slice(0, index + 1), parent, level === levels.at(-1) ? path : undefined)),
      undefined,
    );
}

export const views: ClientRouter = {
  name: "SvelteKit",
  isUsedIn: (project) => appsOf(project).length > 0,
  declare: (tree) => appsOf(tree.flow.project).forEach((app) => addApp(app, tree)),
  // What comes before a view is read as a request: see loads.ts.
  admits: () => ADMITTED,
  decidesAtOnce: false,
  outletWords: [],
  isOutlet: (value) => value.kind === "unknown" && value.key === OUTLET,
  navigationOf: (call, frame) =>
    frame.module.text.includes("$app/navigation") && nameIn(/^\$app\/navigation$/, call.callee, frame) === "goto"
      ? argumentsOf(call, frame)[0]
      : undefined,
};

/** When the server renders a view. A layout stays on screen around the error of a page beneath it. */
function guardOf(view: string, app: KitApp, project: Project): Formula {
  const find = (): Formula => {
    const guards: Formula[] = [];
    for (const { page, levels } of pagesShowing(view, app)) {
      guards.push(throughLevels({ project, question: "permitted", app, page }, levels).guard);
      if (!hasPermissions(guards.at(-1)!)) return TRUE;
    }
    return bestOf(guards);
  };
  return isReading(project) ? TRUE : project.store.volatile(`route guard ${view}`, find, Object.is);
}

/** A page or layout is rendered by its route, with the data that was loaded for it. */
export function throughOwnFile(module: Module, name: string, path: Path, flow: Flow): Ways | undefined {
  const { project, evaluator } = flow;
  const app = name === "default" && ROUTE_FILE.test(module.file) ? appAround(module.file, project) : undefined;
  const levels = app && pagesShowing(module.file, app)[0]?.levels;
  if (!levels) return undefined;
  const [top, [step]] = [evaluator.top(module), path];
  const props = flow.memo(top, module.program, "props", () => propsOf(levels, app, top));
  const rendered = step?.kind === "call" && path.length === 1 ? step.enter({ from: top, args: [props] }) : flow.escape(path, top);
  if (!asksRoutes(flow, path)) return rendered;
  const routes = treeOf(views, flow).routes.filter(({ file }) => file === module.file);
  return under(guardOf(module.file, app, project), routes.length ? throughRoutes(routes, "view", rendered, flow) : rendered);
}

export const PAGE_SOURCES = /^\$app\/(state|stores)$/;

/** `page`, as state or as a store. Its URL is known while the way to one page is being read. */
export function valueOfPage(id: NameNode, { import: imported }: Binding, frame: Frame): Value | undefined {
  const project = imported?.name === "page" && PAGE_SOURCES.test(imported.specifier) ? flowOf(frame)?.project : undefined;
  const app = project && appAround(frame.module.file, project);
  if (!app) return undefined;
  const [at, visit, top] = [frame.module.place(id), visitAround(frame), frame.evaluator.top(frame.module)];
  const rest = (name: string): ReturnType<typeof dataAt> => ({ ...frame.evaluator.derived(name, [], at), names: [[name]] });
  const own = frame.module.file.includes("/+page") ? pagesShowing(frame.module.file, app)[0]?.levels : undefined;
  const idOf = (): Value => literal(levelsByRoute.get(destinationOf(visit!).page)?.at(-1)!.id, at);
  const members = {
    data: () => (own ? dataOf(own, app, top) : dataOfAnyPage(app, at, top)),
    ...(visit?.route.router === views && {
      url: () => recordOf({ pathname: () => pathnameIn(visit, frame) }, rest("url"), frame),
      route: () => recordOf({ id: idOf }, rest("route"), frame),
    }),
  };
  const page = recordOf(members, rest("page"), frame);
  return imported!.specifier === "$app/state"
    ? page
    : recordOf({ subscribe: () => subscribeTo(() => page, rest("page")) }, rest("store"), frame);
}
