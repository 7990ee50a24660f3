import { append, groupBy, once, remember } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import { isInside } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import type { Shown } from "../guards/answer.ts";
import { appsOf, publicPath, type Route, type PermitsTable } from "../router.ts";
import { fixedPartsOf, HOLE, Patterns } from "../routes/patterns.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import type { Address } from "./models.ts";

export interface Served {
  table: PermitsTable;
  route: Route;
}

/** `cancelOrder`, for the path of a server action. */
export const actionNameOf = ({ path }: Route): string | undefined => /#([\w$]+)$/.exec(path)?.[1];

/** What a client's code calls an endpoint: an action's name, a procedure's path in its router, or a method and a URL. */
export const nameOfEndpoint = ({ route, entry, title }: ListedEntry): string =>
  actionNameOf(route) ?? (entry.writes !== undefined && !entry.method ? route.path.replace(/.*\//, "") : title);

export const writes = ({ entry: { writes: said, method } }: ListedEntry): boolean =>
  said ?? (!!method && !/^(GET|HEAD|OPTIONS|ALL)$/.test(method));

const OWN_HOST = /^https?:\/\/(localhost|127\.0\.0\.1)(:[\d\0]+)?(?=\/)/;

/** The path of a URL on the app's own server. A base that is not known is taken for that server only before a fixed segment. */
function pathOf(url: string): string | undefined {
  const path = url
    .replace(/[?#].*/s, "")
    .replace(OWN_HOST, "")
    .replace(/^\0+(?=\/[^\0/])/, "");
  return /^\/(?!\/)/.test(path) ? path : undefined;
}

/** The endpoints of a project, by the addresses under which clients call them. */
export class Endpoints {
  readonly served: Served[];
  readonly files: Set<string>;
  /** The server actions of each file. */
  readonly actions = new Map<string, Served[]>();
  readonly actionNames = new Set<string>();
  private readonly project: Project;
  private readonly tables: PermitsTable[];
  private readonly permits = new Map<ListedEntry, Shown>();
  private readonly listed = new Map<Route, ListedEntry[]>();
  private readonly byLastPart = once(() => groupBy(this.served, ({ route }) => route.path.replace(/.*\//, "")));
  private readonly patterns: Patterns<Served>;

  constructor(project: Project, tables: PermitsTable[]) {
    this.project = project;
    this.tables = tables;
    this.served = tables.flatMap((table) => table.routes.flatMap((route) => (route.kind === "endpoint" ? { table, route } : [])));
    this.files = new Set(this.served.map(({ route }) => route.file));
    for (const served of this.served) {
      const name = actionNameOf(served.route);
      if (name === undefined) continue;
      append(this.actions, served.route.file, served);
      this.actionNames.add(name);
    }
    const withUrls = this.served.filter(({ route }) => route.path.startsWith("/"));
    this.patterns = new Patterns(withUrls, ({ table, route }) => publicPath(table.app, route.path));
  }

  entriesOf({ table, route }: Served): ListedEntry[] {
    const path = publicPath(table.app, route.path);
    return remember(this.listed, route, () =>
      table.entries(route).map((entry) => ({ table, route, entry, title: entry.method ? `${entry.method} ${path}` : path })),
    );
  }

  /** Who may call it, as a guard that keeps its answers. */
  permitsOf(target: ListedEntry): Shown {
    return remember(this.permits, target, () => ({ project: this.project, shown: target.table.permits(target.route, target.entry) }));
  }

  /** The one endpoint that a call in the file `from` reaches. */
  at(address: Address, from: string): ListedEntry | undefined {
    if (address.kind === "action") {
      const own = (this.actions.get(address.file) ?? []).flatMap((served) => this.entriesOf(served));
      return own.find(({ entry }) => entry.name?.start === address.start) ?? own.find(({ entry }) => holds(entry.at, address.start));
    }
    if (address.kind === "url")
      return this.atUrl(address.url, from, address.method).find(({ entry }) => [undefined, "ALL", address.method].includes(entry.method));
    const named = (this.byLastPart().get(address.name) ?? []).flatMap((served) => this.entriesOf(served));
    const [only, ...others] = named.filter(({ entry }) => entry.writes !== undefined && !entry.method);
    return others.length ? undefined : only;
  }

  /** The entries of the most exact pattern that takes a URL. Where several apps serve it, only the caller's own counts. */
  atUrl(url: string, from: string, method = "POST"): ListedEntry[] {
    for (const table of method === "POST" ? this.tables : []) {
      const route = table.actionAt?.(url, from);
      if (route) return this.entriesOf({ table, route });
    }
    const path = pathOf(url);
    // Text that is joined to a segment may be a query, or more of the path.
    if (path === undefined || /[^/\0]\0|\0[^/\0]/.test(path)) return [];
    const fitting = this.patterns.matching(path);
    const near = fitting.filter(({ table }) => isInside(table.app.root, from));
    const candidates = near.length ? near : new Set(fitting.map(({ table }) => table.app.root)).size > 1 ? [] : fitting;
    const best = new Patterns(candidates, ({ table, route }) => publicPath(table.app, route.path)).best(path);
    if (!best || (url.startsWith(HOLE) && fixedPartsOf(best.route.path)[0]!.length < 2)) return [];
    return candidates.filter(({ route }) => route.path === best.route.path).flatMap((served) => this.entriesOf(served));
  }
}

/** Within a `cached` result, the first call's `tablesOf` holds for all. */
export const endpointsOf = (project: Project, tablesOf: (project: Project) => PermitsTable[] = appsOf): Endpoints =>
  project.store.volatile("endpoints by address", () => new Endpoints(project, tablesOf(project)));
