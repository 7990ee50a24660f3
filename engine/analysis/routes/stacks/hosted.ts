import type { Place } from "../../../base/place.ts";
import { and, FALSE, type Formula, replacePermissions, TRUE } from "../../../logic/formula.ts";
import type { Project } from "../../../project/project.ts";
import { appsOf, type EntryPoint, type Route, type RouteTable } from "../../router.ts";
import { type Barrier, inSeries } from "../barrier.ts";
import { callable, type Model } from "../models.ts";
import { withStatus } from "../request/responses.ts";
import { lost } from "../stops.ts";
import { type EndpointSource, EndpointTable } from "../table.ts";

/** An app as another framework's handler. Its own endpoints give the answers, so the handler as a whole has none. */
export const serving = (at: Place): Model =>
  callable(at, () => ({ value: withStatus(200, at), thrown: () => [lost({ kind: "hosted endpoints" }, at)] }));

/** A doubt that several were merged into stays. */
const withoutHandler = (guard: Formula): Formula =>
  replacePermissions(guard, (atom) =>
    atom.kind === "unresolved" && atom.doubt.kind === "hosted endpoints" && !atom.key.includes(" one of ") ? FALSE : atom,
  );

/** The endpoints of apps that another framework's handler may serve. What stands before that handler stands before them. */
export class HostedTable extends EndpointTable {
  private readonly hosts: () => RouteTable[];
  private readonly files: Set<string>;

  /** `files` are those that set the apps up. */
  constructor(project: Project, source: EndpointSource, files: string[]) {
    super(project, [source]);
    this.hosts = () => appsOf(project).filter((table) => table.isSelected);
    this.files = new Set(files);
  }

  override permits(route: Route, entry: EntryPoint, url?: string): Formula {
    return and(
      this.askHost(route, entry, url, (table, ...asked) => withoutHandler(table.permits(...asked))) ?? TRUE,
      super.permits(route, entry, url),
    );
  }

  override barrier(route: Route, entry: EntryPoint, url?: string): Barrier {
    const outer = this.askHost(route, entry, url, (table, ...asked) => table.barrier?.(...asked));
    return inSeries([...(outer ? [{ ...outer, guard: withoutHandler(outer.guard) }] : []), super.barrier(route, entry, url)]);
  }

  private askHost<T>(
    { path }: Route,
    { method }: EntryPoint,
    url = path.replace(/:\w+(\{.*?\})?\??|\*/g, "1"),
    ask: (table: RouteTable, route: Route, entry: EntryPoint, url: string) => T,
  ): T | undefined {
    for (const table of this.hosts()) {
      const route = table.routeAt(url);
      if (route?.kind !== "endpoint" || !this.files.has(route.file)) continue;
      const entries = table.entries(route);
      return ask(table, route, entries.find((entry) => entry.method === method) ?? entries[0]!, url);
    }
    return undefined;
  }
}
