import { barriersByRoute } from "../../analysis/routes/access/any-path.ts";
import type { Barrier } from "../../analysis/routes/barrier.ts";
import type { Request } from "../../analysis/routes/models.ts";
import type { StopsOf } from "../../analysis/routes/reader.ts";
import { valueOfPath } from "../../analysis/routes/request/request.ts";
import type { Cell } from "../../eval/cells.ts";
import { memberAt } from "../../eval/objects.ts";
import { literal } from "../../eval/value.ts";
import type { Route } from "./find.ts";
import { staticOfPage, stopsOfComponent } from "./pages.ts";

/** A layout that takes more steps than this is not read again for each route, which would follow more uses of the path. */
const MAX_REREAD_STEPS = 5_000;

export interface LayoutNotes {
  asksPath?: boolean;
  barrierAt?(route: Route): Barrier;
}

/** Reads a layout for all of its routes at once. */
export function stopsOfLayout(route: Route, withViews: boolean, request: Request, notes: LayoutNotes): StopsOf {
  const cell: Cell = { key: "route", initial: () => undefined, writers: () => [] };
  return (module, site) => {
    const { evaluator, question, verified } = site.visit;
    request.path = () => void (notes.asksPath = true);
    if (question === "access") request.anyRoute = () => ((notes.asksPath = true), cell);
    const before = evaluator.work;
    const stops = stopsOfComponent(route, module, withViews, site);
    if (question === "permitted" || verified.size || evaluator.work - before <= MAX_REREAD_STEPS) return stops;
    const barrierFor = barriersByRoute(stops, cell, module.file, evaluator.reading);
    notes.barrierAt = (each) => {
      site.visit.begin(request);
      return barrierFor(([kind, ...keys], at) => {
        const [whole, rest] =
          kind === "static"
            ? [staticOfPage(each, keys[0]!, site), keys.slice(1)]
            : [kind === "path" ? valueOfPath(each.path, at) : literal(each.path, at), keys];
        return memberAt(whole, rest, site.frame);
      });
    };
    return stops;
  };
}
