import { member } from "../../eval/objects.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { propsOf } from "../../analysis/markup/tags.ts";
import { listing } from "../../analysis/pages/table.ts";
import type { ClientRouter } from "../../analysis/pages/tree.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { endpointsOf, responses } from "./endpoints.ts";
import { flowHooks, intoRouter } from "./flow.ts";
import { CONFIG_MODELS, frameworkAppsOf } from "./framework.ts";
import { hookModels, navigationOf } from "./hooks.ts";
import { admissionToLoader, admissionToRoute } from "./loaders.ts";
import { declareModules } from "./modules.ts";
import { nameOf, PACKAGES } from "./packages.ts";
import { declareInCode, MAKERS } from "./routers.ts";
import { viewOfLegacyRoute } from "./version-5.ts";

const router: ClientRouter = {
  name: "React Router",
  isUsedIn: (project) => project.mentions.of("react-router").length > 0 || frameworkAppsOf(project).length > 0,
  declare(tree) {
    declareModules(tree);
    declareInCode(tree);
  },
  admits: admissionToRoute,
  admitsToData: admissionToLoader,
  decidesAtOnce: false,
  outletWords: ["Outlet", "useOutlet", "Routes", "useRoutes", "Switch", "Route"],
  outletPackages: PACKAGES,
  isOutlet: (value) => nameOf(value) === "Outlet",
  redirectOf: ({ type, element, frame }) =>
    /^(Navigate|Redirect)$/.test(nameOf(type)) ? member(propsOf(element, frame), "to", frame) : undefined,
  viewOf: viewOfLegacyRoute,
  navigationOf,
};

const pages = listing(router);

/** React Router from version 5 on, and Remix. */
export const reactRouter: Plugin = {
  name: "react-router",
  idioms: { redirects: /^(Navigate|Redirect)$/, notLinks: /^Route$/ },
  routeData: "handle",
  handsOn: ["useLoaderData", "useRouteLoaderData", "useOutletContext", "loaderData"],
  ineffective: {
    refusals: [{ name: /^(redirect|redirectDocument|replace)$/, from: /^(react-router(-dom)?|@remix-run\/\w+)$/, needs: "throw" }],
  },
  models: [
    {
      name: new RegExp(`^(${MAKERS.join("|")})$`),
      from: PACKAGES,
      value: ({ result }) => ({ ...result, inputs: undefined }),
      forwards: (argument) => intoRouter(argument, router),
    },
    {
      name: /^createRoutesFrom(Elements|Children)$/,
      from: PACKAGES,
      value: ({ args: [routes] }) => routes,
      forwards: ({ node, frame, path, flow }) => follow(node, frame, path, flow),
    },
    {
      name: /^(redirect|redirectDocument|replace)$/,
      from: PACKAGES,
      needsImport: true,
      value: ({ result }) => ({ ...result, isTruthy: true }),
    },
    { name: /^matchRoutes$/, from: PACKAGES, forwards: () => [] },
    {
      name: /^(wrap(Create\w+Router|UseRoutes)\w*|withSentry\w*Routing)$/,
      from: /^@sentry\//,
      needsImport: true,
      value: ({ args: [own] }) => own,
    },
    ...hookModels(router),
    ...CONFIG_MODELS,
  ],
  flow: flowHooks(router),
  router: { ...pages, tables: (project) => [...pages.tables(project), ...endpointsOf(project)] },
  requests: { packages: [[/^(react-router|@remix-run\/(node|cloudflare|deno|server-runtime|react))$/, responses]] },
};
