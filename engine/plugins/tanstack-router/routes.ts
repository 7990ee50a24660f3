import { once } from "../../base/memo.ts";
import { moduleNameOf } from "../../files/paths.ts";
import { anyOf, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, isCallee, parentOf, rewrap } from "../../syntax/ast.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, objectOf, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { routesMadeOf } from "../../analysis/pages/arrivals.ts";
import { declaredIn, optionOf } from "../../analysis/pages/declarations.ts";
import { readAnyway } from "../../analysis/pages/exits.ts";
import { callsOfMethods, callsTo, knownRunsOf, runsOf } from "../../analysis/pages/registrations.ts";
import { whenProvided } from "../../analysis/pages/start.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import type { PageRoute, RouteTree } from "../../analysis/pages/tree.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";

export const PACKAGES = /^@tanstack\/(react|solid|vue)-(router|start)$/;

export const MAKERS = [
  "createRoute",
  "createRootRoute",
  "createRootRouteWithContext",
  "createFileRoute",
  "createLazyFileRoute",
  "createLazyRoute",
];

/** What one of the makers gives. */
export interface MadeRoute extends Unknown {
  maker: string;
  options: Value;
  /** What a file's or a lazy route's maker is told first. */
  id?: string;
}

export const madeRouteIn = (value: Value | undefined): MadeRoute | undefined =>
  value && "maker" in value ? (value as MadeRoute) : undefined;

interface Details {
  /** With pathless parts and groups. An index ends in a slash. */
  id: string;
  /** The options of the route's lazy half. */
  lazy: Value[];
}

const details = new WeakMap<PageRoute, Details>();

export const idOf = (route: PageRoute): string => details.get(route)?.id || "__root__";

export const allOptionsOf = (route: PageRoute): Value[] => [route.options, ...(details.get(route)?.lazy ?? [])];

export const settingOf = (route: PageRoute, key: string): Value | undefined =>
  allOptionsOf(route)
    .map((options) => optionOf(options, key, route.frame))
    .find(Boolean);

const isPathless = (part: string): boolean => /^_|^\(.*\)$/.test(part);

const urlOf = (id: string): string => joinPaths(...id.split("/").map((part) => (isPathless(part) ? "" : part.replace(/_$/, ""))));

/** The id that the generator gives a file, for a route that does not write it. */
const idOfFile = (file: string): string =>
  `/${moduleNameOf(file.replace(/.*\/routes\//, "").replace(/index(\.lazy)?\.\w+$/, "index_.ts"))
    .replace(/\.lazy$/, "")
    .replace(/\.(?![^[]*\])/g, "/")}`
    .replace(/\/route$/, "")
    .replace(/index_$/, "");

function madeIn(tree: RouteTree): (MadeRoute & { frame: Frame })[] {
  return callsTo(MAKERS, PACKAGES, tree.flow).flatMap(({ node: first, frame }) => {
    const node = isCallee(first) ? (parentOf(rewrap(first)) as ast.CallExpression) : first;
    const isKnown = (there: Frame): boolean => !there.fn?.params.length || !!there.args;
    return knownRunsOf({ node, frame }, tree.flow, isKnown).flatMap((run) => {
      const made = madeRouteIn(evaluate(node, run.frame));
      return made ? { ...made, frame: run.frame } : [];
    });
  });
}

/** When each `addChildren` that lists a route has it. */
function listingsIn(tree: RouteTree): { options: Value; when: Formula }[] {
  const listedBy = (site: Site<ast.CallExpression>): { options: Value; when: Formula }[] =>
    runsOf(site, tree.flow).flatMap(({ frame }) =>
      argumentsOf(site.node, frame).flatMap((children) =>
        declaredIn(children, frame, tree.flow).flatMap(({ value, when }) =>
          madeRouteIn(value) ? { options: madeRouteIn(value)!.options, when } : [],
        ),
      ),
    );
  return callsOfMethods(["addChildren"], tree.flow)
    .filter(({ frame }) => !/routeTree\.gen\./.test(frame.module.file))
    .flatMap(listedBy);
}

