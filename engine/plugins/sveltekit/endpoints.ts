// Handlers, form actions and remote functions. Only the hooks stand before them: no layout does.
import { stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf, firstLineOf, placesOfExport } from "../../analysis/routes/exported.ts";
import { type CallSite, data } from "../../analysis/routes/models.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { type Judge, stopsOfData, stopsOfResponse } from "../../analysis/routes/request/results.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { type Endpoint, type EndpointSource } from "../../analysis/routes/table.ts";
import { member } from "../../eval/objects.ts";
import type { Value } from "../../eval/value.ts";
import { relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { lastName, parentOf, unwrap } from "../../syntax/ast.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import { type KitApp, type KitPage } from "./apps.ts";
import { eventOf, type Target } from "./requests.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "fallback"];

const stopsOf = (fn: Value, judge: Judge, target: Target, site: CallSite, args = (event: Value): Value[] => [event]): Stop[] =>
  stopsOfChain([{ fn, args: () => args(eventOf(target, site)), judge }], undefined, site);

export function handlersIn({ id, path, file }: KitApp["handlers"][number], app: KitApp): EndpointSource {
  const find = (listing: CallSite): Endpoint[] => {
    const { module } = listing.frame;
    const isExported = (name: string): boolean =>
      module.exports.named.has(name) || (module.exports.stars.length > 0 && !!exportOf(module, name, listing));
    return METHODS.filter(isExported).map((name) => {
      const method = name === "fallback" ? undefined : name;
      const stops: Endpoint["stops"] = (site, url) =>
        stopsOf(exportOf(module, name, site) ?? data(name, site.at), stopsOfResponse, { app, id, path: url ?? path, method }, site);
      return { path, method: method ?? "ALL", ...placesOfExport(module, name), stops };
    });
  };
  return { file, find };
}

export function actionsOf({ path, levels }: KitPage, app: KitApp, project: Project): EndpointSource | [] {
  const { id, server: file } = levels.at(-1)!;
  if (!file || !project.files.text(file).includes("actions")) return [];
  const find = (listing: CallSite): Endpoint[] => {
    const { module } = listing.frame;
    const actions = exportOf(module, "actions", listing);
    const action = (name: string, pick: (all: Value, site: CallSite) => Value, places = placesOfExport(module, "actions")): Endpoint => ({
      path: `${relativePath(project.root, file)}#${name}`,
      ...places,
      writes: true,
      stops: (site) => stopsOf(pick(exportOf(module, "actions", site)!, site), stopsOfData, { app, id, path, method: "POST" }, site),
    });
    if (actions?.kind !== "object") return actions ? [action("*", (all) => all)] : [];
    return [...new Map(actions.entries().map((entry) => [entry.key, entry.at]))].map(([name, at]) =>
      action(
        name,
        (all, site) => member(all, name, site.frame),
        at.file === file ? { at: firstLineOf(parentOf(nodeAt(at, module)), module), name: at } : undefined,
      ),
    );
  };
  return { file, find };
}

export function remoteFunctionsIn(file: string, app: KitApp, project: Project): EndpointSource {
  const find = ({ frame: { module } }: CallSite): Endpoint[] =>
    [...module.exports.named].flatMap(([name, entry]) => {
      const binding = "local" in entry ? lookup(entry.local, module.program) : undefined;
      const made = initOf(binding) && unwrap(initOf(binding)!);
      if (!binding) return [];
      const writes = made?.type !== "CallExpression" || !/query|batch|live|prerender/i.test(lastName(made.callee) ?? "");
      const stops = (site: CallSite): Stop[] =>
        stopsOf(exportOf(module, name, site)!, stopsOfData, { app }, site, () => [data("argument", site.at)]);
      return { path: `${relativePath(project.root, file)}#${name}`, ...placesOfExport(module, name), writes, stops };
    });
  return { file, find };
}
