import type { Flow } from "../../analysis/flow/flow.ts";
import { declaredIn, MAX_LEVELS, optionOf, pathBeneath } from "../../analysis/pages/declarations.ts";
import { readAnyway } from "../../analysis/pages/exits.ts";
import { callsOfMethods, callsTo, filesNaming, nameIn } from "../../analysis/pages/registrations.ts";
import { chainOf, type PageRoute, type RouteDeclaration, RouteTree, type View } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import { isNew, once } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { list, mapChoices, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, lastName, type Node } from "../../syntax/ast.ts";
import { initOf, topBindings } from "../../syntax/scope.ts";
import { decorated } from "../angular/nodes.ts";
import { optionIn } from "../angular/script.ts";
import { ROUTER, whenMatched } from "./guards.ts";

/** What a function such as `() => import("./page")` loads. */
const loadedBy = (loader: Value, frame: Frame): Value =>
  mapChoices(
    readAnyway(invoke(loader, [], loader.at, frame), frame),
    (loaded) => (loaded.kind === "object" && !loaded.declared && loaded.get("default")) || loaded,
  );

function viewOf(options: Value, frame: Frame): View | undefined {
  const loader = optionOf(options, "loadComponent", frame);
  const component = optionOf(options, "component", frame) ?? (loader && loadedBy(loader, frame));
  // The router may bind any input to the URL or to the route's data.
  return component && { component, props: (visit) => dataAt("inputs", options.at, visit) };
}

export function declarationOf(options: Value, frame: Frame, parent: PageRoute | undefined, when: Formula): RouteDeclaration {
  const isKnown = options.kind === "object";
  const own = isKnown ? stringIn(member(options, "path", frame)) : undefined;
  const isInMainOutlet = isKnown && (stringIn(member(options, "outlet", frame)) ?? "primary") === "primary";
  const target = isKnown ? optionOf(options, "redirectTo", frame) : undefined;
  const written = stringIn(target);
  return {
    parent,
    path: own === undefined ? undefined : pathBeneath(parent, own.replace(/\*\*$/, "*")),
    hasUrl: isInMainOutlet,
    at: options.at,
    options,
    frame,
    when,
    redirect: written === undefined || target?.kind !== "literal" ? target : { ...target, value: pathBeneath(parent, written) ?? written },
    view: once(() => (isKnown ? viewOf(options, frame) : undefined)),
  };
}

/** The routes that a module gives the router: those of the modules that it imports, and its own. */
function routesOfModule({ node, frame }: Site<ast.Class>, seen: Set<Node>): Value[] {
  const imports = isNew(seen, node) ? optionIn(decorated.get(node)?.options, "imports") : undefined;
  const within = (value: Value): Value[] => {
    if (value.kind === "list") return value.items.flatMap((item) => within(item.value));
    if (value.kind === "object")
      return value.declared && decorated.get(value.declared.node)?.kind === "NgModule" ? routesOfModule(value.declared, seen) : [];
    const { node: call, frame: there } = (value.kind === "unknown" && value.call) || {};
    if (call?.type === "CallExpression" && lastName(call.callee) === "forChild") return argumentsOf(call, there!).slice(0, 1);
    return value.kind === "unknown" && !call && !value.origin ? (value.inputs?.() ?? []).flatMap(within) : [];
  };
  return imports ? within(evaluate(imports, frame)) : [];
}

function childrenOf(options: Value, frame: Frame): Value[] {
  const loader = optionOf(options, "loadChildren", frame);
  const loaded = loader && loadedBy(loader, frame);
  const lazy = loaded?.kind === "object" && loaded.declared ? routesOfModule(loaded.declared, new Set()) : loaded ? [loaded] : [];
  return [optionOf(options, "children", frame) ?? [], lazy].flat();
}

function addRoutes(routes: Value, frame: Frame, parent: PageRoute, tree: RouteTree): void {
  if (chainOf(parent).length > MAX_LEVELS) return;
  for (const { value, when } of declaredIn(routes, frame, tree.flow)) {
    if (chainOf(parent).some(({ options }) => options === value)) continue;
    const route = tree.add(declarationOf(value, frame, parent, when));
    route.when = and(when, whenMatched(route, tree.flow));
    for (const children of value.kind === "object" ? childrenOf(value, frame) : []) addRoutes(children, frame, route, tree);
  }
}

const callsOnModule = (name: string, flow: Flow): Site<ast.CallExpression>[] =>
  callsOfMethods([name], flow).filter(({ node, frame }) => nameIn(ROUTER, node.callee, frame) === name);

const routesGivenBy = ({ node, frame }: Site<ast.CallExpression>): Value =>
  argumentsOf(node, frame.around(node))[0] ?? list([], frame.module.place(node));

function addRoot({ node, frame }: Site, routes: Value, tree: RouteTree): PageRoute {
  const at = frame.module.place(node);
  const root = tree.add({
    path: "/",
    hasUrl: false,
    isAround: true,
    at,
    options: objectOf([], at),
    frame,
    when: TRUE,
    view: () => undefined,
  });
  addRoutes(routes, frame, root, tree);
  return root;
}

/** Where the call that starts the router is not in the project, the lists that are typed as routes and lie within no other stand for it. */
function addTypedLists(tree: RouteTree): PageRoute[] {
  const { flow } = tree;
  const lists = filesNaming(["@angular/router"], flow).flatMap((frame) =>
    [...topBindings(frame.module.program)].flatMap((binding) => {
      const [node, type] = [initOf(binding), (binding.id as ast.BindingIdentifier).typeAnnotation];
      return node && type && /\b(Routes|Route\[\])/.test(frame.module.source(type)) ? { node, frame } : [];
    }),
  );
  const trial = new RouteTree(tree.router, flow);
  for (const site of lists) addRoot(site, evaluate(site.node, site.frame), trial);
  const isWrittenIn = ({ node, frame }: Site, { at }: PageRoute): boolean => at.file === frame.module.file && holds(node, at.start);
  const tops = lists.filter(
    (site) => !trial.routes.some((route) => route.parent && isWrittenIn(site, route) && !isWrittenIn(site, route.parent)),
  );
  return tops.map((site) => addRoot(site, evaluate(site.node, site.frame), tree));
}

export function declareRoutes(tree: RouteTree): void {
  const { flow } = tree;
  const starts = [...callsTo(["provideRouter"], ROUTER, flow), ...callsOnModule("forRoot", flow)];
  const roots = starts.length ? starts.map((site) => addRoot(site, routesGivenBy(site), tree)) : addTypedLists(tree);
  // A module that no route loads is imported by the app itself, and its routes stand at the top.
  const isInTree = (site: Site<ast.CallExpression>): boolean =>
    declaredIn(routesGivenBy(site), site.frame, flow).some(({ value }) => tree.routes.some(({ options }) => options.at === value.at));
  const isLost = tree.routes.some(({ options }) => options.kind === "unknown");
  for (const site of starts.length && !isLost ? callsOnModule("forChild", flow).filter((site) => !isInTree(site)) : []) {
    const shared = ({ at }: PageRoute): number => [...at.file].findIndex((letter, index) => letter !== site.frame.module.file[index]);
    addRoutes(routesGivenBy(site), site.frame, roots.toSorted((a, b) => shared(b) - shared(a))[0]!, tree);
  }
}
