import { appsOf, type EntryPoint, type Route } from "../../analysis/router.ts";
import { type Barrier, inSeries } from "../../analysis/routes/barrier.ts";
import type { Question } from "../../analysis/routes/models.ts";
import { EndpointTable } from "../../analysis/routes/table.ts";
import type { Place } from "../../base/place.ts";
import { and, anyOf, type Formula, TRUE } from "../../logic/formula.ts";

/** The middleware of the server that an adapter is mounted on stands before each of its procedures. */
export class ProcedureTable extends EndpointTable {
  override permits(route: Route, entry: EntryPoint, url?: string): Formula {
    const ways = this.outer(entry, "permitted");
    return and(ways.length ? anyOf(ways.map(({ guard }) => guard)) : TRUE, super.permits(route, entry, url));
  }

  override barrier(route: Route, entry: EntryPoint, url?: string): Barrier {
    const [way, ...others] = this.outer(entry, "access");
    const own = super.barrier(route, entry, url);
    return way ? inSeries([{ ...way, guard: anyOf([way, ...others].map(({ guard }) => guard)) }, own]) : own;
  }

  private outer(entry: EntryPoint, question: Question): Barrier[] {
    const adapter: Place | undefined = this.adapterOf(entry);
    const servers = adapter ? appsOf(this.project).filter((table) => table instanceof EndpointTable) : [];
    return servers.flatMap((table) => table.barriersBefore(adapter!, question));
  }
}
