import type { Files } from "../../files/files.ts";
import { basename, dirname, foldersUp, isCode, isInside, join, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { isNew } from "../../base/memo.ts";
import { compareText, type Place } from "../../base/place.ts";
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

const isGroup = (segment: string): boolean => /^\(.*\)$/.test(segment);
const isSlot = (segment: string): boolean => segment.startsWith("@");
const intercepts = (segment: string): boolean => /^\(\.{1,3}\)/.test(segment);

/** A file's name without its page extension, or undefined when it has none. */
function stemIn(app: NextApp, file: string): string | undefined {
  const extension = file.endsWith(".d.ts") ? undefined : app.extensions.find((candidate) => file.endsWith(`.${candidate}`));
  return extension && basename(file).slice(0, -extension.length - 1);
}

function filesNamed(app: NextApp, folder: string, stems: string[], files: Files): string[] {
  const named = (stem: string): string[] => app.extensions.map((extension) => join(folder, `${stem}.${extension}`));
  return stems.flatMap((stem) => named(stem).find((file) => files.kind(file) === "file") ?? []);
}

function appRoutes(app: NextApp, top: string, files: Files): Route[] {
  const found = walk(files, top, {
    enters: (folder) => !basename(folder).startsWith("_") && !intercepts(basename(folder)),
    takes: (file) => /^(page|route)$/.test(stemIn(app, file) ?? ""),
  });
  const routes = found.map((file): Route => {
    const segments = relativePath(top, file).split("/").slice(0, -1);
    const path = `/${segments.filter((segment) => !isGroup(segment) && !isSlot(segment)).join("/")}`.replaceAll(/%5F/gi, "_");
    const kind = stemIn(app, file) === "page" ? "page" : "endpoint";
    const folders = kind === "page" ? [...foldersUp(dirname(file))].filter((folder) => isInside(top, folder)).reverse() : [];
    const layouts = folders.flatMap((folder) => filesNamed(app, folder, ["layout", "template"], files));
    return { app, path, file, router: "app", kind, layouts, isExtraSlot: segments.some(isSlot) };
  });
  const taken = new Set(routes.filter((route) => !route.isExtraSlot).map((route) => route.path));
  return routes.map((route) => (route.isExtraSlot && isNew(taken, route.path) ? { ...route, isExtraSlot: false } : route));
}

function pagesRoutes(app: NextApp, top: string, files: Files): Route[] {
  const layouts = filesNamed(app, top, ["_app"], files);
  return walk(files, top, { enters: () => true, takes: (file) => !!stemIn(app, file) }).flatMap((file): Route[] => {
    const name = `/${relativePath(top, join(dirname(file), stemIn(app, file)!))}`;
    if (/^\/(_app|_document|_error|404|500)$/.test(name)) return [];
    const kind = /^\/api(\/|$)/.test(name) ? "endpoint" : "page";
    const path = name.replace(/\/index$/, "") || "/";
    return [{ app, path, file, router: "pages", kind, layouts: kind === "page" ? layouts : [], isExtraSlot: false }];
  });
}

export function findRoutes(app: NextApp, files: Files): Route[] {
  const routes = [
    ...(app.appFolder ? appRoutes(app, app.appFolder, files) : []),
    ...(app.pagesFolder ? pagesRoutes(app, app.pagesFolder, files) : []),
  ];
  return routes.sort((a, b) => compareText(a.path, b.path) || compareText(a.file, b.file));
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
