// SvelteKit runs a page's `load` beside its layouts', and alone when a client asks for no more. So a layout's guard does not protect its data.
import type { IneffectiveCheck } from "../../analysis/plugin.ts";
import { placeOfExport } from "../../analysis/routes/exported.ts";
import { permittedBy } from "../../analysis/routes/permitted.ts";
import { someOf } from "../../base/wording.ts";
import { and } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { checkBehind, MAX_RELATED } from "../next/layout-guards.ts";
import { appAround, loadsOf } from "./apps.ts";
import { loadBeside, type Opening, throughHooksOfPage, throughLoad } from "./loads.ts";

export function guardsOnlyInLayout(module: Module, project: Project): IneffectiveCheck[] {
  const app = /\/\+layout(\.server)?\.[jt]s$/.test(module.file) ? appAround(module.file, project) : undefined;
  const open = (app?.pages ?? []).flatMap((page) => {
    const isAround = page.levels.some((level) => loadsOf(level).includes(module.file));
    const load = new Reading(project.modules).module(isAround ? loadBeside(module.file, page, project) : undefined);
    // A `load` that calls nothing has only the URL and the visitor's own session to give.
    if (!load?.calls.length) return [];
    const opening: Opening = { project, question: "permitted", app: app!, page };
    const { guard } = throughLoad(opening, module.file);
    if (!permittedBy(guard, project).some(({ access }) => access === "no")) return [];
    const others = and(throughHooksOfPage(opening).guard, throughLoad(opening, load.file).guard);
    return permittedBy(others, project).every(({ access }) => access === "yes") ? { page, load, guard } : [];
  });
  const node = open[0] && checkBehind(open[0].guard, module, project);
  if (!node) return [];
  const paths = someOf([...new Set(open.map(({ page }) => page.path))]);
  const message = `This check is all that protects the data of ${paths}, but SvelteKit can run a page's load without its layout's. Check in that load, or in hooks.server.`;
  const related = open
    .slice(0, MAX_RELATED)
    .map(({ page, load }) => ({ message: `${page.path} loads data here.`, place: placeOfExport(load, "load") }));
  return [{ node, message, related }];
}
