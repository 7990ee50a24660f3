import type { Plugin } from "../../analysis/plugin.ts";
import type { RouteTable } from "../../analysis/router.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import { makingFiles, setupFiles } from "../../analysis/routes/setup/files.ts";
import { Setup } from "../../analysis/routes/setup/setup.ts";
import { type Endpoint, EndpointTable } from "../../analysis/routes/table.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { isTestFile } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { isClass, lastName } from "../../syntax/ast.ts";
import { coreExports } from "./application.ts";
import { decorationsOf } from "./decorations.ts";
import { endpointsOf } from "./endpoints.ts";
import { commonExports, type Mark } from "./marks.ts";
import { type Class, isClassValue } from "./modules.ts";
import { getMetadata } from "./reflector.ts";

/** The classes at the top of some files that have a kind of mark. */
function classesIn(files: string[], kind: Mark["kind"], site: CallSite): Class[] {
  const { evaluator } = site.visit;
  return files
    .flatMap((file) => evaluator.reading.module(file) ?? [])
    .flatMap((module) =>
      module.program.body.flatMap((statement) => {
        const node = ("declaration" in statement && statement.declaration) || statement;
        const isMarked = isClass(node) && decorationsOf(node, evaluator.top(module), site).some((mark) => mark.kind === kind);
        evaluator.resetSteps();
        return isMarked ? evaluate(node, evaluator.top(module)) : [];
      }),
    )
    .filter(isClassValue);
}

function tablesOf(project: Project): RouteTable[] {
  const { mentions, files, root } = project;
  const using = mentions.of("nestjs").filter((file) => !isTestFile(file, root));
  const holding = (pattern: RegExp): string[] => using.filter((file) => pattern.test(files.text(file)));
  const [controllers, modules] = [holding(/Controller\(|\bController as\b/), holding(/@(\w+\.)?Module\(|\bModule as\b/)];
  if (!controllers.length) return [];
  const making = makingFiles(project, "NestFactory", /^@nestjs\/core$/, /\.create\b/);
  const all = setupFiles(project, making);
  const hasReaders = holding(/canActivate[^]*[rR]eflect|[rR]eflect[^]*canActivate/).length > 0;
  const find = (site: CallSite): Endpoint[] => {
    const setup = Setup.of(site, all, making);
    return setup.within(() =>
      endpointsOf(
        { modules: classesIn(modules, "module", site), controllers: classesIn(controllers, "controller", site), hasReaders },
        setup,
        site,
      ),
    );
  };
  return [new EndpointTable(project, [{ file: making[0] ?? controllers[0]!, find }])];
}

export const nest: Plugin = {
  name: "nest",
  router: { tables: (project) => project.store.query("NestJS", () => tablesOf(project)) },
  metadata: {
    writers: ["SetMetadata", "defineMetadata"],
    factory: "createDecorator",
    isRead: ({ callee, arguments: args }, module) =>
      /^get(All(And(Override|Merge))?|Metadata)?$/.test(lastName(callee) ?? "") &&
      args.length === 2 &&
      /\.get(Handler|Class)\(/.test(module.text),
  },
  requests: {
    exitsOf: () => [],
    packages: [
      [/^@nestjs\/common(\/.*)?$/, commonExports],
      [/^@nestjs\/core(\/.*)?$/, coreExports],
    ],
    method: (name, args, site) => {
      const made = /^Reflect\.get(Own)?Metadata$/.test(name) ? getMetadata(site.at).behaviour!(args(), site) : undefined;
      return made && ("kind" in made ? { value: made } : made);
    },
  },
};
