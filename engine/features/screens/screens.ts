import { wholeFile } from "../../analysis/pages/levels.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { publicPath, type Route, type RouteLevel, routersOf, type RouteTable } from "../../analysis/router.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { compareText } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import { type Formula, hasPermissions } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";

export interface Page {
  /** As a visitor types it. */
  path: string;
  route: Route;
  permits(): Formula;
}

/** What a user sees in one place: a page, or a layout that several pages share. */
export interface Screen extends RouteLevel {
  /** A page's path, or words such as `pages under /settings`. */
  title: string;
  isLayout: boolean;
  pages: Page[];
}

export function levelsOf(table: RouteTable, route: Route, project: Project): RouteLevel[] {
  if (table.levels) return table.levels(route);
  const layouts = routersOf(project).flatMap((router) => router.layoutsAround?.(project, route.file) ?? []);
  return [...layouts, route].map(({ file }) => ({ declarations: [], views: [wholeFile(file)] }));
}

function titleOfLayout(pages: Page[], all: Page[]): string {
  if (pages.length === all.length) return "all pages";
  const [first, ...others] = pages.map(({ path }) => path.split("/"));
  const differs = first!.findIndex((part, index) => others.some((other) => other[index] !== part));
  const prefix = first!.slice(0, differs < 0 ? undefined : differs).join("/");
  return prefix ? `pages under ${prefix}` : `${pages[0]!.path} and ${counted(pages.length - 1, "other page")}`;
}

/** Pages that render the same and ask for nothing, such as a list with and without a selected item, are one screen. */
function withTwinsJoined(screens: Screen[]): Screen[] {
  const groups = groupBy(screens, (screen) => (screen.views.length ? JSON.stringify(screen.views) : screen));
  return [...groups.values()].flatMap((same): Screen[] => {
    const pages = same.flatMap((screen) => screen.pages);
    if (same.length === 1 || pages.some((page) => hasPermissions(page.permits()))) return same;
    const title = someOf(pages.map(({ path }) => path));
    return [{ ...same[0]!, title, pages, declarations: same.flatMap(({ declarations }) => declarations) }];
  });
}

/** Layouts around the same pages are one screen, and one around a single page is a part of that page. */
export function screensOf(project: Project): Screen[] {
  const levels = new Map<string, { level: RouteLevel; pages: Page[] }>();
  const byPage = new Map<Page, Screen>();
  for (const table of keptTablesOf(project))
    for (const route of table.routes.filter(({ kind, isExtraSlot }) => kind === "page" && !isExtraSlot)) {
      const page = { path: publicPath(table.app, route.path), route, permits: () => table.permits(route, table.entries(route)[0]!) };
      const own = levelsOf(table.source(), table.inSource(route), project);
      byPage.set(page, { ...own.at(-1)!, title: page.path, isLayout: false, pages: [page] });
      for (const level of own.slice(0, -1)) remember(levels, JSON.stringify(level), () => ({ level, pages: [] })).pages.push(page);
    }
  const all = [...byPage.keys()];
  // A layout that has a URL of its own is around itself.
  for (const [page, { declarations, views }] of byPage) {
    if (!levels.get(JSON.stringify({ declarations, views }))?.pages.push(page)) continue;
    Object.assign(byPage.get(page)!, { declarations: [], views: [] });
  }
  const layouts = new Map<string, Screen>();
  for (const { level, pages } of levels.values()) {
    const make = (): Screen => ({ declarations: [], views: [], title: titleOfLayout(pages, all), isLayout: true, pages });
    const screen =
      pages.length === 1 ? byPage.get(pages[0]!)! : remember(layouts, `${pages.map((page) => all.indexOf(page)).sort()}`, make);
    screen.declarations = [...screen.declarations, ...level.declarations];
    screen.views = [...screen.views, ...level.views];
  }
  return [
    ...[...layouts.values()].sort((a, b) => b.pages.length - a.pages.length),
    ...withTwinsJoined([...byPage.values()].sort((a, b) => compareText(a.title, b.title))),
  ];
}
