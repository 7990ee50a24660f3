import { once } from "../../base/memo.ts";
import { join } from "../../files/paths.ts";
import { and, type Formula, TRUE, unresolved } from "../../logic/formula.ts";
import { type ast, functionAround, type FunctionNode, parentOf, unwrap } from "../../syntax/ast.ts";
import { initOf, topBindings } from "../../syntax/scope.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { literal, mapChoices, objectOf, stringIn, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { routesMadeOf } from "../../analysis/pages/arrivals.ts";
import {
  asksPermission,
  type Declared,
  declaredIn,
  isListed,
  MAX_LEVELS,
  optionOf,
  pathBeneath,
} from "../../analysis/pages/declarations.ts";
import { madeFrom, readAnyway } from "../../analysis/pages/exits.ts";
import { callsOfMethods, callsTo, filesNaming, knownRunsOf } from "../../analysis/pages/registrations.ts";
import { whenStarted } from "../../analysis/pages/start.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import { chainOf, type PageRoute, type RouteDeclaration, type RouteTree, type View } from "../../analysis/pages/tree.ts";
import { components } from "../vue/nodes.ts";
import { addFilePages } from "./file-pages.ts";
import { ofVersion3 } from "./navigation.ts";

export const PACKAGES = /^vue-router(\/auto)?$/;

/** The modules in which a build plugin lists a folder of pages. */
const GENERATED = /^(vue-router\/auto-routes|~pages|(virtual:)?generated-pages|pages-generated)$/;

type Making = Site<ast.CallExpression | ast.NewExpression>;

/** A function is a component of its own if it is a file's, or takes props. Any other loads one. */
export const loadsComponent = (fn: FunctionNode): boolean => !fn.params.length;

function viewOf(options: Value, frame: Frame): View | undefined {
  const named = optionOf(options, "components", frame);
  const written = optionOf(options, "component", frame) ?? (named && optionOf(named, "default", frame));
  const load = (one: Value): Value =>
    one.kind === "function" && loadsComponent(one.node)
      ? mapChoices(
          readAnyway(invoke(one, [], one.at, frame), frame),
          (loaded) => (loaded.kind === "object" && loaded.get("default")) || loaded,
        )
      : one;
  const component = written && mapChoices(written, load);
  return component && (component.kind === "element" ? { element: component } : { component });
}

/** The options of a route's single-file component, such as `beforeRouteEnter`. */
export function componentOptionsOf(route: PageRoute): Value | undefined {
  const view = route.view();
  const type = view && "component" in view ? view.component : undefined;
  const { options, render } = (type?.kind === "function" && components.get(type.frame.module.program)) || {};
  if (!options || type?.kind !== "function") return type?.kind === "object" ? type : undefined;
  const value = evaluate(options, type.frame.of(render));
  return value.kind === "object" ? value : madeFrom(value, 1).find(({ kind }) => kind === "object");
}

export function declarationOf(options: Value, frame: Frame, parent: PageRoute, when: Formula): RouteDeclaration {
  const own = stringIn(member(options, "path", frame));
  const redirect = options.kind === "object" ? optionOf(options, "redirect", frame) : undefined;
  return {
    parent,
    path: own === undefined ? undefined : pathBeneath(parent, own),
    hasUrl: true,
    at: options.at,
    options,
    frame,
    when,
    redirect,
    view: once(() => viewOf(options, frame)),
  };
}

function addRoutes(
  routes: Value,
  frame: Frame,
  parent: PageRoute,
  outer: Pick<RouteDeclaration, "when" | "started">,
  tree: RouteTree,
): void {
  if (chainOf(parent).length > MAX_LEVELS) return;
  for (const { value, when } of declaredIn(routes, frame, tree.flow)) {
    const declaration = { ...declarationOf(value, frame, parent, and(outer.when, when)), started: outer.started };
    const alias = value.kind === "object" ? optionOf(value, "alias", frame) : undefined;
    const aliases = (alias?.kind === "list" ? alias.items.map((item) => item.value) : [alias]).flatMap((each) => stringIn(each) ?? []);
    for (const path of [declaration.path, ...aliases.map((own) => pathBeneath(parent, own))]) {
      const route = tree.add({ ...declaration, path });
      if (value.kind === "object") addRoutes(member(value, "children", frame), frame, route, { when: TRUE }, tree);
    }
    if (madeFrom(value).some((part) => part.kind === "unknown" && GENERATED.test(part.origin?.specifier ?? "")))
      addFilePages(join(packageOf(frame.module.file, tree.flow.project), "src/pages"), "definePage", () => parent, tree);
  }
}

/** `new VueRouter(…)`, under whatever name it was imported. */
function constructionsIn(frame: Frame): Making[] {
  const classes = [...topBindings(frame.module.program)].filter(
    (binding) => binding.import?.specifier === "vue-router" && binding.import.name === "default",
  );
  return classes
    .flatMap((binding) => frame.module.references(binding).map(parentOf))
    .flatMap((node) => (node.type === "NewExpression" ? { node, frame } : []));
}

