import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { permissionPart } from "../../logic/decisions.ts";
import type { Formula } from "../../logic/formula.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import { functionAround, type FunctionNode, lastName, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { type Binding, topBindings } from "../../syntax/scope.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { isShipped } from "../flow/imports.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { writes } from "./endpoints.ts";
import { requestsFor } from "./links.ts";

/** A request that a component makes by itself, for the data that it shows. */
export interface Load {
  target: ListedEntry;
  /** The permissions with which it is made. */
  when: Formula;
}

type Position = Pick<Place, "file" | "start">;

/** Components are followed this far up, and one with more uses than this is taken to be rendered anywhere. */
const [MAX_DEPTH, MAX_USES] = [8, 12];

const functionsAround = (node: Node): FunctionNode[] => {
  const fn = functionAround(node);
  return fn ? [fn, ...functionsAround(fn)] : [];
};

/** What the hooks of the functions around a place load. */
function loadsAt({ file, start }: Position, project: Project): Load[] {
  const requests = requestsFor(project, "local");
  const { evaluator } = requests.flow;
  const module = evaluator.reading.module(file)!;
  const known = project.store.volatile("loads", () => new Map<string, Load[]>());
  const loadsOf = (fn: FunctionNode): Load[] => {
    try {
      requests.flow.begin();
      const made = requests.inFrame(evaluator.top(module).of(fn), ({ callee }) => /^use[A-Z]/.test(lastName(callee) ?? ""));
      return made.flatMap(({ target, when }) => (writes(target) ? [] : { target, when: permissionPart(when()) }));
    } catch (error) {
      limitOf(error);
      return [];
    }
  };
  const around = functionsAround(nodeAt({ start, end: start + 1 }, module));
  return around.flatMap((fn) => remember(known, `${file} ${fn.start}`, () => loadsOf(fn)));
}

/** Where the top-level declaration around a place is used. Undefined when those are many, or not all known. */
function usesOfDeclaration(start: number, module: Module, project: Project, reading: Reading): Position[] | undefined {
  const statement = module.program.body.find((top) => top.start <= start && start < top.end)!;
  const isInside = (node: Node): boolean => statement.start <= node.start && node.end <= statement.end;
  const bindings = [...topBindings(module.program)].filter(({ id }) => isInside(id));
  const readsOf = (binding: Binding, home: Module): Position[] =>
    home
      .references(binding)
      .filter((read) => home !== module || (!isInside(read) && !/^(Export|Member)/.test(read.parent!.type)))
      .map((read) => ({ file: home.file, start: read.start }));
  const uses = bindings.flatMap((binding) => readsOf(binding, module));
  const names = bindings.flatMap(({ name }) => module.exports.namesOf.get(name) ?? []);
  for (const name of statement.type === "ExportDefaultDeclaration" ? ["default"] : names)
    for (const site of importSitesOf(module.file, name, project, reading, ({ file }) => isShipped(file, project))) {
      if ("lost" in site || uses.length > MAX_USES) return undefined;
      uses.push(...("binding" in site ? readsOf(site.binding, site.module) : [{ file: site.module.file, start: site.node.start }]));
    }
  return uses;
}

/**
 * Whether on every way to a place some component makes a load that fails. Such a component shows an error, a spinner or an empty
 * list in place of its content, and we cannot tell which of its conditions say so.
 */
export function isBehindFailingLoad(at: Position, fails: (load: Load) => boolean, project: Project): boolean {
  const reading = new Reading(project.modules);
  const isBehind = (position: Position, depth: number): boolean => {
    if (loadsAt(position, project).some(fails)) return true;
    const uses = depth < MAX_DEPTH ? usesOfDeclaration(position.start, reading.module(position.file)!, project, reading) : undefined;
    return !!uses?.length && uses.every((use) => isBehind(use, depth + 1));
  };
  return isBehind(at, 0);
}
