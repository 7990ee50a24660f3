import { once } from "../../base/memo.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, lastName, type Node } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { list, literal, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { propsOf, typeOf } from "../../analysis/markup/tags.ts";
import { isListed, MAX_LEVELS } from "../../analysis/pages/declarations.ts";
import { anyVisitOf } from "../../analysis/pages/owners.ts";
import { callsTo, filesNaming, knownRunsOf, nameIn } from "../../analysis/pages/registrations.ts";
import { filesLeadingTo, Rendering, type Wanted } from "../../analysis/pages/rendering.ts";
import { outermostAround, whenProvided, whenShown, whenStarted } from "../../analysis/pages/start.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import { beneath, chainOf, type PageRoute, type RouteDeclaration, type RouteTree } from "../../analysis/pages/tree.ts";
import { nameOf, PACKAGES } from "./packages.ts";
import { addRoutes, type Setting } from "./routes.ts";
import { legacyDeclarationsOf } from "./version-5.ts";

export const MAKERS = ["createBrowserRouter", "createHashRouter", "createMemoryRouter", "useRoutes"];

/** What a router's tag or call is given. A `Route` of version 5 needs no router around it. */
function routesGivenTo(node: Node, frame: Frame): Value {
  const nothing = literal(undefined, frame.module.place(node));
  if (node.type !== "JSXElement") return argumentsOf(node as ast.CallExpression, frame)[0] ?? nothing;
  if (nameOf(typeOf(node, frame)) === "Route") return list([{ kind: "element", at: nothing.at, site: { node, frame } }], nothing.at);
  return propsOf(node, frame).get("children") ?? nothing;
}

function addRouter({ node, frame }: Site, setting: Setting, tree: RouteTree): void {
  const routes = routesGivenTo(node, frame);
  if (node.type !== "JSXElement" || nameOf(typeOf(node, frame)) === "Routes") return addRoutes(routes, frame, setting, tree);
  for (const declaration of legacyDeclarationsOf(routes, frame, setting, tree.flow)) tree.add(declaration);
}

export function tagsNamed(names: string[], tree: RouteTree): Site<ast.JSXElement>[] {
  const mayBe = (name: Node): boolean =>
    names.some(
      (each) => lastName(name)?.endsWith(each) || (name.type === "JSXIdentifier" && lookup(name.name, name)?.import?.name === each),
    );
  return filesNaming(names, tree.flow).flatMap((frame) =>
    frame.module.elements
      .filter(({ openingElement: { name } }) => mayBe(name) && names.includes(nameIn(PACKAGES, name, frame) ?? ""))
      .map((node) => ({ node, frame })),
  );
}

/** Those of version 5's `Route` tags that have a path of their own and stand in no `Switch`. */
function loneRoutes(tree: RouteTree): Site[] {
  const isRouter = (node: Node | null | undefined): boolean =>
    !!node &&
    ((node.type === "JSXElement" && /^(Switch|Routes|Route)$/.test(lastName(node.openingElement.name) ?? "")) || isRouter(node.parent));
  const isLegacy = ({ openingElement: { attributes } }: ast.JSXElement): boolean =>
    attributes.some((part) => part.type === "JSXAttribute" && /^(component|render|exact)$/.test(lastName(part.name) ?? ""));
  return tagsNamed(["Route"], tree).filter(
    ({ node, frame }) => isLegacy(node) && !isRouter(node.parent) && stringIn(propsOf(node, frame.around(node)).get("path")),
  );
}

function basePathOf({ node, frame }: Site, tree: RouteTree): string | undefined {
  const { project } = tree.flow;
  const own = node.type === "CallExpression" ? argumentsOf(node, frame)[1] : undefined;
  const others = tagsNamed(["BrowserRouter", "HashRouter"], tree)
    .filter((tag) => packageOf(tag.frame.module.file, project) === packageOf(frame.module.file, project))
    .map((tag) => propsOf(tag.node, tag.frame.around(tag.node)));
  return [own ?? [], others]
    .flat()
    .map((options) => stringIn(member(options, "basename", frame)))
    .find((path) => path?.startsWith("/"));
}

