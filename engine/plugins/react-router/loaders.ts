import { remember } from "../../base/memo.ts";
import { lastName } from "../../syntax/ast.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, literal, mapChoices, type Plain, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { type Admission, inTurn, redirectTo } from "../../analysis/pages/admission.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { admissionOf, eachGuard, type Protocol, readAnyway, resultOf, stopsOfResponse } from "../../analysis/pages/exits.ts";
import { anyVisitOf } from "../../analysis/pages/owners.ts";
import { chainOf, type PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt, recordOf } from "../../analysis/pages/visits.ts";
import type { Stop } from "../../analysis/routes/stops.ts";

const loaded = new WeakMap<PageRoute, Map<string, Value | undefined>>();

/** An option of a route, which its `lazy` may bring. */
export function settingOf(route: PageRoute, key: string): Value | undefined {
  const { options, frame, at } = route;
  const load = (loader: Value): Value => readAnyway(invoke(loader, [], at, frame), frame);
  const fromLazy = (lazy: Value): Value =>
    mapChoices(lazy, (one) => (one.kind === "object" ? load(member(one, key, frame)) : member(load(one), key, frame)));
  const find = (): Value | undefined => {
    const lazy = optionOf(options, "lazy", frame);
    const value = optionOf(options, key, frame) ?? (lazy && fromLazy(lazy));
    return value && !isNothing(value) ? value : undefined;
  };
  return remember(
    remember(loaded, route, () => new Map<string, Value | undefined>()),
    key,
    find,
  );
}

/** The package's function that made a value, and what it was given. */
function makingOf(value: Plain): { name: string; args: Value[] } | undefined {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  if (!frame || (node?.type !== "CallExpression" && node?.type !== "NewExpression")) return undefined;
  const callee = evaluate(node.callee, frame);
  return callee.kind === "unknown" && callee.origin
    ? { name: callee.origin.path.at(-1) ?? lastName(node.callee) ?? "", args: argumentsOf(node, frame) }
    : undefined;
}

function redirectsIn(value: Plain, frame: Frame): Stop[] {
  const { name = "", args = [] } = makingOf(value) ?? {};
  if (/^(redirect\w*|replace)$/.test(name)) return [redirectTo(args[0] ?? value, value.at, frame)];
  const isMoved = stopsOfResponse(value, frame).some(({ ending }) => ending.kind === "unknown redirect");
  return isMoved ? [redirectTo(value, value.at, frame)] : [];
}

/** The data in a response. */
const bodyOf = (result: Value): Value =>
  mapChoices(result, (value) => {
    const { name = "", args = [] } = makingOf(value) ?? {};
    return (/^(json|data|defer|typedjson)$/.test(name) && args[0]) || value;
  });

/** A page renders with whatever its loader returns, even a 403. Only a redirect stops it. */
const OF_PAGE: Protocol = { thrown: redirectsIn, returned: redirectsIn };

const argumentsAt = ({ at }: PageRoute, visit: Frame): Value[] => [
  recordOf({ request: () => recordOf({}, dataAt("request", at, visit), visit) }, dataAt("arguments", at, visit), visit),
  dataAt("next", at, visit),
];

function through(route: PageRoute, keys: string[], visit: Frame, flow: Flow): Admission {
  const run = (guard: Plain): Admission => admissionOf(guard, argumentsAt(route, visit), visit, OF_PAGE, flow);
  return inTurn(keys.flatMap((key) => settingOf(route, key) ?? []).map((guards) => eachGuard(guards, visit, run)));
}

const MIDDLEWARE = ["middleware", "unstable_middleware"];

export const admissionToRoute = (route: PageRoute, visit: Frame, flow: Flow): Admission =>
  through(route, [...MIDDLEWARE, "clientMiddleware", "unstable_clientMiddleware", "loader", "clientLoader"], visit, flow);

/** A request for one loader passes the middleware above it, and no other loader. */
export const admissionToLoader = (route: PageRoute, visit: Frame, flow: Flow): Admission =>
  inTurn([...chainOf(route).map((each) => through(each, MIDDLEWARE, visit, flow)), through(route, ["loader"], visit, flow)]);

/** What a route's loader hands to its components. */
export function loaderDataOf(route: PageRoute): Value | undefined {
  const loader = settingOf(route, "clientLoader") ?? settingOf(route, "loader");
  if (!loader) return undefined;
  return remember(loaded.get(route)!, "its data", () => {
    const visit = anyVisitOf(route);
    const dataFrom = (fn: Value, args: Value[]): Value =>
      bodyOf(resultOf(fn, args, visit, (value) => redirectsIn(value, visit).length > 0));
    const fromServer = (): Value => dataFrom(settingOf(route, "loader") ?? literal(undefined, route.at), argumentsAt(route, visit));
    const serverLoader = (): Value => ({ ...dataAt("serverLoader", route.at, visit), apply: fromServer });
    return dataFrom(loader, [recordOf({ serverLoader }, dataAt("arguments", route.at, visit), visit)]);
  });
}
