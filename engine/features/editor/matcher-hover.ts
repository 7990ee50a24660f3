import { FALSE } from "../../logic/formula.ts";
import { holds, startOf } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { publicPath, type Route } from "../../plugins/next/find.ts";
import { appsOf } from "../../plugins/next/routes.ts";
import { counted, someOf } from "../../base/wording.ts";
import { type Markup, paragraphs } from "./markup.ts";
import type { Hover } from "./token-hover.ts";

const MAX_LISTED = 20;

/** The routes that one source of `config.matcher` selects, and those that no source does. */
export function matcherHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const app = /\/(middleware|proxy)\.[^/]+$/.test(file) ? appsOf(project).find(({ app }) => app.middleware === file) : undefined;
  const selection = app?.middleware()?.selection;
  const matcher = selection?.matchers.find(({ at }) => holds(at, offset));
  if (!app || !selection || !matcher) return undefined;

  const routes = app.routes.filter(({ isExtraSlot }) => !isExtraSlot);
  const nameOf = (route: Route): string => markup.link(markup.code(publicPath(app.app, route.path)), startOf(route.file));
  const selected = routes.flatMap((route) => {
    const hits = app.samples(route).map((url) => selection.by(matcher, url) !== FALSE);
    return hits.includes(true) ? `${nameOf(route)}${hits.includes(false) ? " (some of its URLs)" : ""}` : [];
  });
  const skipped = routes.filter((route) => !app.isSelected(route)).map(nameOf);
  const condition = matcher.condition ? `, when its ${markup.code("has")} and ${markup.code("missing")} hold` : "";
  const text = paragraphs([
    `${markup.code(matcher.source)} selects ${selected.length ? `${selected.length} of ${counted(routes.length, "route")}${condition}` : "no route"}`,
    someOf(selected, MAX_LISTED, " · "),
    skipped.length > 0 && `No matcher selects ${someOf(skipped, MAX_LISTED, " · ")}`,
  ]);
  return { place: matcher.at, text };
}
