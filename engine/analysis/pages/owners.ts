import { isNew } from "../../base/memo.ts";
import { contains, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Frame } from "../../eval/frame.ts";
import { oneOf } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import type { Value } from "../../eval/value.ts";
import { flowOf } from "../flow/flow.ts";
import { usesOfStatement } from "./statement-uses.ts";
import { type ClientRouter, type PageRoute, type RouteTree, treeOf } from "./tree.ts";
import { frameOfVisit, visitAround } from "./visits.ts";

/** A component that more routes than this render is too widely shared to ask each. */
const MAX_OWNERS = 8;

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
    if (statement && isNew(seen, statement)) pending.push(...usesOfStatement(statement, module, flow.project, flow.evaluator.reading));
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
