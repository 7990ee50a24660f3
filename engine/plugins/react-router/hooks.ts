import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, oneOf } from "../../eval/objects.ts";
import type { Model, PackageCall } from "../../eval/plugin.ts";
import { list, literal, stringIn, type Value } from "../../eval/value.ts";
import { type ast, memberName, unwrap } from "../../syntax/ast.ts";
import { propsOf } from "../../analysis/markup/tags.ts";
import { fromOwnRoute, treeAround } from "../../analysis/pages/owners.ts";
import { nameIn } from "../../analysis/pages/registrations.ts";
import { chainOf, type ClientRouter, type PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt, destinationOf, pathnameIn, recordOf, visitAround } from "../../analysis/pages/visits.ts";
import { HOLE, Patterns } from "../../analysis/routes/patterns.ts";
import { idOf } from "./modules.ts";
import { loaderDataOf, settingOf } from "./loaders.ts";
import { TRUE } from "../../logic/formula.ts";
import { PACKAGES } from "./packages.ts";
import { tagsNamed } from "./routers.ts";

function matchOf(route: PageRoute, frame: Frame): Value {
  const nothing = literal(undefined, route.at);
  const data = (): Value => loaderDataOf(route) ?? nothing;
  const unknown = dataAt(`match ${route.id}`, route.at, frame);
  const id = idOf(route) === undefined ? {} : { id: () => literal(idOf(route), route.at) };
  return recordOf({ handle: () => settingOf(route, "handle") ?? nothing, data, loaderData: data, ...(id as object) }, unknown, frame);
}

/** What the outlets of the app hand down. Of several, a member comes from those that have it. */
function outletContextOf({ frame, result }: PackageCall, router: ClientRouter): Value | undefined {
  const tree = treeAround(frame, router);
  const given = (tree ? tagsNamed(["Outlet"], tree) : []).flatMap(
    ({ node, frame: top }) => propsOf(node, top.around(node)).get("context") ?? [],
  );
  if (given.length < 2) return given[0];
  if (given.some(({ kind }) => kind !== "object")) return undefined;
  const having = (key: string): Value[] => given.flatMap((context) => (context.kind === "object" && context.get(key)) || []);
  return { ...result, isTruthy: true, members: (key) => (having(key).length ? oneOf(having(key), result.at, frame) : undefined) };
}

/** Version 5 takes the address first, and matches any start of it. Later ones take the pattern first, and match the whole. */
function matchOfPath({ args: [first, second], frame, result }: PackageCall): Value | undefined {
  const isLegacy = second?.kind === "object";
  const [options, address] = isLegacy ? [second, first] : [first, second];
  const url = stringIn(address) ?? (address?.kind === "unknown" ? address.parts?.join(HOLE) : undefined);
  const given = options?.kind === "object" ? options.get("path") : options;
  const patterns =
    given?.kind === "list" ? given.items.map(({ value, when }) => (when === TRUE ? stringIn(value) : undefined)) : [stringIn(given)];
  const flag = options?.kind === "object" ? member(options, isLegacy ? "exact" : "end", frame) : literal(undefined, result.at);
  // Of two texts, we know which is the address only if it is the visit's own.
  const isAmbiguous = options?.kind === "literal" && !(visitAround(frame) && address?.at === visitAround(frame)!.destination.page.at);
  if (url === undefined || patterns.includes(undefined) || flag.kind !== "literal" || isAmbiguous || /[^/]\0/.test(url)) return undefined;
  const isWhole = flag.value ?? !isLegacy;
  const fits = new Patterns(patterns, (pattern) => (isWhole ? pattern! : `${pattern}/*`)).matching(url).length > 0;
  return fits ? { ...result, inputs: undefined, isTruthy: true } : literal(null, result.at);
}

export const hookModels = (router: ClientRouter): Model[] => [
  {
    name: /^use(Typed)?LoaderData$/,
    from: /^(react-router(-dom)?|@remix-run\/react|remix-typedjson)$/,
    value: (call) => fromOwnRoute(call, router, loaderDataOf),
  },
  {
    name: /^useRouteLoaderData$/,
    from: PACKAGES,
    value({ args: [id], frame }) {
      const route = stringIn(id) === undefined ? undefined : treeAround(frame, router)?.routes.find((each) => idOf(each) === stringIn(id));
      return route && loaderDataOf(route);
    },
  },
  { name: /^matchPath$/, from: PACKAGES, value: matchOfPath },
  { name: /^useHistory$/, from: PACKAGES, value: ({ result }) => ({ ...result, isTracked: true }) },
  { name: /^useOutletContext$/, from: PACKAGES, value: (call) => outletContextOf(call, router) },
  { name: /^useOutlet$/, from: PACKAGES, value: ({ result }) => ({ ...result, origin: { path: ["Outlet"] } }) },
  {
    name: /^use(Location|Matches)$/,
    from: PACKAGES,
    value({ name, frame, result }) {
      const visit = visitAround(frame);
      if (!visit) return undefined;
      if (name === "useLocation") return recordOf({ pathname: () => pathnameIn(visit, frame) }, result, frame);
      if (destinationOf(visit).isOrBeneath) return undefined;
      return list(
        chainOf(destinationOf(visit).page).map((route) => matchOf(route, frame)),
        result.at,
      );
    },
  },
];

/** `navigate(to)`, and `history.push(to)` of version 5. */
export function navigationOf(call: ast.CallExpression, frame: Frame): Value | undefined {
  const callee = unwrap(call.callee);
  const isOfHistory = callee.type === "MemberExpression" && /^(push|replace)$/.test(memberName(callee) ?? "");
  if (!call.arguments.length || (!isOfHistory && callee.type !== "Identifier") || !/use(Navigate|History)/.test(frame.module.text))
    return undefined;
  const made = evaluate(isOfHistory ? callee.object : callee, frame);
  const hook =
    made.kind === "unknown" && made.call?.node.type === "CallExpression"
      ? nameIn(PACKAGES, made.call.node.callee, made.call.frame)
      : undefined;
  return hook === (isOfHistory ? "useHistory" : "useNavigate") ? argumentsOf(call, frame)[0] : undefined;
}
