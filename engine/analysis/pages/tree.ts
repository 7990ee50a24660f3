import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { type Formula, unresolved } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Node } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import { objectOf, type Plain, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import type { Tag } from "../markup/tags.ts";
import type { Router } from "../router.ts";
import type { Admission } from "./admission.ts";

/** What a route renders. */
export type View = { element: Value } | { component: Value; props?(visit: Frame): Value };

/** One node of a router's tree: a page, a layout around others, or both. */
export interface RouteDeclaration {
  parent?: PageRoute;
  /** Its URL pattern, with those of its parents. Undefined when that is not known. */
  path: string | undefined;
  /** False for one that only wraps others. */
  hasUrl: boolean;
  /** It is no route of the app's own, but stands for what is around them, such as the app's first component. */
  isAround?: boolean;
  /** It also serves the URLs beneath its own. */
  isPrefix?: boolean;
  at: Place;
  /** Its object, or its tag's props. */
  options: Value;
  frame: Frame;
  /** When the app hands it to the router, given that it hands over its parent. */
  when: Formula;
  /** Undefined when it only renders the routes beneath it. */
  view(): View | undefined;
  /** For one that is found by its file's place. */
  file?: string;
  /** For one that its parent shows through a router of its own, and not through an outlet: that router's tag or call. */
  mount?: Node;
  /** For a root: what the app puts before every URL. */
  basePath?: string;
  /** For the first routes of a router: when the code that makes it runs. */
  started?(): Formula;
  /** A server runs a loader of its own. */
  hasServerData?: boolean;
  /** Where it sends whoever opens its own URL. */
  redirect?: Value;
}

export interface PageRoute extends RouteDeclaration {
  id: number;
  router: ClientRouter;
  children: PageRoute[];
}

/** What differs from one router that runs in the browser to another. */
export interface ClientRouter extends Pick<Router, "redirectOf">, Required<Pick<Router, "navigationOf">> {
  name: string;
  /** Must be quick, since it is asked of every project. */
  isUsedIn(project: Project): boolean;
  declare(tree: RouteTree): void;
  /** What a route's own guards decide before anything renders. `visit` is the frame to call them from. */
  admits(route: PageRoute, visit: Frame, flow: Flow): Admission;
  /** For a page whose data a server hands out on request: what stands before that, which its layouts do not. */
  admitsToData?(page: PageRoute, visit: Frame, flow: Flow): Admission;
  /** A refusal by a route further down keeps its layouts from rendering too. */
  decidesAtOnce: boolean;
  /** A file that renders an outlet holds one of these. */
  outletWords: string[];
  /** Where those are imported from, if other packages use the same words. */
  outletPackages?: RegExp;
  isOutlet(value: Plain): boolean;
  /** What a tag of the router's own renders in its place. */
  viewOf?(tag: Tag): View | undefined;
}

let lastId = 0;

/** The routes that a project hands to one kind of router, as one evaluator sees them. */
export class RouteTree {
  readonly router: ClientRouter;
  readonly flow: Flow;
  /** Parents come before their children. */
  routes: PageRoute[] = [];

  constructor(router: ClientRouter, flow: Flow) {
    this.router = router;
    this.flow = flow;
  }

  /** A route that is no part of the tree, for code whose way into it we lost. */
  stray(declaration: RouteDeclaration): PageRoute {
    return { ...declaration, id: ++lastId, router: this.router, children: [] };
  }

  add(declaration: RouteDeclaration): PageRoute {
    const route = this.stray(declaration);
    route.parent?.children.push(route);
    this.routes.push(route);
    return route;
  }
}

const trees = new WeakMap<Flow, Map<ClientRouter, RouteTree>>();

/** Code that is evaluated to read the tree may ask for it, and gets what there is so far. */
export function treeOf(router: ClientRouter, flow: Flow): RouteTree {
  const known = remember(trees, flow, () => new Map<ClientRouter, RouteTree>());
  if (known.has(router)) return known.get(router)!;
  const tree = new RouteTree(router, flow);
  known.set(router, tree);
  const read = (): boolean => (router.isUsedIn(flow.project) && flow.apart("ui", () => router.declare(tree)), true);
  const isWhole = flow.evaluator.optionally(read, LIMITS.evaluationSteps);
  const last = tree.routes.at(-1);
  if (!isWhole && last) {
    const when = unresolved("the list of routes is over its limit, and is cut short", last.at);
    tree.add({
      parent: chainOf(last)[0],
      path: "/*",
      hasUrl: true,
      at: last.at,
      options: objectOf([], last.at),
      frame: last.frame,
      when,
      view: () => undefined,
    });
  }
  return tree;
}

/** From the root down to the route itself. */
export const chainOf = (route: PageRoute): PageRoute[] => [...(route.parent ? chainOf(route.parent) : []), route];

export const beneath = (route: PageRoute): PageRoute[] => route.children.flatMap((child) => [child, ...beneath(child)]);

/** Whether a URL leads to this route, and not on to an index beneath it. */
export const isPage = (route: PageRoute): boolean =>
  route.hasUrl &&
  (!route.children.length ||
    !!route.redirect ||
    (!beneath(route).some(({ hasUrl, path, when }) => hasUrl && path === route.path && when.kind === "constant") && !!route.view()));
