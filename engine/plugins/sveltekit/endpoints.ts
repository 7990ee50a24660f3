// Handlers, form actions and remote functions. Only the hooks stand before them: no layout does.
import { actionNameOf } from "../../analysis/calls/endpoints.ts";
import type { Route } from "../../analysis/router.ts";
import type { Patterns } from "../../analysis/routes/patterns.ts";
import { exportOf, firstLineOf, placesOfExport } from "../../analysis/routes/exported.ts";
import { type CallSite, data } from "../../analysis/routes/models.ts";
import { nodeAt } from "../../analysis/routes/request/public-names.ts";
import { type Judge, stopsOfData, stopsOfResponse } from "../../analysis/routes/request/results.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { type Endpoint, type EndpointSource, EndpointTable } from "../../analysis/routes/table.ts";
import { member } from "../../eval/objects.ts";
import type { Value } from "../../eval/value.ts";
import { dirname, isInside, isTemplate, relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { attributeOf, lastName, parentOf, unwrap } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import { appsOf, type KitApp, type KitPage, urlsOf } from "./apps.ts";
import { stopsThroughHooks, type Target } from "./requests.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "fallback"];

const stopsOf = (fn: Value, judge: Judge, target: Target, site: CallSite, args = (event: Value): Value[] => [event]): Stop[] =>
  stopsThroughHooks(target, site, (event) => ({ fn, args: () => args(event), judge }));

function handlersIn({ id, path, file }: KitApp["handlers"][number], app: KitApp): EndpointSource {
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

function actionsOf({ path, levels }: KitPage, app: KitApp, project: Project): EndpointSource | [] {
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

function remoteFunctionsIn(file: string, app: KitApp, project: Project): EndpointSource {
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

class KitEndpoints extends EndpointTable {
  private readonly kit: { app: KitApp; project: Project; urls: Patterns<{ path: string }> };

  constructor(app: KitApp, project: Project) {
    const remote = [...project.sourceFiles()].filter((file) => /\.remote\.[jt]s$/.test(file) && isInside(app.root, file));
    const sources = [
      ...app.handlers.map((handler) => handlersIn(handler, app)),
      ...app.pages.flatMap((page) => actionsOf(page, app, project)),
      ...remote.map((file) => remoteFunctionsIn(file, app, project)),
    ];
    super(project, sources, app);
    this.kit = { app, project, urls: urlsOf(app) };
  }

  override routeAt(url: string): Route | undefined {
    const path = this.kit.urls.best(url)?.path;
    return this.routes.find((route) => route.path === path);
  }

  /** `?/cancel` is of the page that shows the form, which is known for a file in that page's own folder. */
  actionAt(url: string, from: string): Route | undefined {
    const { app, urls } = this.kit;
    const [, path, name = "default"] = /^([^?]*)(?:\?(?:.*&)?\/([\w$-]+)(?=&|$)|(?:\?[^/]*)?$)/.exec(url) ?? [];
    const isOwn = ({ levels }: KitPage): boolean => dirname(levels.at(-1)!.server ?? "") === dirname(from) && !from.includes("/+layout");
    const isAsked = path !== undefined && isInside(app.root, from) && (path.startsWith(`${app.basePath}/`) || url.startsWith("?"));
    const page = !isAsked ? undefined : path ? urls.best(path.slice(app.basePath.length)) : app.pages.find(isOwn);
    const file = page && "levels" in page ? (page as KitPage).levels.at(-1)!.server : undefined;
    return this.routes.find((route) => route.file === file && actionNameOf(route) === name);
  }

  postingTo(route: Route): { file: string; start: number }[] {
    const { project } = this.kit;
    const name = actionNameOf(route);
    const names = (file: string): boolean =>
      project.files.text(file).includes(`/${name}`) || (name === "default" && dirname(file) === dirname(route.file));
    const files = route.file.includes("/+page.") ? project.mentions.of("form").filter(isTemplate).filter(names) : [];
    return files.flatMap((file) =>
      (new Reading(project.modules).module(file)?.elements ?? [])
        .filter((element) => attributeOf(element, "action") ?? attributeOf(element, "formAction"))
        .map(({ start }) => ({ file, start })),
    );
  }
}

export const endpointsOf = (project: Project): EndpointTable[] =>
  project.store.query("SvelteKit's endpoints", () => appsOf(project).map((app) => new KitEndpoints(app, project)));
