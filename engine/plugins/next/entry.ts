import { isCode } from "../../files/paths.ts";
import { ALWAYS, Decisions } from "../../logic/decisions.ts";
import { allOf, anyOf, type Formula, permissionAtoms, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Route } from "./find.ts";
import { type AppRoutes, appsOf } from "./routes.ts";
import { SIGNED_IN } from "../../analysis/routes/stops.ts";

/** For an element, what is not about permissions is an other condition. These doubts may be about permissions. */
const OF_VIEWS = /^<|\brole\b|\btoken\b|\bcheck/;
const OF_SERVER = /cannot be read|limit|role|token|check|admin|staff|permission|scope/i;

const keeping = (doubts: RegExp, guard: Formula): Formula =>
  replacePermissions(guard, (atom) =>
    atom.kind === "unresolved" && !doubts.test(atom.reason) ? { kind: "other", key: atom.key, at: atom.at } : atom,
  );

const asksMoreThanSignIn = (guard: Formula): boolean => permissionAtoms(guard).some(({ key }) => key !== SIGNED_IN.key);

/** A layout that asks for no permission on any path is not read again for each route. */
function guardOf(app: AppRoutes, route: Route, file: string, withViews: boolean): Formula {
  const doubts = withViews ? OF_VIEWS : OF_SERVER;
  if (file !== route.file && isCode(file) && !asksMoreThanSignIn(keeping(doubts, app.layout(route, file, withViews).guard))) return TRUE;
  return keeping(doubts, app.component(route, file, withViews).guard);
}

/** A file's own views are left to its elements, and so is what lies beneath a layout: it stays on screen around a page's 404. */
function guardAt(app: AppRoutes, route: Route, file: string): Formula {
  const above = route.layouts.slice(0, file === route.file ? undefined : route.layouts.indexOf(file));
  return allOf([
    app.throughMiddleware(route, "GET").guard,
    ...[...above, file].map((each) => guardOf(app, route, each, false)),
    ...above.map((layout) => guardOf(app, route, layout, true)),
  ]);
}

/** When the router renders a file's default export for a signed-in user. Undefined when the file is no page or layout. */
export function routeGuardOf(project: Project, file: string): Formula | undefined {
  if (!/\/(app|pages)\//.test(file)) return undefined;
  return project.cached(`route guard ${file}`, () => {
    const guards: Formula[] = [];
    for (const app of appsOf(project)) {
      for (const route of app.routes.filter((each) => each.file === file || each.layouts.includes(file))) {
        const guard =
          route.kind === "page"
            ? replacePermissions(guardAt(app, route, file), (atom) => (atom.key === SIGNED_IN.key ? TRUE : atom))
            : TRUE;
        if (new Decisions().of(guard) === ALWAYS) return TRUE;
        guards.push(guard);
      }
    }
    return guards.length ? anyOf(guards) : undefined;
  });
}
