// A server action is an endpoint of its own. The page that shows its form does not guard it.
import { stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf, firstLineOf, placesOfExport } from "../../analysis/routes/exported.ts";
import { type CallSite, data } from "../../analysis/routes/models.ts";
import { stopsOfData } from "../../analysis/routes/request/results.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { type Endpoint, EndpointTable } from "../../analysis/routes/table.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Value } from "../../eval/value.ts";
import { relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { type FunctionNode, isFunction, nameOfFunction, type Node, parentOf } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";

const DIRECTIVE = /(["'])use server\1/g;

const isDirective = (node: Node): boolean => "directive" in node && node.directive === "use server";

/** The functions that start with the directive. */
function inlineActionsIn(node: Node, offsets: number[]): FunctionNode[] {
  if (!offsets.some((offset) => node.start <= offset && offset < node.end)) return [];
  const isAction = isFunction(node) && node.body?.type === "BlockStatement" && node.body.body.some(isDirective);
  return [...(isAction ? [node] : []), ...[...childrenOf(node)].flatMap(([child]) => inlineActionsIn(child, offsets))];
}

const stopsOfAction = (fn: Value, site: CallSite): Stop[] =>
  stopsOfChain(
    [{ fn, args: () => [0, 1, 2, 3, 4, 5].map((index) => data(`argument ${index}`, site.at)), judge: stopsOfData }],
    undefined,
    site,
  );

function actionsIn(module: Module, project: Project): Endpoint[] {
  const pathOf = (name: string): string => `${relativePath(project.root, module.file)}#${name}`;
  const names = module.program.body.some(isDirective) ? [...module.exports.named.keys()].filter((name) => isValue(name, module)) : [];
  const exported = names.map((name) => ({
    path: pathOf(name),
    ...placesOfExport(module, name),
    writes: true,
    stops: (site: CallSite) => stopsOfAction(exportOf(module, name, site) ?? data(name, site.at), site),
  }));
  const offsets = [...module.text.matchAll(DIRECTIVE)].map(({ index }) => index);
  const inline = inlineActionsIn(module.program, offsets).flatMap((fn, index): Endpoint | [] => {
    const holder = parentOf(fn);
    const id = fn.id ?? (holder.type === "VariableDeclarator" ? holder.id : undefined);
    if (id && exported.some(({ name }) => name?.start === id.start)) return [];
    return {
      path: pathOf((id && nameOfFunction(fn)) ?? `action${index + 1}`),
      at: firstLineOf(id === fn.id || !id ? fn : holder, module),
      name: id && module.place(id),
      writes: true,
      stops: (site) => stopsOfAction(evaluate(fn, site.visit.evaluator.top(module).around(fn)), site),
    };
  });
  return [...exported, ...inline];
}

/** A type is exported under a name that no variable has. */
function isValue(name: string, module: Module): boolean {
  const entry = module.exports.named.get(name)!;
  return !("local" in entry) || !!lookup(entry.local, module.program);
}

export const actionsOf = (project: Project): EndpointTable[] =>
  project.store.query("server actions", () => {
    const files = project.mentions.matching("use server", DIRECTIVE);
    const sources = files.map((file) => ({ file, find: ({ frame }: CallSite) => actionsIn(frame.module, project) }));
    return sources.length ? [new EndpointTable(project, sources)] : [];
  });
