import { and, TRUE } from "../../logic/formula.ts";
import { invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { mapChoices, type Plain, stringIn, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { propsOf, type Tag, typeOf } from "../../analysis/markup/tags.ts";
import { declaredIn, optionOf, pathBeneath } from "../../analysis/pages/declarations.ts";
import { givenProps, siteOf } from "../../analysis/pages/rendering.ts";
import type { PageRoute, RouteDeclaration, View } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";
import { nameOf, ROUTER_TAG } from "./packages.ts";
import type { Setting } from "./routes.ts";

/** Paths are whole. A page's own routes start with its path, which they get from the router. */
function pathOf(written: Plain, parent: PageRoute | undefined): string | undefined {
  const [before, after, more] = (written.kind === "unknown" && written.parts) || [];
  if (parent && before === "" && after !== undefined && more === undefined) return pathBeneath(parent, after.replace(/^\//, ""));
  if (parent && written.kind === "unknown" && /^(path|url)$/.test(written.names[0]?.at(-1) ?? "")) return parent.path;
  return stringIn(written) === undefined ? undefined : joinPaths(stringIn(written)!);
}

/** A `Switch` picks among its children by their `path`, whatever their tag. So each child is the view of its route. */
export function legacyDeclarationsOf(children: Value, frame: Frame, setting: Setting, flow: Flow): RouteDeclaration[] {
  return declaredIn(children, frame, flow).flatMap(({ value, when }) => {
    const site = siteOf(value);
    const options = site && propsOf(site.node, site.frame);
    const written = options && (optionOf(options, "path", frame) ?? optionOf(options, "from", frame));
    if (!written) return [];
    const isExact = truthy(member(options, "exact", frame), frame) === TRUE || nameOf(typeOf(site.node, site.frame)) === "Redirect";
    const paths = written.kind === "list" ? written.items.map((item) => item.value) : [written];
    return paths.map((one) => ({
      ...setting,
      path: one.kind === "choice" ? undefined : pathOf(one, setting.parent?.isAround ? undefined : setting.parent),
      hasUrl: true,
      isPrefix: !isExact,
      at: value.at,
      options,
      frame,
      when: and(setting.when, when),
      view: () => ({ element: value }),
    }));
  });
}

/** What a `Route` renders once its path matches, or a router's tag at any time. */
export function viewOfLegacyRoute({ type, element, frame }: Tag): View | undefined {
  if (nameOf(type) !== "Route" && !ROUTER_TAG.test(nameOf(type))) return undefined;
  const props = givenProps({ node: element, frame });
  const [children, component, render] = ["children", "component", "render"].map((key) => optionOf(props, key, frame));
  const isGiven = (value: Value | undefined): value is Value => !!value && value.kind !== "unknown";
  if (!isGiven(children) && isGiven(component)) return { component };
  const content = [children, render].find(isGiven);
  const routeProps = dataAt("route props", props.at, frame);
  return content && { element: mapChoices(content, (one) => (one.kind === "function" ? invoke(one, [routeProps], one.at, frame) : one)) };
}