export function declareRoutes(tree: RouteTree): void {
  const { project } = tree.flow;
  const [all, listings] = [madeIn(tree), listingsIn(tree)];
  const routers = callsTo(["createRouter"], PACKAGES, tree.flow).filter(({ frame }) => frame.module.text.includes("@tanstack/"));
  const add = ({ options, frame, at }: (typeof all)[number], id: string, parent?: PageRoute): PageRoute => {
    const isSame = (other: Value): boolean =>
      other.at.file === options.at.file &&
      other.at.start === options.at.start &&
      stringIn(member(other, "path", frame)) === stringIn(member(options, "path", frame));
    const whens = listings.filter((each) => isSame(each.options)).map(({ when }) => when);
    const made = routers.filter((site) => !parent && packageOf(site.frame.module.file, project) === packageOf(at.file, project));
    const basePath = made
      .flatMap((site) => argumentsOf(site.node, site.frame.around(site.node)))
      .map((given) => stringIn(member(given, "basepath", frame)))[0];
    const view = once(() => (settingOf(route, "component") ? { component: settingOf(route, "component")! } : undefined));
    const hasUrl =
      !!parent &&
      !isPathless(id.split("/").at(-1)!) &&
      (id.endsWith("/") || isNothing(member(options, "id", frame)) || !isNothing(member(options, "path", frame)));
    const own = stringIn(member(options, "path", frame));
    const path = !optionOf(options, "getParentRoute", frame)
      ? urlOf(id)
      : !hasUrl
        ? parent?.path
        : own === undefined || parent?.path === undefined
          ? undefined
          : joinPaths(parent.path, own);
    const route: PageRoute = tree.add({
      parent,
      path,
      hasUrl,
      at,
      options,
      frame,
      when: whens.length ? anyOf(whens) : TRUE,
      basePath,
      view,
      started: parent ? undefined : once(() => whenProvided("RouterProvider", at.file, tree)),
    });
    details.set(route, { id, lazy: [] });
    return route;
  };
  const inPackageOf = ({ at }: MadeRoute): PageRoute[] =>
    tree.routes.filter((route) => packageOf(route.at.file, project) === packageOf(at.file, project));

  for (const made of all) if (made.maker.startsWith("createRoot")) add(made, "");
  // A parent may be declared after its child.
  for (let left = all.filter(({ maker }) => maker === "createRoute"), count = 0; left.length !== count;) {
    count = left.length;
    left = left.filter((made) => {
      const { options, frame, at } = made;
      const above = madeRouteIn(readAnyway(invoke(member(options, "getParentRoute", frame), [], at, frame), frame));
      const [parent] = above ? routesMadeOf(above.options, "children", tree, frame) : inPackageOf(made);
      const own = stringIn(optionOf(options, "path", frame) ?? member(options, "id", frame)) ?? "*";
      if (parent) add(made, joinPaths(details.get(parent)!.id, own).replace(/[^/]$/, own === "/" ? "$&/" : "$&"), parent);
      return !parent;
    });
  }
  const files = all.filter(({ maker }) => /File|Lazy/.test(maker)).map((made) => ({ made, id: made.id ?? idOfFile(made.at.file) }));
  for (const { made, id } of files.sort(
    (a, b) => a.id.length - b.id.length || Number(/Lazy/.test(a.made.maker)) - Number(/Lazy/.test(b.made.maker)),
  )) {
    const known = inPackageOf(made).length ? inPackageOf(made) : [add({ ...made, options: objectOf([], made.at) }, "")];
    const same = known.find((route) => details.get(route)!.id === id);
    const parent = known.findLast((route) => !details.get(route)!.id.endsWith("/") && id.startsWith(`${details.get(route)!.id}/`));
    if (same && /Lazy/.test(made.maker)) details.get(same)!.lazy.push(made.options);
    else add(made, id, parent);
  }
}
