import { isNew } from "../../base/memo.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import { contains, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { topBindings } from "../../syntax/scope.ts";
import type { Frame } from "../../eval/frame.ts";
import { oneOf } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import type { Value } from "../../eval/value.ts";
import { type Flow, flowOf } from "../flow/flow.ts";
import { isShipped } from "../flow/imports.ts";
import { type ClientRouter, type PageRoute, type RouteTree, treeOf } from "./tree.ts";
import { frameOfVisit, visitAround } from "./visits.ts";

/** A component that more routes than this render is too widely shared to ask each. */
const MAX_OWNERS = 8;

/** Where a top-level statement's names are used, and the exports that it makes. */
function usesOf(statement: Node, module: Module, { project, evaluator }: Flow): [Node, Module][] {
  const bindings = [...topBindings(module.program)].filter(({ id }) => contains(statement, id));
  const exported = bindings.flatMap(({ name }) => module.exports.namesOf.get(name) ?? []);
  const imported = [...exported, ...(statement.type === "ExportDefaultDeclaration" ? ["default"] : [])].flatMap((name) => [
    ...importSitesOf(module.file, name, project, evaluator.reading, ({ file }) => isShipped(file, project)),
  ]);
  return [
    ...bindings.flatMap((binding) => module.references(binding).map((read): [Node, Module] => [read, module])),
    ...imported.flatMap((site): [Node, Module][] =>
      "binding" in site
        ? site.module.references(site.binding).map((read) => [read, site.module])
        : "node" in site
          ? [[site.node, site.module]]
          : [],
    ),
  ];
}

/** The routes whose views lead to a piece of code, going by names alone. */
function ownersOf(start: Node, home: Module, { routes, flow }: RouteTree): PageRoute[] {
  const [owners, seen] = [new Set<PageRoute>(), new Set<Node>()];
  const pending: [Node, Module][] = [[start, home]];
  for (const [node, module] of pending) {
    flow.evaluator.step();
    const around = routes.filter(
      ({ at, file, isAround }) => !file && !isAround && at.file === module.file && at.start <= node.start && node.end <= at.end,
    );
    const innermost = around.filter(({ at }) => at.start === Math.max(...around.map((other) => other.at.start)));
    const own = [...innermost, ...routes.filter(({ file }) => file === module.file)];
    for (const route of own) owners.add(route);
    if (owners.size > MAX_OWNERS) return [];
    const statement = own.length ? undefined : module.program.body.find((each) => contains(each, node));
    if (statement && isNew(seen, statement)) pending.push(...usesOf(statement, module, flow));
  }
  return [...owners];
}

/** A frame from which to call a route's functions, for any page beneath it. */
export const anyVisitOf = (route: PageRoute): Frame =>
  frameOfVisit({ route, destination: { page: route, isOrBeneath: true }, hasLooked: false });

/** The tree for a hook's call. There is none for a rule that reads one file. */
export function treeAround(frame: Frame, router: ClientRouter): RouteTree | undefined {
  const flow = flowOf(frame);
  return flow && frame.evaluator.semantics.project && treeOf(router, flow);
}

/** What a hook gives that reads from the route being rendered. Undefined when we cannot tell which that is. */
export function fromOwnRoute(
  { node, frame, result }: PackageCall,
  router: ClientRouter,
  read: (route: PageRoute) => Value | undefined,
): Value | undefined {
  const visit = visitAround(frame);
  if (visit) return read(visit.route);
  const tree = treeAround(frame, router);
  const values = tree ? ownersOf(node, frame.module, tree).flatMap((route) => read(route) ?? []) : [];
  return values.length ? oneOf(values, result.at, frame) : undefined;
}
