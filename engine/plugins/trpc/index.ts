import type { Plugin } from "../../analysis/plugin.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import type { Endpoint, EndpointSource } from "../../analysis/routes/table.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { isTestFile } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { functionAround } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { meaningOf, server } from "./builders.ts";
import { procedureCalledBy } from "./client.ts";
import { ADAPTER_PACKAGES, mountOf, mountsIn, UNKNOWN_MOUNT } from "./mounts.ts";
import { proceduresOf } from "./procedures.ts";
import { ProcedureTable } from "./table.ts";

function mountedIn(site: CallSite): Endpoint[] {
  const { module } = site.frame;
  return mountsIn(module).flatMap((options) => {
    const { router, mount } = mountOf(options, site);
    return proceduresOf(router, mount, site).map((procedure) => ({ ...procedure, adapter: module.place(options) }));
  });
}

/** Without a mount, the roots are the routers that no other holds. */
function unmounted(files: string[], site: CallSite): Endpoint[] {
  const { evaluator } = site.visit;
  const madeIn = (module: Module): Module["calls"] =>
    module.calls.filter((call) => !functionAround(call) && call.parent?.type !== "Property");
  const routers = files
    .flatMap((file) => evaluator.reading.module(file) ?? [])
    .flatMap((module) =>
      madeIn(module).flatMap((call) => (call.parent?.type === "MemberExpression" ? [] : evaluate(call, evaluator.top(module)))),
    )
    .filter((value) => meaningOf(value).records);
  const held = new Set<string>();
  const found = routers.map((router) => proceduresOf(router, UNKNOWN_MOUNT, site, held));
  return routers.flatMap(({ at }, index) => (held.has(`${at.file} ${at.start}`) ? [] : found[index]!));
}

function sourcesOf(project: Project): EndpointSource[] {
  const { mentions, files, root } = project;
  const own = (found: string[]): string[] => found.filter((file) => !isTestFile(file, root));
  const [start] = own(mentions.of("initTRPC"));
  if (!start) return [];
  const reading = new Reading(project.modules);
  const isMount = (file: string): boolean => !!reading.module(file) && mountsIn(reading.module(file)!).length > 0;
  const mounts = own([...new Set(ADAPTER_PACKAGES.flatMap((name) => mentions.of(name)))]).filter(
    (file) => /adapters|trpcServer/.test(files.text(file)) && isMount(file),
  );
  if (mounts.length) return mounts.map((file) => ({ file, find: mountedIn }));
  const declaring = own([...project.sourceFiles()]).filter(
    (file) => /[rR]outers?\(/.test(files.text(file)) && /trpc|[pP]rocedure|Router\b.*,/.test(files.text(file)),
  );
  return [{ file: start, find: (site) => unmounted(declaring, site) }];
}

export const trpc: Plugin = {
  name: "trpc",
  calls: procedureCalledBy,
  clients: /trpc/i,
  router: {
    tables: (project) =>
      project.store.query("tRPC", () => {
        const sources = sourcesOf(project);
        return sources.length ? [new ProcedureTable(project, sources)] : [];
      }),
  },
  requests: { exitsOf: () => [], packages: [[/^@trpc\/server$/, server]] },
};
