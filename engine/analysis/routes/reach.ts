import { isInside } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { answersTo, overall, type RouteAnswer, type Visitor } from "./answers.ts";
import type { Barrier } from "./barrier.ts";
import { appsOf, type EntryPoint, publicPath, type Route, type RouteTable } from "../router.ts";

export const SIGNED_OUT = "signed out";
export const ANY_USER = "signed in";

export interface Visitors {
  signedOut: RouteAnswer;
  /** Whatever their roles are. */
  signedIn: RouteAnswer;
  roles: ({ set: string; role: string } & RouteAnswer)[];
}

/** Who reaches a route, or one URL. */
export interface Reach extends Visitors {
  /** With the base path. */
  path: string;
  /** Undefined for a URL that no route serves. */
  route: Route | undefined;
  /** Whether the matcher selects the path. */
  middleware: boolean;
  entries: (EntryPoint & Visitors)[];
}

function visitorsOf(project: Project, answer: (visitor: Visitor) => RouteAnswer): Visitors {
  const roles = project.sets.flatMap((set) =>
    [...set.roles.values()].map((role) => ({ set: set.name, role: role.name, ...answer({ set, role }) })),
  );
  return { signedOut: answer("signed out"), signedIn: answer("signed in"), roles };
}

const through = (barrier: Barrier, project: Project): Visitors => visitorsOf(project, answersTo(barrier, project));

function reachOf(project: Project, app: RouteTable, route: Route, url?: string): Reach {
  const entries = app.entries(route).map((entry) => ({ ...entry, ...through(app.barrier(route, entry, url), project) }));
  const joined = (pick: (visitors: Visitors) => RouteAnswer): RouteAnswer => overall(entries.map((entry) => [entry.method, pick(entry)]));
  return {
    path: publicPath(app.app, url ?? route.path),
    route,
    middleware: app.isSelected(route, url),
    entries,
    signedOut: joined(({ signedOut }) => signedOut),
    signedIn: joined(({ signedIn }) => signedIn),
    roles: entries[0]!.roles.map(({ set, role }, index) => ({ set, role, ...joined(({ roles }) => roles[index]!) })),
  };
}

/** Signed-out visitors, then each role, or where there are no roles, anyone who is signed in. */
export function namedAnswers({ signedOut, signedIn, roles }: Visitors): [name: string, answer: RouteAnswer][] {
  const isAmbiguous = new Set(roles.map(({ set }) => set)).size > 1;
  const users = roles.map((answer): [string, RouteAnswer] => [isAmbiguous ? `${answer.set}/${answer.role}` : answer.role, answer]);
  return [[SIGNED_OUT, signedOut], ...(users.length ? users : [[ANY_USER, signedIn] as [string, RouteAnswer]])];
}

/** A handler's methods get a row each where their answers differ. */
export function rowsOf(reach: Reach): [name: string, visitors: Visitors][] {
  const marks = reach.entries.map((entry) =>
    namedAnswers(entry)
      .map(([, { access }]) => access)
      .join(),
  );
  return new Set(marks).size > 1 ? reach.entries.map((entry) => [`${reach.path} ${entry.method}`, entry]) : [[reach.path, reach]];
}

function reachOfAll(project: Project, isWanted: (route: Route) => boolean): Reach[] {
  return appsOf(project).flatMap((app) =>
    app.routes.filter(isWanted).map((route) => app.store.query(route, () => reachOf(project, app, route))),
  );
}

export const allRoutes = (project: Project): Reach[] => reachOfAll(project, (route) => !route.isExtraSlot);

/** The routes of the pages and handlers in a file or folder. */
export const routesIn = (project: Project, path: string): Reach[] =>
  reachOfAll(project, ({ file, isExtraSlot }) => file === path || (!isExtraSlot && isInside(path, file)));

/** What each app does with a URL's path, or with a route as it is listed. Where no route serves it, only the middleware counts. */
export function routesAt(project: Project, typed: string): Reach[] {
  const found = appsOf(project).flatMap((app): Reach[] => {
    const { basePath } = app.app;
    if (!`${typed}/`.startsWith(`${basePath}/`)) return [];
    const url = typed.slice(basePath.length) || "/";
    const listed = app.routes.find((route) => route.path === url && !route.isExtraSlot);
    const route = listed ?? app.routeAt(url);
    if (route) return [reachOf(project, app, route, listed ? undefined : url)];
    const { barrier, isSelected } = app.unrouted(url);
    return [{ path: typed, route, middleware: isSelected, entries: [], ...through(barrier, project) }];
  });
  return found.some(({ route }) => route) ? found.filter(({ route }) => route) : found;
}
