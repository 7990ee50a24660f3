import { once, remember } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { isInside, isTemplate, join } from "../../files/paths.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";
import { TRUE } from "../../logic/formula.ts";
import { valueOfTarget } from "../../eval/bindings.ts";
import { memberAt } from "../../eval/objects.ts";
import { isNothing, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { flowOf } from "../../analysis/flow/flow.ts";
import { listing } from "../../analysis/pages/table.ts";
import { chainOf, type ClientRouter, type PageRoute, type RouteTree } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { addFilePages, viewOfFile } from "../vue-router/file-pages.ts";
import { ON_VUE_ROUTER, throughOwnFile } from "../vue-router/router.ts";
import { type NuxtApp, nuxtAppsOf } from "./apps.ts";
import { admissionByMiddleware, SOURCES } from "./middleware.ts";

const appsByRoot = new WeakMap<PageRoute, NuxtApp>();

/** `app.vue` is around the layouts, and a layout is around the pages that name it, which fill its slot. */
function addApp(app: NuxtApp, tree: RouteTree): void {
  const { project, evaluator } = tree.flow;
  const near = [...project.sourceFiles()].find((file) => isInside(app.source, file) && evaluator.reading.module(file));
  if (!near) return;
  const frame = evaluator.top(evaluator.reading.module(near)!);
  const around = (file: string, parent?: PageRoute, props?: Value): PageRoute =>
    tree.add({
      parent,
      path: "/",
      hasUrl: false,
      isAround: true,
      at: startOf(file),
      options: objectOf([], startOf(file)),
      frame,
      when: TRUE,
      file,
      basePath: app.basePath,
      view: once(() => viewOfFile(file, frame, props)),
    });
  const root = around(join(app.source, "app.vue"));
  appsByRoot.set(root, app);
  const page: Value = { ...dataAt("page", root.at, frame), origin: { path: ["NuxtPage"] }, isTruthy: true };
  const slots = objectOf([{ key: "children", at: root.at, value: () => page }], root.at);
  const layouts = new Map<string, PageRoute>();
  const layoutOf = (chain: Value[]): PageRoute => {
    const chosen = chain.map((options) => memberAt(options, ["meta", "layout"], frame)).findLast((layout) => !isNothing(layout));
    const name = chain.length ? (chosen ? stringIn(chosen) : "default") : undefined;
    const file = [`${name}.vue`, `${name}/index.vue`, `${name?.replace("-", "/")}.vue`]
      .map((path) => join(app.source, "layouts", path))
      .find((path) => name && project.files.kind(path) === "file");
    return file ? remember(layouts, file, () => around(file, root, slots)) : root;
  };
  addFilePages(join(app.source, "pages"), "definePageMeta", layoutOf, tree);
}

const router: ClientRouter = {
  ...ON_VUE_ROUTER,
  name: "Nuxt",
  isUsedIn: (project) => nuxtAppsOf(project).length > 0,
  declare: (tree) => nuxtAppsOf(tree.flow.project).forEach((app) => addApp(app, tree)),
  admits: (route, visit, flow) => admissionByMiddleware(route, appsByRoot.get(chainOf(route)[0]!)!, visit, flow),
};

export const nuxt: Plugin = {
  name: "nuxt",
  ineffective: {
    refusals: [
      { name: /^createError$/, from: /^(h3|http-errors|#\w+|auto-import:.*|)$/, needs: "throw" },
      { name: /^abortNavigation$/, from: /^(nuxt\/app|#\w+|auto-import:.*|)$/, needs: "return" },
    ],
  },
  models: [
    { name: /^navigateTo$/, from: SOURCES, value: ({ result }) => ({ ...result, isTruthy: true }) },
    { name: /^defineNuxtRouteMiddleware$/, from: SOURCES, value: ({ args: [guard] }) => guard },
  ],
  // A script gets the app's composables without importing them, as a component does.
  valueOfGlobal(name, at, frame) {
    const [flow, { file }] = [flowOf(frame), frame.module];
    if (!flow || isTemplate(file) || !/^[a-z]/.test(name) || !nuxtAppsOf(flow.project).some(({ source }) => isInside(source, file)))
      return undefined;
    const target = frame.evaluator.reading.imported({ specifier: AUTO_IMPORTS + name, name }, file);
    return "outside" in target ? undefined : valueOfTarget(target, frame.evaluator, at);
  },
  flow: { exported: (...given) => throughOwnFile(router, ...given) },
  router: listing(router),
};
