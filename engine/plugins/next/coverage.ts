import type { MatcherCoverage } from "../../analysis/router.ts";
import { holds } from "../../base/place.ts";
import { FALSE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { appsOf } from "./routes.ts";

/** The routes that the source of `config.matcher` at an offset selects. */
export function matcherAt(project: Project, file: string, offset: number): MatcherCoverage | undefined {
  const app = /\/(middleware|proxy)\.[^/]+$/.test(file) ? appsOf(project).find(({ app }) => app.middleware === file) : undefined;
  const selection = app?.middleware()?.selection;
  const matcher = selection?.matchers.find(({ at }) => holds(at, offset));
  if (!app || !selection || !matcher) return undefined;

  const routes = app.routes.filter(({ isExtraSlot }) => !isExtraSlot);
  return {
    source: matcher.source,
    at: matcher.at,
    conditions: matcher.condition ? ["has", "missing"] : [],
    selected: routes.flatMap((route) => {
      const hits = app.samples(route).map((url) => selection.by(matcher, url) !== FALSE);
      return hits.includes(true) ? { route, isPartly: hits.includes(false) } : [];
    }),
    skipped: routes.filter((route) => !app.isSelected(route)),
    routeCount: routes.length,
  };
}
