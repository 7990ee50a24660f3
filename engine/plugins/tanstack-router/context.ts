import { remember } from "../../base/memo.ts";
import { lastName } from "../../syntax/ast.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, merged } from "../../eval/objects.ts";
import { list, literal, objectOf, type Plain, type Value } from "../../eval/value.ts";
import { type Flow, flowOf } from "../../analysis/flow/flow.ts";
import { propsOf } from "../../analysis/markup/tags.ts";
import { type Admission, inTurn, redirectTo } from "../../analysis/pages/admission.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { admissionOf, eachGuard, resultOf } from "../../analysis/pages/exits.ts";
import { callsTo, filesNaming, nameIn } from "../../analysis/pages/registrations.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import { chainOf, type PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt, destinationOf, pathnameIn, recordOf, visitAround } from "../../analysis/pages/visits.ts";
import { answering } from "../../analysis/routes/endings.ts";
import { failure, type Stop } from "../../analysis/routes/stops.ts";
import { idOf, PACKAGES, settingOf } from "./routes.ts";

/** A redirect or a `notFound()` stops the visitor whether it is thrown or returned. */
function stopsOf(value: Plain, frame: Frame): Stop[] {
  const { node, frame: there } = (value.kind === "unknown" && value.call) || {};
  if (node?.type !== "CallExpression") return [];
  const name = nameIn(PACKAGES, node.callee, there!) ?? (node.callee.type === "MemberExpression" ? lastName(node.callee) : undefined);
  if (name === "redirect") return [redirectTo(argumentsOf(node, there!)[0] ?? value, value.at, frame)];
  return name === "notFound" ? [failure(answering(404), value.at)] : [];
}

/** What `createRouter` is given, and over that, what `RouterProvider` is. */
function contextOfRouter(root: PageRoute, flow: Flow): Value {
  const isOwn = ({ module }: Frame): boolean => packageOf(module.file, flow.project) === packageOf(root.at.file, flow.project);
  const made = callsTo(["createRouter"], PACKAGES, flow)
    .filter(({ frame }) => isOwn(frame))
    .flatMap(({ node, frame }) => argumentsOf(node, frame.around(node)));
  const provided = filesNaming(["RouterProvider"], flow)
    .filter(isOwn)
    .flatMap((top) =>
      top.module.elements
        .filter(({ openingElement: { name } }) => lastName(name) === "RouterProvider")
        .map((tag) => propsOf(tag, top.around(tag))),
    );
  const layers = [...made, ...provided].flatMap((options) => optionOf(options, "context", root.frame) ?? []);
  return layers.reduce((under, over) => merged(under, over, root.frame), dataAt("context", root.at, root.frame));
}

const results = new WeakMap<Frame, Map<string, Value>>();

/** Worked out once for a visit, and only when it is asked for. */
const during = (visit: Frame, topic: string, make: () => Value): Value =>
  remember(
    remember(results, visit, () => new Map<string, Value>()),
    topic,
    make,
  );

export function matchesIn(visit: Frame): Value {
  const { page, isOrBeneath } = destinationOf(visitAround(visit)!);
  if (isOrBeneath) return dataAt("matches", page.at, visit);
  const matchOf = (route: PageRoute): Value =>
    recordOf(
      {
        routeId: () => literal(idOf(route), route.at),
        staticData: () => settingOf(route, "staticData") ?? objectOf([], route.at),
        context: () => contextAfter(route, visit),
        loaderData: () => loaderDataOf(route, visit) ?? literal(undefined, route.at),
      },
      dataAt(`match ${route.id}`, route.at, visit),
      visit,
    );
  return list(chainOf(page).map(matchOf), page.at);
}

export const locationIn = (visit: Frame, at: PageRoute["at"]): Value =>
  recordOf({ pathname: () => pathnameIn(visitAround(visit)!, visit) }, dataAt("location", at, visit), visit);

function argumentsWith(context: () => Value, { at }: PageRoute, visit: Frame): Value[] {
  return [
    recordOf({ context, location: () => locationIn(visit, at), matches: () => matchesIn(visit) }, dataAt("arguments", at, visit), visit),
  ];
}

function resultOfOption(route: PageRoute, key: string, context: () => Value, visit: Frame): Value | undefined {
  const fn = settingOf(route, key);
  return fn && resultOf(fn, argumentsWith(context, route, visit), visit, (value) => stopsOf(value, visit).length > 0);
}

function withResultOf(route: PageRoute, key: string, context: Value, visit: Frame): Value {
  const more = resultOfOption(route, key, () => context, visit);
  return more ? merged(context, more, visit) : context;
}

const contextBefore = (route: PageRoute, visit: Frame): Value =>
  during(visit, `before ${route.id}`, () =>
    withResultOf(route, "context", route.parent ? contextAfter(route.parent, visit) : contextOfRouter(route, flowOf(visit)!), visit),
  );

/** The router's context, with what each `beforeLoad` down to a route adds. */
export const contextAfter = (route: PageRoute, visit: Frame): Value =>
  during(visit, `after ${route.id}`, () => withResultOf(route, "beforeLoad", contextBefore(route, visit), visit));

export const loaderDataOf = (route: PageRoute, visit: Frame): Value | undefined =>
  resultOfOption(route, "loader", () => contextAfter(route, visit), visit);

export function admissionToRoute(route: PageRoute, visit: Frame, flow: Flow): Admission {
  const through = (key: string, context: typeof contextAfter): Admission[] => {
    const [guard, args] = [settingOf(route, key), argumentsWith(() => context(route, visit), route, visit)];
    const run = (fn: Plain): Admission =>
      admissionOf(
        fn.kind === "object" ? (member(fn, "handler", visit) as Plain) : fn,
        args,
        visit,
        { thrown: stopsOf, returned: stopsOf },
        flow,
      );
    return guard ? [eachGuard(guard, visit, run)] : [];
  };
  return inTurn([...through("beforeLoad", contextBefore), ...through("loader", contextAfter)]);
}
