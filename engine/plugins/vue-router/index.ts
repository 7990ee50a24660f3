import { allOf, hasPermissions, TRUE } from "../../logic/formula.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { guardsBeside } from "../../analysis/flow/packages.ts";
import { beneath, keysOf, OPAQUE, type Path, type Ways } from "../../analysis/flow/path.ts";
import { type Admission, doubtful, inTurn } from "../../analysis/pages/admission.ts";
import {
  asksRoutes,
  type RoutePart,
  routePartAt,
  routesMadeOf,
  throughLoader,
  throughRoutes,
  wheneverDeclared,
} from "../../analysis/pages/arrivals.ts";
import { asksPermission, optionOf } from "../../analysis/pages/declarations.ts";
import { listing } from "../../analysis/pages/table.ts";
import { type ClientRouter, type PageRoute, type RouteTree, treeOf } from "../../analysis/pages/tree.ts";
import { dataAt, visitAround } from "../../analysis/pages/visits.ts";
import type { Argument, Plugin } from "../../analysis/plugin.ts";
import { admissionOfGuards, locationIn } from "./navigation.ts";
import { handoverOf } from "./packaged-guards.ts";
import { admissionByGlobalGuards, ON_VUE_ROUTER, throughOwnFile } from "./router.ts";
import { componentOptionsOf, declarationOf, declareRoutes, loadsComponent, PACKAGES, parentsFor, rootsFor } from "./routes.ts";

/** Where no guard that we can read asks for a page's tokens, one that a package adds may. */
function admissionByRouter(root: PageRoute, visit: Frame, flow: Flow): Admission {
  const own = admissionByGlobalGuards(root, visit, flow);
  const handover = hasPermissions(own.passes) ? undefined : flow.memos.get(`handover of ${root.id}`, () => handoverOf(root, flow));
  const isAsked = handover && asksPermission(locationIn(visitAround(visit)!, visit).get("meta")!, flow);
  return isAsked ? inTurn([own, doubtful("a package is given the router, and may guard the routes that hold tokens", handover)]) : own;
}

const router: ClientRouter = {
  ...ON_VUE_ROUTER,
  name: "Vue Router",
  isUsedIn: (project) => project.mentions.of("vue-router").length > 0,
  declare: declareRoutes,
  admits(route, visit, flow) {
    if (route.isAround) return admissionByRouter(route, visit, flow);
    const [{ options, frame }, component] = [route, route.options.kind === "object" ? componentOptionsOf(route) : undefined];
    const guards = [
      options.kind === "object" && optionOf(options, "beforeEnter", frame),
      component && optionOf(component, "beforeRouteEnter", frame),
    ];
    return inTurn(guards.flatMap((guard) => (guard ? admissionOfGuards(guard, visit, flow) : [])));
  },
};

const VIEW_KEY = /^components?$/;

/** The routes that some objects declare. Where the tree lacks them, they are made of the objects around them. */
function routesFor(objects: RoutePart["objects"], key: string, tops: PageRoute[], tree: RouteTree, frame: Frame): PageRoute[] {
  if (!objects.length) return tops;
  const options: Value = objects.at(-1) ?? dataAt("route", frame.module.place(frame.module.program), frame);
  const known = routesMadeOf(options, key, tree, frame);
  const parents = known.length ? [] : routesFor(objects.slice(0, -1), "children", tops, tree, frame);
  return [...known, ...parents.map((parent) => tree.stray(declarationOf(options, frame, parent, TRUE)))];
}

function intoRouter(path: Path, topsIn: (tree: RouteTree) => PageRoute[], frame: Frame, flow: Flow): Ways {
  const part = routePartAt(path);
  // What unread code made of the routes has met their guards where it got them.
  if (!part) return path === OPAQUE ? [] : flow.escape(path, frame);
  const rest = part.key === "components" ? beneath(part.rest) : part.rest;
  const isLoaded = rest[0]?.kind === "call" && !!rest[0].fn && loadsComponent(rest[0].fn);
  if (!VIEW_KEY.test(part.key)) return flow.escape(rest, frame);
  const onward = isLoaded ? throughLoader(rest, frame, flow) : flow.escape(rest, frame);
  if (!asksRoutes(flow, path)) return onward;
  const tree = treeOf(router, flow);
  return throughRoutes(routesFor(part.objects, part.key, topsIn(tree), tree, frame), "view", onward, flow);
}

/** A route that goes into a store or a package is still rendered by the router alone. What may drop it on the way is unknown. */
function escaping(path: Path, frame: Frame, flow: Flow): Ways | undefined {
  const start = path.findIndex(({ kind }) => kind === "item");
  const part = routePartAt(start < 0 ? path : path.slice(start));
  const options = part && VIEW_KEY.test(part.key) && asksRoutes(flow, path) ? part.objects.at(-1) : undefined;
  const tree = options?.kind === "object" && options.get("path") ? treeOf(router, flow) : undefined;
  const roots = tree?.routes.filter(({ parent }) => !parent);
  if (!part || !tree || !roots?.length) return undefined;
  const routes = routesFor(part.objects, part.key, roots, tree, frame);
  const isKnown = routes.every((route) => tree.routes.includes(route));
  return isKnown ? wheneverDeclared(routes, flow) : throughRoutes(routes, "view", [allOf(guardsBeside(path, frame, flow))], flow);
}

export const vueRouter: Plugin = {
  name: "vue-router",
  routeData: "meta",
  models: [
    {
      name: /^(createRouter|(Vue)?Router)$/,
      from: PACKAGES,
      needsImport: true,
      value: ({ result }) => ({ ...result, inputs: undefined, isTracked: true }),
      forwards: ({ node, frame, path, flow }: Argument) =>
        keysOf(path)[0] === "routes" || path === OPAQUE
          ? intoRouter(path === OPAQUE ? path : beneath(path), (tree) => rootsFor({ node, frame }, tree), frame, flow)
          : undefined,
    },
    {
      name: /^addRoutes?$/,
      forwards: ({ node, frame, path, flow }: Argument) =>
        router.isUsedIn(flow.project) ? intoRouter(path, (tree) => parentsFor({ node, frame }, tree), frame, flow) : undefined,
    },
    { name: /^useRouter$/, from: PACKAGES, value: ({ result }) => ({ ...result, isTracked: true }) },
    { name: /^useRoute$/, from: PACKAGES, value: ({ frame }) => visitAround(frame) && locationIn(visitAround(frame)!, frame) },
  ],
  flow: { escaping, exported: (...given) => throughOwnFile(router, ...given) },
  router: listing(router),
};
