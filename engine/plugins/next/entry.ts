import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { type Relevance, relevanceOf } from "../../project/relevance.ts";
import { summaryOf } from "../../syntax/summary.ts";
import type { Layout } from "../../analysis/router.ts";
import { isCode, stemOf } from "../../files/paths.ts";
import { ALWAYS, Decisions } from "../../logic/decisions.ts";
import { allOf, bestOf, type Formula, hasPermissions, partsOf, replacePermissions, TRUE, withParts } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Route } from "./find.ts";
import { slotOf } from "./pages.ts";
import { type AppRoutes, appsOf } from "./routes.ts";
import { SIGNED_IN } from "../../analysis/routes/stops.ts";

/** For an element, a doubt counts only where a permission value reaches it. Any other is an other condition. */
export function aboutPermissions(guard: Formula, relevance: Relevance): Formula {
  const isReached = (at: Place): boolean => relevance.reaches(at, at) || (at.end === 0 && relevance.reachesFile(at.file));
  const done = new Map<Formula, Formula>();
  const rebuild = (formula: Formula): Formula =>
    remember(done, formula, () => {
      if (!hasPermissions(formula) || ("at" in formula && isReached(formula.at))) return formula;
      return formula.kind === "unresolved"
        ? { kind: "other", key: formula.key, at: formula.at }
        : withParts(formula, partsOf(formula).map(rebuild));
    });
  return rebuild(replacePermissions(guard, (atom) => (atom.key === SIGNED_IN.key ? TRUE : atom)));
}

/** Code that no permission value reaches treats all roles alike, so it is not read. */
function mayAsk(file: string, project: Project): boolean {
  const passedOn = isCode(file) ? summaryOf(file, project.modules).imports.filter(({ exported }) => exported) : [];
  const homes = [file, ...passedOn.flatMap(({ specifier }) => project.modules.resolve(specifier, file) ?? [])];
  return homes.some((home) => relevanceOf(project).reachesFile(home));
}

/** What a layout shows may turn on the path, which only the reading of a request knows. */
const asksPath = (app: AppRoutes, route: Route, layout: string, project: Project): boolean =>
  isCode(layout) &&
  /\b(usePathname|useSelectedLayoutSegments?|pathname|asPath)\b/.test(project.files.text(layout)) &&
  mayAsk(layout, project) &&
  app.layout(route, layout, true).asksPath;

const layoutsAbove = (route: Route, file: string): string[] =>
  route.layouts.slice(0, file === route.file ? undefined : route.layouts.indexOf(file));

/** What the server asks before it renders a file. What lies beneath a layout does not count: that stays on screen around a page's 404. */
function guardAt(app: AppRoutes, route: Route, file: string, project: Project): Formula {
  const { middleware } = app.app;
  const guards = [
    ...(middleware && mayAsk(middleware, project) ? [app.throughMiddleware(route, "GET").guard] : []),
    // What a file's own component throws is a part of its elements' guards already.
    ...[...layoutsAbove(route, file), ...(/getServerSideProps|getInitialProps/.test(project.files.text(file)) ? [file] : [])].flatMap(
      (each) => (mayAsk(each, project) ? app.component(route, each, each !== file && asksPath(app, route, each, project)).guard : []),
    ),
  ];
  return aboutPermissions(allOf(guards), relevanceOf(project));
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
  return route?.kind === "page"
    ? layoutsAbove(route, file)
        .filter((layout) => !asksPath(app!, route, layout, project))
        .map(asLayout)
    : [];
}

/** When the router renders a file's default export for a signed-in user. Undefined when the file is no page or layout. */
export function routeGuardOf(project: Project, file: string): Formula | undefined {
  if (!/\/(app|pages)\//.test(file)) return undefined;
  return project.store.volatile(`route guard ${file}`, () => {
    const guards: Formula[] = [];
    for (const app of appsOf(project)) {
      for (const route of routesOf(app, file)) {
        const guard = route.kind === "page" ? guardAt(app, route, file, project) : TRUE;
        if (new Decisions().of(guard) === ALWAYS) return TRUE;
        guards.push(guard);
      }
    }
    return guards.length ? bestOf(guards) : undefined;
  });
}
