import type { Plugin } from "../../analysis/plugin.ts";
import { constant } from "../../logic/formula.ts";
import { ROUTE_FILE } from "./apps.ts";
import { endpointsOf } from "./endpoint-table.ts";
import { hooks, KIT, kit, navigation, throwsByItself } from "./exports.ts";
import { guardsOnlyInLayout } from "./layout-guards.ts";
import { pagesOf } from "./pages.ts";
import { appServer } from "./requests.ts";
import { throughOwnFile, valueOfPage, views } from "./views.ts";

/** They look like the app's own files, and a fresh clone lacks them. Paraglide is the translator that SvelteKit's own set-up adds. */
const MADE_BY_BUILD = /^\$(app|env)\/|^\$service-worker$|[$/]paraglide\//;

export const svelteKit: Plugin = {
  name: "sveltekit",
  builtFolders: [".svelte-kit"],
  models: [{ name: /^(redirect|error)$/, from: KIT, needsImport: true, returns: (_, frame) => constant(!throwsByItself(frame)) }],
  valueOfImport: ({ specifier }, unread) => (MADE_BY_BUILD.test(specifier) ? { ...unread, isLost: false, cause: undefined } : undefined),
  valueOfRead: valueOfPage,
  handsOnIn: (file, text) => [
    ...(ROUTE_FILE.test(file) ? (file.endsWith(".svelte") ? ["data"] : ["parent"]) : []),
    ...(file.includes(".svelte") && /\bpage\.data\b/.test(text()) ? ["data"] : []),
  ],
  flow: { exported: throughOwnFile },
  router: {
    tables: (project) => [...pagesOf(project), ...endpointsOf(project)],
    mayBeRoute: (file) => ROUTE_FILE.test(file),
    servesManyRoutes: (file) => /\/(hooks\.server\.|\+layout[^/]*\.)\w+$/.test(file),
    navigationOf: views.navigationOf,
  },
  ineffective: {
    refusals: [
      { name: /^fail$/, from: KIT, needs: "return" },
      { name: /^(redirect|error)$/, from: KIT, needs: "throw", isSo: (frame) => !throwsByItself(frame) },
    ],
    checksIn: guardsOnlyInLayout,
  },
  requests: {
    exitsOf: ({ specifier, name }, use) =>
      KIT.test(specifier) && /^(redirect|error|fail)$/.test(name)
        ? [{ node: use }]
        : specifier === "$app/navigation" && name === "goto"
          ? [{ node: use, isNavigation: true }]
          : [],
    packages: [
      [KIT, kit],
      [/^\$app\/navigation$/, navigation],
      [/^@sveltejs\/kit\/hooks$/, hooks],
      [/^\$app\/server$/, appServer],
    ],
  },
};