/** The component that the app mounts, whose `RouterView` shows the first routes. */
function appAround(file: string, flow: Flow): View | undefined {
  const own = callsTo(["createApp", "createSSRApp"], /^vue$/, flow).filter(
    ({ frame }) => packageOf(frame.module.file, flow.project) === packageOf(file, flow.project),
  );
  const apps = own.flatMap(({ node, frame }) => argumentsOf(node, frame.around(node))[0] ?? []);
  const [component, other] = apps.filter((app) => app.kind === "function" && /router-?view/i.test(app.frame.module.text));
  return component && !other ? { component } : undefined;
}

function addRoot({ node, frame }: Making, tree: RouteTree): PageRoute {
  const { flow } = tree;
  const routesIn = (there: Frame): Value => member(argumentsOf(node, there)[0] ?? literal(undefined, at), "routes", there);
  const at = frame.module.place(node);
  const [options = objectOf([], at)] = argumentsOf(node, frame.around(node));
  const history = member(options, "history", frame);
  const basePath = [member(options, "base", frame), ...(history.kind === "unknown" ? madeFrom(history, 1) : [])]
    .map(stringIn)
    .find((path) => path?.startsWith("/"));
  const root = tree.add({
    path: "/",
    hasUrl: false,
    isAround: true,
    at,
    options,
    frame,
    when: TRUE,
    basePath,
    view: once(() => appAround(at.file, flow)),
  });
  if (node.type === "NewExpression") ofVersion3.add(root);
  for (const run of knownRunsOf({ node, frame }, flow, (there) => isListed(routesIn(there), there, flow)))
    addRoutes(routesIn(run.frame), run.frame, root, { when: run.when }, tree);
  return root;
}

/** The roots of the routers that a method may be called on: the one that its receiver is, or else those of its package, or else all. */
export function rootsFor({ node, frame }: Site<ast.CallExpression>, { routes, flow }: RouteTree): PageRoute[] {
  const roots = routes.filter(({ parent }) => !parent);
  const receiver = roots.length > 1 && "object" in node.callee ? evaluate(node.callee.object, frame.around(node)) : undefined;
  const made = receiver?.kind === "unknown" ? receiver.call : undefined;
  const home = packageOf(frame.module.file, flow.project);
  const exact = roots.filter(({ at }) => at.file === made?.frame.module.file && at.start === made.node.start);
  const near = roots.filter(({ at }) => packageOf(at.file, flow.project) === home);
  return exact.length ? exact : near.length ? near : roots;
}

/** Where `addRoute` puts its routes: beneath the one that it names, or at the top. */
export function parentsFor(site: Site<ast.CallExpression>, tree: RouteTree): PageRoute[] {
  const name = site.node.arguments.length > 1 ? stringIn(argumentsOf(site.node, site.frame.around(site.node))[0]) : undefined;
  const named = tree.routes.filter(
    ({ options, frame }) => name !== undefined && options.kind === "object" && stringIn(member(options, "name", frame)) === name,
  );
  return named.length ? named.slice(0, 1) : rootsFor(site, tree);
}

/** Where we lost what the router is given, the other lists of routes in its file most likely end up there. */
function addLooseLists(root: PageRoute, tree: RouteTree): void {
  const { flow } = tree;
  const top = flow.evaluator.top(root.frame.module);
  for (const binding of root.children.some(({ options }) => options.kind === "unknown") ? topBindings(top.module.program) : []) {
    const init = initOf(binding);
    const routes = init && unwrap(init).type === "ArrayExpression" ? declaredIn(evaluate(init, top), top, flow) : [];
    const isLoose = ({ value }: Declared): boolean =>
      value.kind === "object" &&
      !!value.get("path") &&
      ["component", "children"].some((key) => value.get(key) && !routesMadeOf(value, "component", tree, top).length);
    const reads = routes.some(isLoose) ? flow.evaluator.semantics.project!.readsOf(binding, top.module) : [];
    const isPicked = reads.some(({ node, frame }) => flow.relevance.reachesWithin(functionAround(node) ?? node, frame.module));
    for (const { value, when } of reads.length ? routes.filter(isLoose) : []) {
      const isDoubted = isPicked || asksPermission(value, flow);
      const doubt = isDoubted ? unresolved("we cannot see which of these routes the router gets", top.module.place(binding.id)) : TRUE;
      addRoutes(value, top, root, { when: and(when, doubt) }, tree);
    }
  }
}

export function declareRoutes(tree: RouteTree): void {
  const { flow } = tree;
  for (const making of [
    ...callsTo(["createRouter"], PACKAGES, flow).filter(({ frame }) => frame.module.text.includes("vue-router")),
    ...filesNaming(["vue-router"], flow).flatMap(constructionsIn),
  ])
    addRoot(making, tree);
  for (const site of tree.routes.length ? callsOfMethods(["addRoute", "addRoutes"], flow) : []) {
    const given = (frame: Frame): Value => argumentsOf(site.node, frame).at(-1) ?? literal(undefined, frame.module.place(site.node));
    for (const run of knownRunsOf(site, flow, (frame) => isListed(given(frame), frame, flow))) {
      const started = once(() => whenStarted(site.node, run, tree));
      for (const parent of parentsFor({ node: site.node, frame: run.frame }, tree))
        addRoutes(given(run.frame), run.frame, parent, { when: run.when, started }, tree);
    }
  }
  for (const root of tree.routes.filter(({ parent }) => !parent)) addLooseLists(root, tree);
}
