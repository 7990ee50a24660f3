import { once } from "../../base/memo.ts";
import { and, TRUE } from "../../logic/formula.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { propsOf, typeOf } from "../../analysis/markup/tags.ts";
import { declaredIn, MAX_LEVELS, optionOf, pathBeneath } from "../../analysis/pages/declarations.ts";
import { siteOf } from "../../analysis/pages/rendering.ts";
import { chainOf, type PageRoute, type RouteDeclaration, type RouteTree, type View } from "../../analysis/pages/tree.ts";
import { casesOf } from "../../analysis/routes/stops.ts";
import { settingOf } from "./loaders.ts";
import { nameOf } from "./packages.ts";

/** What the first routes of one router have in common. */
export type Setting = Pick<RouteDeclaration, "parent" | "when" | "mount" | "started" | "basePath">;

function viewOf(route: PageRoute): View | undefined {
  const [component, element] = [settingOf(route, "Component"), settingOf(route, "element")];
  return component ? { component } : element && { element };
}

/** A route for each path that an object, or a tag's props, may have. `make` adds it to a tree, or leaves it a stray. */
export function routesOf(options: Value, frame: Frame, setting: Setting, make: (declaration: RouteDeclaration) => PageRoute): PageRoute[] {
  return casesOf(member(options, "path", frame), frame).map(([written, when]) => {
    const own = isNothing(written) ? "" : stringIn(written);
    const isIndex = truthy(member(options, "index", frame), frame) === TRUE;
    const path = own === undefined ? undefined : pathOf(own, setting);
    const route: PageRoute = make({
      ...setting,
      path,
      hasUrl: isIndex || !isNothing(written),
      at: options.at,
      options,
      frame,
      when: and(setting.when, when),
      view: once(() => viewOf(route)),
    });
    return route;
  });
}

/** A router within a page has all its paths beneath that page, even those that start with a slash. */
function pathOf(own: string, { parent, mount }: Setting): string | undefined {
  const page = mount ? parent : parent && chainOf(parent).findLast((each) => each.mount)?.parent;
  const base = own.startsWith("/") ? page : parent;
  return pathBeneath(base && { ...base, path: base.path?.replace(/\/\*$/, "") }, own.replace(/^\//, ""));
}

function optionsOf(value: Plain): Value | undefined {
  const site = siteOf(value);
  return !site ? value : nameOf(typeOf(site.node, site.frame)) === "Route" ? propsOf(site.node, site.frame) : undefined;
}

export function addRoutes(routes: Value, frame: Frame, setting: Setting, tree: RouteTree): void {
  if (setting.parent && chainOf(setting.parent).length > MAX_LEVELS) return;
  for (const { value, when } of declaredIn(routes, frame, tree.flow)) {
    const options = optionsOf(value);
    if (!options) continue;
    for (const parent of routesOf(options, frame, { ...setting, when: and(setting.when, when) }, (each) => tree.add(each))) {
      const children = options.kind === "object" && optionOf(options, "children", frame);
      if (children) addRoutes(children, frame, { parent, when: TRUE }, tree);
    }
  }
}
