import type { Place } from "../../base/place.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { ARRIVED, beneath, callStepOf, isPossible, isUi, type Path, under, type Ways, within } from "../flow/path.ts";
import { waysInto, whenDeclared } from "./guards.ts";
import type { PageRoute, RouteTree } from "./tree.ts";

/** What we follow, as a part of a route's object. */
export interface RoutePart {
  /** The objects of the routes around it, outermost first, and then its own. Undefined for one that we lost. */
  objects: (Value | undefined)[];
  key: string;
  rest: Path;
}

/** Where a path leads within a list of routes. Undefined when we lost that. */
export function routePartAt(path: Path, objects: RoutePart["objects"] = []): RoutePart | undefined {
  const [head, ...rest] = path;
  if (head?.kind === "item") return routePartAt(rest, objects);
  if (head?.kind !== "key") return undefined;
  const all = [...objects, head.object?.()];
  return head.key === "children" ? routePartAt(rest, all) : { objects: all, key: head.key, rest };
}

const isAt = (a: Place, b: Place): boolean => a.start === b.start && a.end === b.end && a.file === b.file;

function mayBeSame(a: Value, b: Value): boolean {
  const others = branchesOf(b);
  return branchesOf(a).some((one) =>
    others.some((other) =>
      one.kind === "literal" && other.kind === "literal"
        ? one.value === other.value && (one.value == null || isAt(one.at, other.at))
        : isAt(one.at, other.at),
    ),
  );
}

/** The routes of the tree that an object or a tag's props went into. Copies count, since they keep its path and its view. */
export const routesMadeOf = (options: Value, key: string, { routes }: RouteTree, frame: Frame): PageRoute[] =>
  routes.filter(
    (route) =>
      route.options.kind === "object" &&
      (key !== "children" || isAt(route.options.at, options.at)) &&
      (key === "children" ? ["path"] : ["path", key]).every((each) =>
        mayBeSame(member(route.options, each, frame), member(options, each, frame)),
      ),
  );

/** Whether a search wants to know who reaches a route. A local answer, and a rule that reads one file, do not. */
export const asksRoutes = (flow: Flow, path: Path): boolean =>
  flow.reach === "project" && flow.wantsWays && (isUi(path) || !!callStepOf(path));

/** The ways on from a part of some routes, each under the guards of its route. */
export function throughRoutes(routes: PageRoute[], part: "view" | "outlet", onward: Ways, flow: Flow): Ways {
  if (!onward.some(isPossible)) return onward;
  return within(routes.length ? flow.untilOpen(routes, (route) => waysInto(route, part, flow)) : ARRIVED, onward);
}

/** For routes that go into unread code, so that the tree alone says when the router has them. */
export const wheneverDeclared = (routes: PageRoute[], flow: Flow): Ways =>
  flow.untilOpen(routes, (route) => under(whenDeclared(route), waysInto(route, "view", flow)));

/** A function that loads a route's view is called, and the member of its module that we follow is rendered. */
export function throughLoader(path: Path, frame: Frame, flow: Flow): Ways {
  const [head] = path;
  const onward = (result: Path): Ways => flow.escape(result[0]?.kind === "key" ? beneath(result) : result, frame);
  return head?.kind === "call" ? head.enter({ args: [], from: frame, onward }) : onward(path);
}