/** The routers that a route's view renders within itself. */
function routersWithin(route: PageRoute, all: Set<Node>, tree: RouteTree): Site[] {
  const view = route.options.kind === "unknown" ? undefined : route.view();
  const siteIn = (value: Value): Site | undefined => (value.kind === "unknown" ? value.call : undefined);
  const wanted: Wanted = {
    is: (value, element) => all.has(element ?? siteIn(value)?.node ?? route.frame.module.program) && element?.start !== route.at.start,
    files: filesLeadingTo(tree.router.outletWords, tree.flow.project, PACKAGES),
  };
  const found = view ? new Rendering(tree.flow, tree.router).search(view, wanted, anyVisitOf(route)) : [];
  return found.map(({ tag, value }) => (tag ? { node: tag.element, frame: tag.frame } : siteIn(value)!));
}

const isNestable = (node: Node): boolean => node.type !== "CallExpression" || /useRoutes/i.test(lastName(node.callee) ?? "");

/** A router that no route renders. The wrappers around it may go by the URL, so they stand as a route above its own. */
function addRoot(site: Site, tree: RouteTree): void {
  const { flow } = tree;
  const outer = isNestable(site.node) ? outermostAround(site, flow) : site;
  const frame = outer.frame.around(outer.node);
  const [at, basePath] = [frame.module.place(outer.node), basePathOf({ ...site, frame: site.frame.around(site.node) }, tree)];
  const around: RouteDeclaration = {
    ...{ path: "/", hasUrl: false, isAround: true, at, options: objectOf([], at), frame, when: TRUE, basePath },
    view: () => ({ element: evaluate(outer.node, frame) }),
    started: once(() => whenShown(outer, flow)),
  };
  const [inner, ...others] = outer.node === site.node ? [] : routersWithin(tree.stray(around), new Set([site.node]), tree);
  // A wrapper may show its children in several places.
  if (inner && others.every(({ frame: there }) => there === inner.frame))
    return addRouter(inner, { parent: tree.add(around), when: TRUE, mount: site.node }, tree);
  for (const run of knownRunsOf(site, flow, (there) => isListed(routesGivenTo(site.node, there), there, flow))) {
    const whenMade = (): Formula => whenStarted(site.node, run, tree);
    const started = once(() =>
      isNestable(site.node) ? whenMade() : and(whenMade(), whenProvided("RouterProvider", site.frame.module.file, tree)),
    );
    addRouter({ ...site, frame: run.frame }, { when: run.when, started, basePath }, tree);
  }
}

/** The routes that code declares. A router that a route renders goes beneath that route, and any other is a root. */
export function declareInCode(tree: RouteTree): void {
  const routers: Site[] = [...callsTo(MAKERS, PACKAGES, tree.flow), ...tagsNamed(["Routes", "Switch"], tree), ...loneRoutes(tree)];
  const first = [...tree.routes];
  const rootsOf = new Map<Node, PageRoute[]>();
  for (const site of routers) {
    const count = tree.routes.length;
    addRoot(site, tree);
    rootsOf.set(site.node, tree.routes.slice(count));
  }
  const nestable = new Set(routers.map(({ node }) => node).filter(isNestable));
  if (!nestable.size || (routers.length < 2 && !first.length)) return;
  const nested = new Set<PageRoute>();
  // The list grows as routers are found.
  for (const parent of tree.routes) {
    if (parent.isAround || nested.has(parent) || chainOf(parent).length > MAX_LEVELS) continue;
    const isAbove = (node: Node): boolean => chainOf(parent).some((each) => each.mount === node || rootsOf.get(node)!.includes(each));
    for (const site of routersWithin(parent, nestable, tree).filter(({ node }) => !isAbove(node))) {
      for (const route of rootsOf.get(site.node)!.flatMap((each) => [each, ...beneath(each)])) nested.add(route);
      addRouter(site, { parent, when: TRUE, mount: site.node }, tree);
    }
  }
  tree.routes = tree.routes.filter((route) => !chainOf(route).some((each) => nested.has(each)));
}
