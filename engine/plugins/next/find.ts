import type { Files } from "../../files/files.ts";
import { basename, dirname, foldersUp, isCode, isInside, join, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { cached } from "../../base/lookups.ts";
import { isNew } from "../../base/memo.ts";
import { compareText, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { stringOf, unwrap } from "../../syntax/ast.ts";
import type { Reading } from "../../syntax/modules.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import type { NextApp } from "./apps.ts";
import type { Route as ListedRoute } from "../../analysis/router.ts";

export interface Route extends ListedRoute {
  app: NextApp;
  router: "app" | "pages";
  isExtraSlot: boolean;
  /** The layouts and templates around a page, outermost first, or `_app`. */
  layouts: string[];
}

/** What decides which files are routes. */
type Folders = Pick<NextApp, "appFolder" | "pagesFolder" | "extensions">;

type Found = Omit<Route, "app">;

const isGroup = (segment: string): boolean => /^\(.*\)$/.test(segment);
const isSlot = (segment: string): boolean => segment.startsWith("@");
const intercepts = (segment: string): boolean => /^\(\.{1,3}\)/.test(segment);

/** A file's name without its page extension, or undefined when it has none. */
function stemIn(app: Folders, file: string): string | undefined {
  const extension = file.endsWith(".d.ts") ? undefined : app.extensions.find((candidate) => file.endsWith(`.${candidate}`));
  return extension && basename(file).slice(0, -extension.length - 1);
}

function filesNamed(app: Folders, folder: string, stems: string[], files: Files): string[] {
  const named = (stem: string): string[] => app.extensions.map((extension) => join(folder, `${stem}.${extension}`));
  return stems.flatMap((stem) => named(stem).find((file) => files.kind(file) === "file") ?? []);
}

function appRoutes(app: Folders, top: string, files: Files): Found[] {
  const found = walk(files, top, {
    enters: (folder) => !basename(folder).startsWith("_") && !intercepts(basename(folder)),
    takes: (file) => /^(page|route)$/.test(stemIn(app, file) ?? ""),
  });
  const routes = found.map((file): Found => {
    const segments = relativePath(top, file).split("/").slice(0, -1);
    const path = `/${segments.filter((segment) => !isGroup(segment) && !isSlot(segment)).join("/")}`.replaceAll(/%5F/gi, "_");
    const kind = stemIn(app, file) === "page" ? "page" : "endpoint";
    const folders = kind === "page" ? [...foldersUp(dirname(file))].filter((folder) => isInside(top, folder)).reverse() : [];
    const layouts = folders.flatMap((folder) => filesNamed(app, folder, ["layout", "template"], files));
    return { path, file, router: "app", kind, layouts, isExtraSlot: segments.some(isSlot) };
  });
  const taken = new Set(routes.filter((route) => !route.isExtraSlot).map((route) => route.path));
  return routes.map((route) => (route.isExtraSlot && isNew(taken, route.path) ? { ...route, isExtraSlot: false } : route));
}

function pagesRoutes(app: Folders, top: string, files: Files): Found[] {
  const layouts = filesNamed(app, top, ["_app"], files);
  return walk(files, top, { enters: () => true, takes: (file) => !!stemIn(app, file) }).flatMap((file): Found[] => {
    const name = `/${relativePath(top, join(dirname(file), stemIn(app, file)!))}`;
    if (/^\/(_app|_document|_error|404|500)$/.test(name)) return [];
    const kind = /^\/api(\/|$)/.test(name) ? "endpoint" : "page";
    const path = name.replace(/\/index$/, "") || "/";
    return [{ path, file, router: "pages", kind, layouts: kind === "page" ? layouts : [], isExtraSlot: false }];
  });
}

const routesIn = cached("Next.js routes", ({ files }: Project, key): Found[] => {
  const app = JSON.parse(key) as Folders;
  const routes = [
    ...(app.appFolder ? appRoutes(app, app.appFolder, files) : []),
    ...(app.pagesFolder ? pagesRoutes(app, app.pagesFolder, files) : []),
  ];
  return routes.sort((a, b) => compareText(a.path, b.path) || compareText(a.file, b.file));
});

export function findRoutes(app: NextApp, project: Project): Route[] {
  const { appFolder, pagesFolder, extensions } = app;
  return routesIn(project, JSON.stringify({ appFolder, pagesFolder, extensions })).map((route) => ({ app, ...route }));
}

/** Where the route's file or one of its layouts says `dynamic = "force-static"`. */
export function forcedStaticAt(route: Route, reading: Reading): Place | undefined {
  for (const file of route.router === "app" ? [route.file, ...route.layouts.toReversed()] : []) {
    const module = isCode(file) ? reading.module(file) : undefined;
    const setting = module?.exports.named.has("dynamic") ? initOf(lookup("dynamic", module.program)) : undefined;
    if (setting) return stringOf(unwrap(setting)) === "force-static" ? module!.place(setting) : undefined;
  }
  return undefined;
}
