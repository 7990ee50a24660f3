import { sameData } from "../base/equality.ts";
import { remember } from "../base/memo.ts";
import { topic } from "../base/topics.ts";
import { type FlatFormula, flattened, unflattened } from "../logic/flat.ts";
import type { Formula } from "../logic/formula.ts";
import type { Project } from "../project/project.ts";
import { type App, type EntryPoint, type PermitsTable, type Route, routersOf, type RouteTable } from "./router.ts";

/** Routes that are files are read so many at a time. The routes of other tables all rest on the same files, and are read together. */
const FILES_IN_BATCH = 12;

interface Listing {
  app: App;
  goesByFiles: boolean;
  hasPostedActions: boolean;
  routes: Omit<Route, "app">[];
}

type Permits = { entry: EntryPoint; permits: FlatFormula }[];

/** The positions of a router, of one of its tables, and of a route in that. */
type Position = [router: number, table: number, route: number];

const positionIn = (key: string): Position => key.split(",").map(Number) as Position;

const LISTINGS = topic("route listings", { ask: (project: Project, router) => listingsOf(project, Number(router)) });
const BATCH = topic("permits");
const PERMITS = topic("permits of", { ask: (project: Project, key) => permitsAt(project, positionIn(key)) });

/** Without what its plugin has added. */
export const plainEntry = ({ method, at, name, group, writes }: EntryPoint): EntryPoint => ({ method, at, name, group, writes });

function listingsOf(project: Project, router: number): Listing[] {
  const listingOf = ({ app: { root, basePath, middleware }, routes, goesByFiles = false, actionAt }: RouteTable): Listing => ({
    app: { root, basePath, middleware },
    goesByFiles,
    hasPostedActions: !!actionAt,
    routes: routes.map(({ kind, path, file, name, isExtraSlot }) => ({ kind, path, file, name, isExtraSlot })),
  });
  return project.store.cached(LISTINGS(String(router)), () => routersOf(project)[router]!.tables(project).map(listingOf), sameData);
}

function permitsAt(project: Project, [router, table, route]: Position): Permits {
  const look = (): Permits => {
    const { goesByFiles, routes } = listingsOf(project, router)[table]!;
    const { kind } = routes[route]!;
    // Pages are read for one rule, and endpoints for others.
    const peers = routes.flatMap((other, at) => (other.kind === kind ? at : []));
    const first = goesByFiles ? peers.indexOf(route) - (peers.indexOf(route) % FILES_IN_BATCH) : 0;
    const batch = peers.slice(first, goesByFiles ? first + FILES_IN_BATCH : undefined);
    const read = (): Permits[] => {
      const own = routersOf(project)[router]!.tables(project)[table]!;
      const permitsOf = (each: Route): Permits =>
        own.entries(each).map((entry) => ({ entry: plainEntry(entry), permits: flattened(own.permits(each, entry)) }));
      return batch.map((at) => permitsOf(own.routes[at]!));
    };
    return project.store.cached(BATCH(`${router} ${table} ${batch}`), read)[batch.indexOf(route)]!;
  };
  return project.store.observe(PERMITS(String([router, table, route])), look, sameData);
}

/** What a table lists and whom its routes permit, from the cache. A result that uses it holds for as long as those stay the same. */
export class KeptTable implements PermitsTable {
  /** The same in each process, while the routers list the same tables. */
  readonly id: string;
  readonly app: App;
  readonly routes: Route[];
  readonly goesByFiles: boolean;
  /** The table itself, with its routes in the same order. A result that uses it depends on all the code that it was found in. */
  readonly source: () => RouteTable;
  readonly actionAt: RouteTable["actionAt"];
  readonly postingTo: RouteTable["postingTo"];
  private readonly permitsOf: (route: Route) => Map<EntryPoint, Formula>;

  constructor(project: Project, router: number, table: number) {
    const { app, routes, goesByFiles, hasPostedActions } = listingsOf(project, router)[table]!;
    this.id = `${router} ${table}`;
    this.app = app;
    this.routes = routes.map((route) => ({ ...route, app }));
    this.goesByFiles = goesByFiles;
    this.source = () => routersOf(project)[router]!.tables(project)[table]!;
    if (hasPostedActions) {
      this.actionAt = (url, from) => this.fromSource(this.source().actionAt!(url, from));
      this.postingTo = (route) => this.source().postingTo?.(this.inSource(route)) ?? [];
    }
    const known = new Map<Route, Map<EntryPoint, Formula>>();
    const find = (route: Route): Permits => permitsAt(project, [router, table, this.routes.indexOf(route)]);
    this.permitsOf = (route) =>
      remember(known, route, () => new Map(find(route).map(({ entry, permits }) => [entry, unflattened(permits)])));
  }

  inSource(route: Route): Route {
    return this.source().routes[this.routes.indexOf(route)]!;
  }

  fromSource(route: Route | undefined): Route | undefined {
    return route && this.routes[this.source().routes.indexOf(route)];
  }

  entries(route: Route): EntryPoint[] {
    return [...this.permitsOf(route).keys()];
  }

  permits(route: Route, entry: EntryPoint): Formula {
    return this.permitsOf(route).get(entry)!;
  }
}

/** In the order of `appsOf`. */
export const keptTablesOf = (project: Project): KeptTable[] =>
  project.store.volatile("kept tables", () =>
    routersOf(project).flatMap((_, router) => listingsOf(project, router).map((__, table) => new KeptTable(project, router, table))),
  );
