import type { Plugin } from "../../analysis/plugin.ts";
import { lazyComponent } from "../react/elements.ts";
import { actionsOf } from "./actions.ts";
import { matcherAt } from "./coverage.ts";
import { deadGuards, unusableMiddleware } from "./dead-guards.ts";
import { layoutsAround, routeGuardOf } from "./entry.ts";
import { exitsOf, nextHeaders, nextNavigation, nextServer } from "./exports.ts";
import { LEAVING, navigationOf } from "./navigation.ts";
import { guardsOnlyInLayout } from "./layout-guards.ts";
import { propsOf } from "./props.ts";
import { appsOf } from "./routes.ts";

export const next: Plugin = {
  name: "next",
  idioms: { loads: /^dynamic$/, parsedUrl: /^nextUrl$/, givesRoute: /^use(Router|Pathname)$/ },
  builtFolders: [".next"],
  models: [...LEAVING, lazyComponent(/^dynamic$/, /^next\/dynamic(\.js)?$/)],
  router: {
    tables: (project) => [...appsOf(project), ...actionsOf(project)],
    mayBeRoute: (file) => /\/(app|pages)\//.test(file),
    servesManyRoutes: (file) => /\/(middleware|proxy|layout|template|_app|next\.config)\.\w+$/.test(file),
    guardOf: routeGuardOf,
    propsOf,
    layoutsAround,
    navigationOf,
    matcherAt,
    unusable: unusableMiddleware,
    deadGuards,
  },
  ineffective: { checksIn: guardsOnlyInLayout },
  requests: {
    exitsOf,
    packages: [
      [/^next\/server(\.js)?$/, nextServer],
      [/^next\/headers(\.js)?$/, nextHeaders],
      [/^next\/(navigation|router)(\.js)?$/, nextNavigation],
    ],
  },
};
