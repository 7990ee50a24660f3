import { isInside } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { barrierOfGuard } from "./access/projection.ts";
import { answersTo, joined, overall, type RouteAnswer, type Ruling } from "./answers.ts";
import { type Permitted, permittedBy } from "./permitted.ts";
import type { Barrier } from "./barrier.ts";
import { appsOf, type EntryPoint, publicPath, type Route, type RouteTable } from "../router.ts";
import { mapWithProgress, reportProgress } from "../../base/progress.ts";
import { topic } from "../../base/topics.ts";
import type { Formula } from "../../logic/formula.ts";
import { keptTablesOf, plainEntry } from "../kept-tables.ts";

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
  /** Another file serves other methods at the same path. */
  sharesPath?: boolean;
  entries: (EntryPoint & Visitors)[];
}

function visitorsOf(project: Project, barrier: Barrier, permitted?: Permitted[], kind: Route["kind"] = "page"): Visitors {
  const strictly = answersTo(barrier, project);
  const alone = (ruling: Ruling): RouteAnswer => ({ ...ruling, permitted: ruling.access });
  const roles = project.sets
    .flatMap((set) => [...set.roles.values()].map((role) => ({ set, role })))
    .map((visitor, index) => ({
      set: visitor.set.name,
      role: visitor.role.name,
      ...(permitted ? joined(strictly(visitor), permitted[index]!, kind) : alone(strictly(visitor))),
    }));
  return { signedOut: alone(strictly("signed out")), signedIn: alone(strictly("signed in")), roles };
}

/** `known` are the permits of its entries, where those are at hand. */
function reachOf(project: Project, table: RouteTable, route: Route, url?: string, known?: Formula[]): Reach {
  const entries = table.entries(route).map((entry, index) => {
    const permits = known?.[index] ?? table.permits(route, entry, url);
    const barrier = table.barrier?.(route, entry, url) ?? barrierOfGuard(permits, entry.at, project);
    return { ...plainEntry(entry), ...visitorsOf(project, barrier, permittedBy(permits, project), route.kind) };
  });
  const all = (pick: (visitors: Visitors) => RouteAnswer): RouteAnswer => overall(entries.map((entry) => [entry.method, pick(entry)]));
  return {
    path: publicPath(table.app, url ?? route.path),
    route,
    middleware: !!table.isSelected?.(route, url),
    sharesPath: entries.every(({ method }) => method) && table.routes.some((other) => other !== route && other.path === route.path),
    entries,
    signedOut: all(({ signedOut }) => signedOut),
    signedIn: all(({ signedIn }) => signedIn),
    roles: entries[0]!.roles.map(({ set, role }, index) => ({ set, role, ...all(({ roles }) => roles[index]!) })),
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
      .map(([, { access, permitted }]) => access + permitted)
      .join(),
  );
  return new Set(marks).size > 1 || reach.sharesPath
    ? reach.entries.map((entry) => [[reach.path, entry.method].filter(Boolean).join(" "), entry])
    : [[reach.path, reach]];
}

function reachOfAll(project: Project, isWanted: (route: Route) => boolean): Reach[] {
  const known = project.store.volatile("reaches", () => new Map<Route, Reach>());
  const wanted = appsOf(project).flatMap((table) => table.routes.filter(isWanted).map((route) => ({ table, route })));
  return mapWithProgress("Reading routes", wanted, ({ table, route }) => remember(known, route, () => reachOf(project, table, route)));
}

const REACHES = topic("routes");

/** Routes that are files are read so many at a time. */
const FILES_IN_BATCH = 96;

function reachOfBatch(project: Project, id: string, positions: number[], onRoute: () => void): Reach[] {
  return project.store.cached(REACHES(`${id} ${positions}`), () => {
    const table = keptTablesOf(project).find((each) => each.id === id)!;
    const source = table.source();
    return positions.map((at) => {
      onRoute();
      const route = table.routes[at]!;
      const permits = table.entries(route).map((entry) => table.permits(route, entry));
      return { ...reachOf(project, source, source.routes[at]!, undefined, permits), route };
    });
  });
}

export function allRoutes(project: Project): Reach[] {
  const batches = keptTablesOf(project).flatMap((table) => {
    const positions = table.routes.flatMap(({ isExtraSlot }, at) => (isExtraSlot ? [] : at));
    return [...groupBy(positions, (at) => table.goesByFiles && Math.floor(at / FILES_IN_BATCH)).values()].map((batch) => ({
      table,
      batch,
    }));
  });
  const total = batches.flatMap(({ batch }) => batch).length;
  const all: Reach[] = [];
  for (const { table, batch } of batches) {
    let done = all.length;
    for (const reach of reachOfBatch(project, table.id, batch, () => reportProgress("Reading routes", done++, total))) all.push(reach);
  }
  reportProgress();
  return all;
}

/** The routes of the pages and handlers in a file or folder, or one of them. */
export const routesIn = (project: Project, path: string, only?: Route): Reach[] =>
  reachOfAll(project, (route) => (only ? route === only : route.file === path || (!route.isExtraSlot && isInside(path, route.file))));

/** Those of a handler that takes any name, such as `/api/trpc/[trpc]`, yield to the ones that it serves. */
const exactOf = (found: Reach[], typed: string): Reach[] =>
  found.filter(({ route }) => route && publicPath(route.app, route.path) === typed);

/** What each app does with a URL's path, or with a route as it is listed. Where no route serves it, only the middleware counts. */
export function routesAt(project: Project, typed: string): Reach[] {
  const found = appsOf(project).flatMap((table): Reach[] => {
    const { basePath } = table.app;
    if (basePath && !`${typed}/`.startsWith(`${basePath}/`)) return [];
    const url = typed.slice(basePath.length) || "/";
    const listed = table.routes.filter((route) => route.path === url && !route.isExtraSlot);
    if (listed.length) return listed.map((route) => reachOf(project, table, route));
    const route = url.startsWith("/") ? table.routeAt(url) : undefined;
    // The methods of one path may each have a file.
    const siblings =
      route?.kind === "endpoint" ? table.routes.filter(({ path, kind }) => path === route.path && kind === "endpoint") : undefined;
    if (route) return (siblings?.includes(route) ? siblings : [route]).map((each) => reachOf(project, table, each, url));
    const unrouted = url.startsWith("/") ? table.unrouted?.(url) : undefined;
    return unrouted ? [{ path: typed, route, middleware: unrouted.isSelected, entries: [], ...visitorsOf(project, unrouted.barrier) }] : [];
  });
  const routed = found.filter(({ route }) => route);
  const isCatchAll = ({ route }: Reach): boolean => route!.kind === "endpoint" && /\[\.\.\.|\*\w*\}?$/.test(route!.path);
  return [exactOf(found, typed), routed.filter((reach) => !isCatchAll(reach)), routed].find((some) => some.length) ?? found;
}
