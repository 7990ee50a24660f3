import { remember } from "../../base/memo.ts";
import { and, TRUE } from "../../logic/formula.ts";
import type { Module } from "../../syntax/module.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import type { Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import type { Path, Ways } from "../../analysis/flow/path.ts";
import { type Admission, inTurn, onlyIf } from "../../analysis/pages/admission.ts";
import { asksRoutes, throughRoutes } from "../../analysis/pages/arrivals.ts";
import { callsOfMethods, exportedAs, knownRunsOf, nameIn } from "../../analysis/pages/registrations.ts";
import { type ClientRouter, type PageRoute, treeOf } from "../../analysis/pages/tree.ts";
import { admissionOfGuards, navigates } from "./navigation.ts";
import { rootsFor } from "./routes.ts";

const SOURCES = /^(vue-router(\/auto)?|#(components|app|imports))$/;

/** What Vue Router and the frameworks on it have in common. */
export const ON_VUE_ROUTER: Pick<ClientRouter, "decidesAtOnce" | "outletWords" | "isOutlet" | "navigationOf"> = {
  decidesAtOnce: true,
  outletWords: ["RouterView", "router-view", "NuxtPage", "nuxt-page"],
  isOutlet: (value) => /^(RouterView|NuxtPage)$/.test(exportedAs(value, SOURCES) ?? ""),
  navigationOf: (call, frame) =>
    navigates(call, frame) || (frame.module.text.includes("navigateTo") && nameIn(SOURCES, call.callee, frame) === "navigateTo")
      ? argumentsOf(call, frame)[0]
      : undefined,
};

const registered = new WeakMap<PageRoute, { guard: Value; when: Admission["passes"] }[]>();

/** What the guards decide that `beforeEach` and `beforeResolve` give to a router. */
export function admissionByGlobalGuards(root: PageRoute, visit: Frame, flow: Flow): Admission {
  const guards = remember(registered, root, () =>
    callsOfMethods(["beforeEach", "beforeResolve"], flow)
      .filter((site) => site.node.arguments.length && rootsFor(site, treeOf(root.router, flow)).includes(root))
      .flatMap((site) =>
        knownRunsOf(
          site,
          flow,
          (frame) =>
            !site.frame.around(site.node).fn || (frame.fn!.params.length < 2 && argumentsOf(site.node, frame)[0]!.kind === "function"),
        ).map(({ frame, when, origin }) => ({
          guard: argumentsOf(site.node, frame)[0]!,
          when: and(when, origin.node === site.node ? pathTo(site.node, frame) : TRUE),
        })),
      ),
  );
  return inTurn(guards.map(({ guard, when }) => onlyIf(when, admissionOfGuards(guard, visit, flow))));
}

/** A file of pages or layouts is rendered by its routes. */
export function throughOwnFile(router: ClientRouter, module: Module, name: string, path: Path, flow: Flow): Ways | undefined {
  if (name !== "default" || !/\/(pages|layouts)\//.test(module.file) || !asksRoutes(flow, path)) return undefined;
  const routes = treeOf(router, flow).routes.filter(({ file }) => file === module.file);
  return routes.length ? throughRoutes(routes, "view", flow.escape(path, flow.evaluator.top(module)), flow) : undefined;
}
