import { remember } from "../../base/memo.ts";
import type { Route } from "./find.ts";

export const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean);

/** In the order in which Next.js tries them. */
const SEGMENT_KINDS = ["static", "dynamic", "catch-all", "optional"] as const;

export function kindOf(segment: string): (typeof SEGMENT_KINDS)[number] {
  if (/^\[\[\.\.\..*\]\]$/.test(segment)) return "optional";
  return /^\[\.\.\..*\]$/.test(segment) ? "catch-all" : /^\[.*\]$/.test(segment) ? "dynamic" : "static";
}

/** The segments of a URL's path that each segment of a route takes, or undefined when it does not fit. */
export function fit(path: string, url: string): string[][] | undefined {
  const left = segmentsOf(url);
  const taken: string[][] = [];
  for (const segment of segmentsOf(path)) {
    const kind = kindOf(segment);
    const own = left.splice(0, kind === "static" || kind === "dynamic" ? 1 : left.length);
    if (kind === "static" ? own[0] !== segment : !own.length && kind !== "optional") return undefined;
    taken.push(own);
  }
  return left.length ? undefined : taken;
}

const rankOf = (route: Route): string =>
  segmentsOf(route.path)
    .map((segment) => SEGMENT_KINDS.indexOf(kindOf(segment)))
    .join("");

const fixedStarts = new WeakMap<Route, string[]>();

/** The segments before a route's first parameter. */
export const fixedStartOf = (route: Route): string[] =>
  remember(fixedStarts, route, () => {
    const segments = segmentsOf(route.path);
    const end = segments.findIndex((segment) => kindOf(segment) !== "static");
    return end < 0 ? segments : segments.slice(0, end);
  });

/** The route that serves a URL's path: the one that is static for longest. */
export function routeAt(routes: Route[], url: string): Route | undefined {
  const segments = segmentsOf(url);
  const mayFit = (route: Route): boolean => fixedStartOf(route).every((segment, index) => segments[index] === segment);
  const fitting = routes.filter((route) => !route.isExtraSlot && mayFit(route) && fit(route.path, url));
  return fitting.reduce<Route | undefined>((best, route) => (best && rankOf(best) <= rankOf(route) ? best : route), undefined);
}
