import type { Plugin } from "../../analysis/plugin.ts";
import { type Link, stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf, placesOfExport } from "../../analysis/routes/exported.ts";
import { type CallSite, data } from "../../analysis/routes/models.ts";
import { stopsOfData } from "../../analysis/routes/request/results.ts";
import { lost, refusal, type Stop } from "../../analysis/routes/stops.ts";
import { type Endpoint, EndpointTable } from "../../analysis/routes/table.ts";
import { groupBy } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { isNothing, literal, type Value } from "../../eval/value.ts";
import { basename, dirname, isInside, join, relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { eventOf, h3 } from "./h3.ts";

const SERVER_FILE = /^(.*\/server)\/(api|routes|middleware|utils)\/.*\.[cm]?[jt]s$/;

/** The files of each `server` folder that Nuxt or Nitro serves. */
const serversOf = (project: Project): Map<string, string[]> =>
  project.store.query("folders of Nitro", () => {
    const { files } = project;
    const isServed = (root: string): boolean =>
      files.list(root).namesMatching(/^(nuxt|nitro)\.config\./).length > 0 ||
      /"(nuxt|nitro(pack)?)"\s*:/.test(files.text(join(root, "package.json")));
    const found = groupBy(project.sourceFilesNamed(SERVER_FILE), (file) => SERVER_FILE.exec(file)![1]!);
    const rootOf = (folder: string): string => (basename(dirname(folder)) === "src" ? dirname(dirname(folder)) : dirname(folder));
    return new Map([...found].filter(([folder]) => isServed(rootOf(folder))));
  });

function stopsOfRequest(middleware: string[], handler: string, method: string | undefined, site: CallSite): Stop[] {
  const modules = [...middleware, handler].map((file) => site.visit.evaluator.reading.module(file));
  const broken = modules.indexOf(undefined);
  if (broken >= 0) return [lost("this file cannot be parsed", startOf(middleware[broken] ?? handler))];
  const event = eventOf(method ? literal(method, site.at) : data("method", site.at), site);
  // Whatever middleware returns is the answer.
  const answered = (value: Value): Stop[] =>
    isNothing(value) || value.kind === "unknown" ? [] : [refusal({ kind: "own answer" }, value.at)];
  const links = modules.map((module): Link<undefined> => ({
    fn: exportOf(module!, "default", site) ?? data("handler", startOf(module!.file)),
    continuesByReturning: true,
    args: () => [event],
    judge: module!.file === handler ? stopsOfData : answered,
  }));
  return stopsOfChain(links, undefined, site);
}

function endpointOf(folder: string, middleware: string[], { frame: { module } }: CallSite): Endpoint {
  const [, name, suffix] = /^(.*?)(?:\.(get|post|put|patch|delete|head|options))?(?:\.(?:dev|prod))?\.\w+$/.exec(
    relativePath(folder, module.file),
  )!;
  const path = `/${name}`.replace(/^\/routes|\/index$|\/\([^/]*\)(?=\/)/g, "") || "/";
  const method = suffix?.toUpperCase();
  const group = dirname(module.file);
  return {
    path,
    method,
    group,
    ...placesOfExport(module, "default"),
    stops: (site) => stopsOfRequest(middleware, module.file, method, site),
  };
}

const tables = (project: Project): EndpointTable[] =>
  project.store.query("Nitro", () =>
    [...serversOf(project)].map(([folder, files]) => {
      const within = (...names: string[]): string[] => files.filter((file) => names.some((name) => isInside(join(folder, name), file)));
      const find = (site: CallSite): Endpoint[] => [endpointOf(folder, within("middleware"), site)];
      return new EndpointTable(
        project,
        within("api", "routes").map((file) => ({ file, find })),
        { root: dirname(folder), basePath: "" },
      );
    }),
  );

export const nitro: Plugin = {
  name: "nitro",
  router: { tables },
  requests: {
    exitsOf: ({ name }, use) => (/^(sendRedirect|sendError|setResponseStatus|requireUserSession)$/.test(name) ? [{ node: use }] : []),
    packages: [[/^(h3|nitro(\/h3)?)$/, h3]],
    // Server code gets h3's functions, and what `utils` exports, without importing them.
    global(name, { at, frame, visit }, project) {
      const [folder, files] = [...serversOf(project)].find(([each]) => isInside(each, frame.module.file)) ?? [];
      if (!folder) return undefined;
      const offering = files!.filter((file) => isInside(join(folder, "utils"), file) && project.files.text(file).includes(name));
      const module = offering.map((file) => visit.evaluator.reading.module(file)).find((each) => each?.exports.named.has(name));
      const known = h3(at);
      return module ? valueOfExport(module, name, visit.evaluator) : Object.hasOwn(known, name) ? known[name] : undefined;
    },
  },
};
