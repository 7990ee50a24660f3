import type { Layout } from "../../analysis/router.ts";
import { sameData } from "../../base/equality.ts";
import { isReading } from "../../analysis/routes/reader.ts";
import { isCode, stemOf } from "../../files/paths.ts";
import { allOf, bestOf, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { mayAsk } from "./asking.ts";
import type { Route } from "./find.ts";
import { slotOf } from "./pages.ts";
import { type AppRoutes, appsOf } from "./routes.ts";

/** What a layout shows may turn on the path, which only the reading of a request knows. */
const asksPath = (app: AppRoutes, route: Route, layout: string, project: Project): boolean =>
  isCode(layout) &&
  /\b(usePathname|useSelectedLayoutSegments?|pathname|asPath)\b/.test(project.files.text(layout)) &&
  mayAsk(layout, project) &&
  !isReading(project) &&
  !!app.layout("permitted", route, layout, true).asksPath;

const layoutsAbove = (route: Route, file: string): string[] =>
  route.layouts.slice(0, file === route.file ? undefined : route.layouts.indexOf(file));

/** What the server asks before it renders a file. What lies beneath a layout does not count: that stays on screen around a page's 404. */
function guardAt(app: AppRoutes, route: Route, file: string, project: Project): Formula {
  const guards = [
    app.throughMiddleware("permitted", route, "GET").guard,
    // What a file's own component throws is a part of its elements' guards already.
    ...[...layoutsAbove(route, file), ...(/getServerSideProps|getInitialProps/.test(project.files.text(file)) ? [file] : [])].flatMap(
      (each) =>
        mayAsk(each, project) ? app.component("permitted", route, each, each !== file && asksPath(app, route, each, project)).guard : [],
    ),
  ];
  return allOf(guards.filter(hasPermissions));
}

const routesOf = (app: AppRoutes, file: string): Route[] =>
  app.routes.filter((route) => route.file === file || route.layouts.includes(file));

/** The App Router gives a layout its page as `children`, and the Pages Router gives `_app` the page's component. */
export function layoutsAround(project: Project, file: string): Layout[] {
  const app = appsOf(project).find((each) => routesOf(each, file).length);
  const route = app && routesOf(app, file)[0];
  const asLayout = (layout: string): Layout =>
    stemOf(layout) === "_app"
      ? { file: layout, prop: "Component", isComponent: true }
      : { file: layout, prop: slotOf(route!, layout), isComponent: false };
  if (route?.kind !== "page") return [];
  const find = (): Layout[] =>
    layoutsAbove(route, file)
      .filter((layout) => !asksPath(app!, route, layout, project))
      .map(asLayout);
  return project.store.volatile(`layouts around ${file}`, find, sameData);
}

/** When the router renders a file's default export for a signed-in user. Undefined when the file is no page or layout. */
export function routeGuardOf(project: Project, file: string): Formula | undefined {
  if (!/\/(app|pages)\//.test(file) || isReading(project)) return undefined;
  return project.store.volatile(
    `route guard ${file}`,
    () => {
      const guards: Formula[] = [];
      for (const app of appsOf(project)) {
        for (const route of routesOf(app, file)) {
          const guard = route.kind === "page" ? guardAt(app, route, file, project) : TRUE;
          if (guard === TRUE) return TRUE;
          guards.push(guard);
        }
      }
      return guards.length ? bestOf(guards) : undefined;
    },
    Object.is,
  );
}
