import type { Project } from "../../project/project.ts";
import { branchesOf, literal, type Value } from "../../eval/value.ts";
import { type Link, stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf, placesOfExport } from "../../analysis/routes/exported.ts";
import { callable, type CallSite, data, model, type PackageModel } from "../../analysis/routes/models.ts";
import { requestedPath, requestOf } from "../../analysis/routes/request/request.ts";
import { fromInit, redirection } from "../../analysis/routes/request/responses.ts";
import { stopsOfData, stopsOfResponse } from "../../analysis/routes/request/results.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { type Endpoint, type EndpointSource, EndpointTable } from "../../analysis/routes/table.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import type { FileRoute } from "./flat-routes.ts";
import { frameworkAppsOf } from "./framework.ts";

/** What a loader or an action answers with. */
export const responses: PackageModel = (at) => {
  const redirect = callable(at, ([url], site) => redirection(url ?? data("target", at), site.at));
  const answer = callable(at, ([body, init], site) => {
    const options = init?.kind === "literal" && init.value ? model(at, { status: init }) : init;
    return fromInit([body ?? literal(undefined, at), ...(options ? [options] : [])], site);
  });
  return { redirect, redirectDocument: redirect, replace: redirect, json: answer, data: answer, defer: answer };
};

/** The middleware that a module exports. It need not call `next` for the request to go on. */
function middlewareIn(file: string, args: Value, site: CallSite): Link<undefined>[] {
  const module = site.visit.evaluator.reading.module(file);
  const all = module && (exportOf(module, "middleware", site) ?? exportOf(module, "unstable_middleware", site));
  const functions = (all ? branchesOf(all) : []).flatMap((one) => (one.kind === "list" ? one.items.map(({ value }) => value) : one));
  return functions.map((fn) => ({
    fn,
    continuesByReturning: true,
    args: () => [args, callable(site.at, () => data("response", site.at))],
    judge: stopsOfResponse,
  }));
}

/** A request passes the middleware of the routes above, and none of their loaders. */
function stopsOf(name: string, method: string, chain: FileRoute[], site: CallSite): Stop[] {
  const module = site.visit.evaluator.reading.module(chain.at(-1)!.file)!;
  const methods = method === "GET" ? () => literal(method, site.at) : () => data("method", site.at);
  const args = model(site.at, { request: requestOf(requestedPath(site), methods, site) });
  const handler: Link<undefined> = { fn: exportOf(module, name, site) ?? data(name, site.at), args: () => [args], judge: stopsOfData };
  return stopsOfChain([...chain.flatMap(({ file }) => middlewareIn(file, args, site)), handler], undefined, site);
}

/** Every action, and the loader of a route that has no page. */
function sourcesBeneath(route: FileRoute, above: FileRoute[], project: Project): EndpointSource[] {
  const chain = [...above, route];
  const find = ({ frame: { module } }: CallSite): Endpoint[] =>
    Object.entries(module.exports.named.has("default") ? { action: "POST" } : { loader: "GET", action: "POST" })
      .filter(([name]) => module.exports.named.has(name))
      .map(([name, method]) => ({
        path: route.path!,
        method,
        ...placesOfExport(module, name),
        stops: (site) => stopsOf(name, method, chain, site),
      }));
  const mayServe = route.path !== undefined && /\b(action|loader)\b/.test(project.files.text(route.file));
  return [...(mayServe ? [{ file: route.file, find }] : []), ...route.children.flatMap((child) => sourcesBeneath(child, chain, project))];
}

export const endpointsOf = (project: Project): EndpointTable[] =>
  frameworkAppsOf(project).flatMap(({ root, basePath = "", hasServer }) => {
    const app = { root: packageOf(root.file, project), basePath: basePath.replace(/\/$/, "") };
    return hasServer
      ? project.store.volatile(`endpoints of ${root.file}`, () => new EndpointTable(project, sourcesBeneath(root, [], project), app))
      : [];
  });
