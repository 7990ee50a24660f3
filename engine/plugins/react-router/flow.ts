import { TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, keysOf, OPAQUE, orShown, type Path, type Ways, within } from "../../analysis/flow/path.ts";
import { propsOf, type Tag, typeOf } from "../../analysis/markup/tags.ts";
import { asksRoutes, routePartAt, routesMadeOf, throughLoader, throughRoutes, wheneverDeclared } from "../../analysis/pages/arrivals.ts";
import { type ClientRouter, type PageRoute, type RouteTree, treeOf } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import type { Argument, FlowHooks } from "../../analysis/plugin.ts";
import { frameworkAppsOf } from "./framework.ts";
import { propsOfModule } from "./modules.ts";
import { nameOf, ROUTER_TAG } from "./packages.ts";
import { routesOf } from "./routes.ts";

const VIEW_KEY = /^(element|Component|lazy)$/;

/** The routes that some options declare. Where the tree lacks them, they are made of the options around them. */
function routesFor(all: (Value | undefined)[], key: string, tree: RouteTree, frame: Frame): PageRoute[] {
  const options = all.at(-1) ?? dataAt("route", frame.module.place(frame.module.program), frame);
  const known = routesMadeOf(options, key, tree, frame);
  if (known.length) return known;
  const parents = all.length > 1 ? routesFor(all.slice(0, -1), "children", tree, frame) : [undefined];
  return parents.flatMap((parent) => routesOf(options, frame, { parent, when: TRUE }, (each) => tree.stray(each)));
}

const onwardFrom = (key: string, rest: Path, frame: Frame, flow: Flow): Ways =>
  key === "lazy" ? throughLoader(rest[0]?.kind === "key" ? beneath(rest) : rest, frame, flow) : flow.escape(rest, frame);

/** A list of routes goes into a router. What is not a view, such as a route's error page, needs only the routes above. */
export function intoRouter({ index, node, frame, path, flow }: Argument, router: ClientRouter): Ways | undefined {
  const shown = orShown(follow(node, frame, OPAQUE, flow));
  const part = index ? undefined : routePartAt(path);
  if (!part) return within(shown, flow.escape(path.at(-1)?.kind === "key" ? [] : path, frame));
  const { objects, key, rest } = part;
  const onward = within(shown, onwardFrom(key, rest, frame, flow));
  if (!asksRoutes(flow, path)) return onward;
  const tree = treeOf(router, flow);
  if (VIEW_KEY.test(key)) return throughRoutes(routesFor(objects, key, tree, frame), "view", onward, flow);
  return objects.length > 1 ? throughRoutes(routesFor(objects.slice(0, -1), "children", tree, frame), "outlet", onward, flow) : onward;
}

const isElement = (node: ast.Node): node is ast.JSXElement => node.type === "JSXElement";

/** The props of a `Route`, after those of the ones that it is written in. */
function propsDownTo(element: ast.JSXElement | undefined, frame: Frame): Value[] {
  if (!element || nameOf(typeOf(element, frame.around(element))) !== "Route") return [];
  return [...propsDownTo(ancestorOf(element, isElement), frame), propsOf(element, frame.around(element))];
}

export const flowHooks = (router: ClientRouter): FlowHooks => ({
  intoTag({ type, element, frame }: Tag, path: Path, flow: Flow): Ways | undefined {
    const [name, [key = ""]] = [nameOf(type), keysOf(path)];
    if (!/^(Route|Routes|Switch|RouterProvider)$/.test(name) && !ROUTER_TAG.test(name)) return undefined;
    const onward = onwardFrom(key, beneath(path), frame, flow);
    if (name !== "Route" || !asksRoutes(flow, path) || !(VIEW_KEY.test(key) || /^(children|component|render)$/.test(key))) return onward;
    const routes = routesFor(propsDownTo(element, frame), key, treeOf(router, flow), frame);
    // In version 5 the children are the view.
    const isView = key !== "children" || routes.some((route) => "isPrefix" in route);
    return throughRoutes(routes, isView ? "view" : "outlet", onward, flow);
  },

  escaping(path: Path, frame: Frame, flow: Flow): Ways | undefined {
    const { objects, key = "" } = routePartAt(path) ?? {};
    const routes =
      VIEW_KEY.test(key) && objects!.at(-1) && asksRoutes(flow, path)
        ? routesMadeOf(objects!.at(-1)!, key, treeOf(router, flow), frame)
        : [];
    return routes.length ? wheneverDeclared(routes, flow) : undefined;
  },

  exported(module: Module, name: string, path: Path, flow: Flow): Ways | undefined {
    const [head] = path;
    if (name !== "default" || head?.kind !== "call" || !frameworkAppsOf(flow.project).length) return undefined;
    const routes = treeOf(router, flow).routes.filter(({ file }) => file === module.file);
    return routes.flatMap((route) => {
      const onward = head.enter({ args: [propsOfModule(route)], from: route.frame });
      return asksRoutes(flow, path) ? throughRoutes([route], "view", onward, flow) : onward;
    });
  },
});
