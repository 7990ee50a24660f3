import type { App } from "../../analysis/router.ts";
import { Patterns } from "../../analysis/routes/patterns.ts";
import { sameData } from "../../base/equality.ts";
import { groupBy } from "../../base/memo.ts";
import { compareText } from "../../base/place.ts";
import { keysAbove } from "../../checks/names.ts";
import { basename, dirname, foldersUp, isInside, join, relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { stringOf, unwrap } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";

/** The files of one page or layout. Any may be missing. */
export interface Level {
  /** Its folder beneath the routes, with its groups, as `event.route.id` gives it. */
  id: string;
  view?: string;
  /** `+page.server.ts` */
  server?: string;
  /** `+page.ts`, which runs in the browser too. */
  universal?: string;
}

export interface KitPage {
  path: string;
  /** Its layouts from the outermost, and then itself. */
  levels: Level[];
}

export interface KitApp extends App {
  pages: KitPage[];
  /** The `+server` files. */
  handlers: { id: string; path: string; file: string }[];
}

export const ROUTE_FILE = /\/\+(?:(page|layout)(?:(?:@([^/]*))?\.svelte|(\.server)?\.[jt]s)|server\.[jt]s)$/;

export const loadsOf = ({ server, universal }: Level): string[] => [server, universal].filter((file) => file !== undefined);

/** A group is no part of the URL, and `[x+2e]` is an escaped character. */
const pathOf = (id: string): string =>
  id
    .replace(/\/\([^/]*\)(?=\/|$)/g, "")
    .replace(/\[[xu]\+([\da-f]{2,5})\]/g, (_, code: string) => String.fromCodePoint(parseInt(code, 16))) || "/";

/** The settings that are plain strings, by their last two keys. They stand in Svelte's config or in Vite's. */
function settingsOf(root: string, { files, modules }: Project): Map<string, string | undefined> {
  const configs = [...files.list(root).keys()].filter((name) => /^(svelte|vite)\.config\.[cm]?[jt]s$/.test(name));
  const properties = configs.flatMap((name) => new Reading(modules).module(join(root, name))?.properties ?? []);
  return new Map(properties.map((property) => [keysAbove(property).slice(-2).join("."), stringOf(unwrap(property.value))]));
}

function appAt(root: string, found: string[], project: Project): KitApp | [] {
  const { files } = project;
  const settings = settingsOf(root, project);
  const source = settings.get("files.src") ?? "src";
  const routes = join(root, settings.get("files.routes") ?? `${source}/routes`).replace(/\/$/, "");
  const own = found.filter((file) => isInside(routes, file));
  if (!own.length) return [];
  const idOf = (folder: string): string => `/${relativePath(routes, folder)}`;
  // A file that the config leaves out still guards its route.
  const levelAt = (folder: string, kind: string): Level | undefined => {
    const level: Level = { id: idOf(folder) };
    for (const name of files.list(folder).keys()) {
      const [, its, , server] = ROUTE_FILE.exec(`/${name}`) ?? [];
      if (its === kind) level[name.endsWith(".svelte") ? "view" : server ? "server" : "universal"] = join(folder, name);
    }
    return Object.keys(level).length > 1 ? level : undefined;
  };
  /** `+page@(app).svelte` starts again from the layout of that folder, and `+page@.svelte` from the root's. */
  const layoutsFrom = (folder: string, { view = "" }: Level): Level[] => {
    const reset = ROUTE_FILE.exec(view)?.[2];
    const above = [...foldersUp(folder)].filter((each) => isInside(routes, each));
    const kept = above.slice(
      Math.max(
        0,
        above.findIndex((each) => reset === (each === routes ? "" : basename(each))),
      ),
    );
    const nearest = kept.find((each) => levelAt(each, "layout"));
    const layout = nearest === undefined ? undefined : levelAt(nearest, "layout");
    return layout ? [...layoutsFrom(dirname(nearest!), layout), layout] : [];
  };
  const pages = [...new Set(own.map(dirname))].flatMap((folder) => {
    const page = levelAt(folder, "page");
    return page ? { path: pathOf(page.id), levels: [...layoutsFrom(folder, page), page] } : [];
  });
  const hooks = join(root, settings.get("hooks.server") ?? `${source}/hooks.server`);
  return {
    root,
    basePath: settings.get("paths.base") ?? "",
    middleware: ["", ".ts", ".js", "/index.ts", "/index.js"].map((ending) => hooks + ending).find((file) => files.kind(file) === "file"),
    pages: pages.sort((a, b) => compareText(a.path, b.path)),
    handlers: own
      .filter((file) => basename(file).startsWith("+server"))
      .map((file) => ({ id: idOf(dirname(file)), path: pathOf(idOf(dirname(file))), file })),
  };
}

export const appsOf = (project: Project): KitApp[] =>
  project.store.query(
    "SvelteKit apps",
    () => {
      const isRoot = (folder: string): boolean =>
        folder === project.root || ["package.json", "svelte.config.js"].some((name) => project.files.list(folder).has(name));
      const found = project.sourceFilesNamed(ROUTE_FILE);
      return [...groupBy(found, (file) => [...foldersUp(dirname(file))].find(isRoot)!)].flatMap(([root, files]) =>
        appAt(root, files, project),
      );
    },
    sameData,
  );

export const appAround = (file: string, project: Project): KitApp | undefined =>
  appsOf(project).findLast(({ root }) => isInside(root, file));

/** The pages that a view is a part of, each with the levels down to that view. */
export const pagesShowing = (view: string, { pages }: KitApp): { page: KitPage; levels: Level[] }[] =>
  pages.flatMap((page) => {
    const index = page.levels.findIndex((level) => level.view === view);
    return index < 0 ? [] : { page, levels: page.levels.slice(0, index + 1) };
  });

/** Finds the page or handler that serves a URL. A rest may take nothing, which other routers write with two brackets. */
export const urlsOf = ({ pages, handlers }: KitApp): Patterns<{ path: string }> =>
  new Patterns<{ path: string }>([...pages, ...handlers], ({ path }) => path.replace(/\[\.\.\.[^\]]*\]/g, "[[...rest]]"));
