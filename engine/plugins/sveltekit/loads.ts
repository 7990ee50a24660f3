// What the server asks before it gives out a page: the hooks, and each `load` on the way.
import { type Barrier, inSeries } from "../../analysis/routes/barrier.ts";
import { stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf } from "../../analysis/routes/exported.ts";
import { callable, type Question } from "../../analysis/routes/models.ts";
import { or, unresolved } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { lastName } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { type KitApp, type KitPage, type Level, loadsOf } from "./apps.ts";
import { dataOf } from "./data.ts";
import { readShared, throughHooks } from "./hooks.ts";
import { eventOf, type Target } from "./requests.ts";

/** One page, or one URL of it, as one question asks about it. */
export interface Opening {
  project: Project;
  question: Question;
  app: KitApp;
  page: KitPage;
  url?: string;
}

const targetOf = ({ app, page, url }: Opening): Target => ({ app, id: page.levels.at(-1)!.id, path: url ?? page.path, method: "GET" });

export const throughHooksOfPage = (opening: Opening): Barrier => throughHooks(opening, targetOf(opening));

/** What a `load` returns is data, whatever it says. Only what it throws stops the page. */
export function throughLoad(opening: Opening, file: string): Barrier {
  const { app, page } = opening;
  const above = page.levels.slice(
    0,
    page.levels.findIndex((level) => loadsOf(level).includes(file)),
  );
  return readShared(opening, targetOf(opening), file, (target) => (module, site) => {
    const fn = exportOf(module, "load", site);
    const parent = callable(site.at, () => dataOf(above, app, site.frame));
    return fn ? stopsOfChain([{ fn, args: () => [eventOf(target, site, { parent })] }], undefined, site) : [];
  });
}

/**
 * The `load` of a page that the server runs whatever a layout's file decides. Loads run side by side, and a client may ask for one
 * alone. Only `await parent()` makes it wait, and then only for the layouts that run on the server alone.
 */
export function loadBeside(layout: string, { levels }: KitPage, project: Project): string | undefined {
  const { server } = levels.at(-1)!;
  const module = new Reading(project.modules).module(server);
  const waits = levels.some((level) => level.server === layout) && module?.calls.some(({ callee }) => lastName(callee) === "parent");
  return module?.exports.named.has("load") && !waits ? server : undefined;
}

/** The hooks, and then the loads of some levels of a page. */
export function throughLevels(opening: Opening, levels: Level[]): Barrier {
  const { question, page, project } = opening;
  const through = (file: string, level: Level): Barrier => {
    const { guard, stops } = throughLoad(opening, file);
    const isBypassed =
      question === "access" && stops.length > 0 && file !== page.levels.at(-1)!.server && !!loadBeside(file, page, project);
    const reason = `${level === page.levels.at(-1) ? "a load that also runs in the browser" : "a layout"} turns the visitor away, but SvelteKit sends the page's data to whoever asks for that alone`;
    return { guard: isBypassed ? or(guard, unresolved(reason, stops[0]!.at)) : guard, stops };
  };
  return inSeries([throughHooksOfPage(opening), ...levels.flatMap((level) => loadsOf(level).map((file) => through(file, level)))]);
}
