import { publicPath, type Route, routersOf } from "../../analysis/router.ts";
import { startOf } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Project } from "../../project/project.ts";
import { type Markup, paragraphs } from "../explain/markup.ts";
import type { Hover } from "./token-hover.ts";

const MAX_LISTED = 20;

/** The routes that one of the middleware's matchers selects, and those that none does. */
export function matcherHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const [matcher] = routersOf(project).flatMap((router) => router.matcherAt?.(project, file, offset) ?? []);
  if (!matcher) return undefined;

  const nameOf = (route: Route): string => markup.link(markup.code(publicPath(route.app, route.path)), startOf(route.file));
  const selected = matcher.selected.map(({ route, isPartly }) => `${nameOf(route)}${isPartly ? " (some of its URLs)" : ""}`);
  const skipped = matcher.skipped.map(nameOf);
  const keys = matcher.conditions.map((key) => markup.code(key)).join(" and ");
  const count = `${selected.length} of ${counted(matcher.routeCount, "route")}${keys && `, when its ${keys} hold`}`;
  const text = paragraphs([
    `${markup.code(matcher.source)} selects ${selected.length ? count : "no route"}`,
    someOf(selected, MAX_LISTED, " · "),
    skipped.length > 0 && `No matcher selects ${someOf(skipped, MAX_LISTED, " · ")}`,
  ]);
  return { place: matcher.at, text };
}
