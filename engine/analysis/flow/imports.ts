import { type ImportSite, importSitesOf } from "../../project/import-sites.ts";
import { startOf } from "../../base/place.ts";
import { stemOf } from "../../files/paths.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";
import { lookup } from "../../syntax/scope.ts";
import { type Edge, graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { allOf, bestOf, type Formula, hasPermissions, TRUE, unresolved } from "../../logic/formula.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { enter } from "../../eval/calls.ts";
import { renderOf } from "../../eval/components.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Plugin } from "../plugin.ts";
import { type Layout, type Router, routersOf } from "../router.ts";
import { intoFunction } from "./calls.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { ARRIVED, callStepOf, isPossible, isUi, ITSELF, type Path, signatureOf, under, underKeys, type Ways } from "./path.ts";
import { throughVariable } from "./variables.ts";

export const isShipped = (file: string, project: Project): boolean =>
  graphOf(project).isShipped(file, (other) => routersOf(project).some((router) => router.mayBeRoute?.(other)));

function throughImportSite(site: ImportSite, path: Path, home: Module, flow: Flow): Ways {
  const top = flow.evaluator.top(site.module ?? home);
  if ("lost" in site && site.isPastLimit)
    return under(unresolved("it is exported through too many namespaces to follow", startOf(site.file)), flow.escape(path, top));
  if ("lost" in site) return site.lost ? flow.at(site.lost, top, (frame) => flow.escape(path, frame)) : flow.escape(path, top);
  const inner = underKeys(site.keys, path);
  return "binding" in site
    ? throughVariable(site.binding, top, inner, flow)
    : flow.at(site.node, top, (frame) => follow(site.node, frame, inner, flow));
}

/** When a layout shows the page that it is given. */
function throughLayout({ file, prop, isComponent }: Layout, flow: Flow): Formula {
  const { evaluator } = flow;
  const module = evaluator.reading.module(file);
  const type = module && valueOfExport(module, "default", evaluator);
  if (!type || type.kind === "choice") return TRUE;
  const top = evaluator.top(module);
  const find = (): Formula => {
    const render = renderOf(type, unknownAt(module.program, top), top);
    const called = render && enter(render.fn, render.args, top);
    const page: Path = isComponent ? [{ kind: "call", id: `page in ${file}`, enter: () => ARRIVED }] : ITSELF;
    const ways = called && intoFunction(called, 0, underKeys([prop], page), flow);
    return ways?.some(isPossible) ? bestOf(ways) : TRUE;
  };
  return flow.memos.leastFixpoint(`layout ${file} ${prop}`, TRUE, () => flow.apart("ui", find));
}

/** Where an export goes: into a router, and into the files that import it. */
export function throughExport(module: Module, name: string, path: Path, flow: Flow): Ways {
  const { project, evaluator } = flow;
  const top = evaluator.top(module);
  if (flow.reach === "file" || !evaluator.semantics.project || (flow.reach === "local" && flow.search.goal === "ui"))
    return flow.escape(path, top);
  const rendered = (router: Router): Ways => {
    const [step] = path;
    const props = step?.kind === "call" && path.length === 1 && flow.relevance.reachesFile(module.file) ? router.propsOf?.(top) : undefined;
    return props && step?.kind === "call" ? step.enter({ from: top, args: [props] }) : flow.escape(path, top);
  };
  const routed = (): Ways =>
    routersOf(project).flatMap((router) => {
      const guard =
        name === "default" &&
        (flow.wantsWays || (flow.search.goal === "arguments" && flow.relevance.reachesFile(module.file))) &&
        (isUi(path) || callStepOf(path))
          ? router.guardOf?.(project, module.file)
          : undefined;
      return guard
        ? under(
            allOf([guard, ...(router.layoutsAround?.(project, module.file) ?? []).map((layout) => throughLayout(layout, flow))]),
            rendered(router),
          )
        : [];
    });
  const plugins: readonly Plugin[] = project.modules.plugins;
  const taken = (): Ways => plugins.flatMap((plugin) => plugin.flow?.exported?.(module, name, path, flow) ?? []);
  function* places(): Generator<ImportSite | undefined> {
    yield undefined;
    yield* importSitesOf(
      module.file,
      name,
      project,
      evaluator.reading,
      ({ file }) => isShipped(file, project) && (flow.search.goal !== "values" || path.length > 1 || flow.relevance.reachesFile(file)),
    );
  }
  return flow.once(`export ${module.file} ${name} ${signatureOf(path)}`, () => {
    const ways = flow.untilOpen(places(), (site) => (site ? throughImportSite(site, path, module, flow) : [...routed(), ...taken()]));
    return [...ways, ...throughDangling(module, name, path, !ways.length, flow)];
  });
}

/** An import of the project's own that leads nowhere may mean this export, if it asks for its name. */
function throughDangling(home: Module, name: string, path: Path, isOnlyUse: boolean, flow: Flow): Ways {
  const { project, evaluator } = flow;
  const mayMean = ({ specifier, file }: Edge): boolean =>
    (name !== "default" || stemOf(specifier) === stemOf(home.file)) &&
    !specifier.startsWith(AUTO_IMPORTS) &&
    evaluator.reading.isOwn(specifier, file) &&
    isShipped(file, project);
  return graphOf(project)
    .danglingImportsOf(name)
    .filter(mayMean)
    .flatMap(({ file, specifier, local }) => {
      const module = evaluator.reading.module(file);
      const binding = module && local !== undefined ? lookup(local, module.program) : undefined;
      if (!binding) return [];
      const doubt = unresolved({ kind: "lost import", specifier }, module!.place(binding.id));
      const ways = throughVariable(binding, evaluator.top(module!), path, flow);
      // If it means something else, an export that has no other use counts as shown.
      return isOnlyUse && !ways.some(hasPermissions)
        ? ways
        : [...under(doubt, ways), ...(isOnlyUse ? under(doubt, flow.escape(path, evaluator.top(home))) : [])];
    });
}
