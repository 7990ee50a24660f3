import { not, TRUE } from "../../logic/formula.ts";
import { lastName, unwrap } from "../../syntax/ast.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { awaited } from "../../eval/promises.ts";
import { literal, objectOf, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, keysOf, type Ways } from "../../analysis/flow/path.ts";
import { propsOf } from "../../analysis/markup/tags.ts";
import { asksRoutes, throughRoutes } from "../../analysis/pages/arrivals.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { anyVisitOf, fromOwnRoute, treeAround } from "../../analysis/pages/owners.ts";
import { exportedAs, nameIn } from "../../analysis/pages/registrations.ts";
import { listing } from "../../analysis/pages/table.ts";
import { type ClientRouter, type PageRoute, treeOf } from "../../analysis/pages/tree.ts";
import { visitAround } from "../../analysis/pages/visits.ts";
import type { Argument, FlowModel, Plugin } from "../../analysis/plugin.ts";
import { admissionToRoute, contextAfter, loaderDataOf, locationIn, matchesIn } from "./context.ts";
import { allOptionsOf, declareRoutes, idOf, type MadeRoute, MAKERS, PACKAGES } from "./routes.ts";

const router: ClientRouter = {
  name: "TanStack Router",
  isUsedIn: (project) => ["react", "solid", "vue"].some((framework) => project.mentions.of(`tanstack/${framework}-router`).length),
  declare: declareRoutes,
  admits: admissionToRoute,
  decidesAtOnce: false,
  outletWords: ["Outlet"],
  isOutlet: (value) => exportedAs(value, PACKAGES) === "Outlet",
  redirectOf: ({ type, element, frame }) =>
    exportedAs(type, PACKAGES) === "Navigate" ? member(propsOf(element, frame), "to", frame) : undefined,
  navigationOf(call, frame) {
    const callee = unwrap(call.callee);
    const isMethod = callee.type === "MemberExpression" && lastName(callee) === "navigate";
    if (
      !frame.module.text.includes("@tanstack/") ||
      (!isMethod && (callee.type !== "Identifier" || !frame.module.text.includes("useNavigate")))
    )
      return undefined;
    const made = isMethod ? undefined : evaluate(callee, frame);
    const hook = made?.kind === "unknown" && made.call?.node.type === "CallExpression" ? made.call.node.callee : undefined;
    return isMethod || (hook && (nameIn(PACKAGES, hook, frame) ?? lastName(hook)) === "useNavigate")
      ? argumentsOf(call, frame)[0]
      : undefined;
  },
};

const isMadeOf =
  (options: Value) =>
  (route: PageRoute): boolean =>
    allOptionsOf(route).some(
      (own) =>
        own.at.file === options.at.file &&
        own.at.start === options.at.start &&
        stringIn(member(own, "path", route.frame)) === stringIn(member(options, "path", route.frame)),
    );

const hasId =
  (id: string | undefined) =>
  (route: PageRoute): boolean =>
    idOf(route) === id;

/** What `useLoaderData` or `useRouteContext` gives for a route. */
function readFrom(route: PageRoute, hook: string, [options]: Value[], frame: Frame): Value | undefined {
  const whole = (hook === "useLoaderData" ? loaderDataOf : contextAfter)(route, anyVisitOf(route));
  const select = options && optionOf(options, "select", frame);
  return whole && select ? invoke(select, [whole], whole.at, frame) : whole;
}

/** A route's object, whose hooks read from that route. */
function withHooks<T extends Unknown>(base: T, isOwn: (route: PageRoute) => boolean): T {
  const method = (name: string, apply: NonNullable<Unknown["apply"]>): Unknown => ({
    kind: "unknown",
    key: `${base.key}.${name}`,
    at: base.at,
    names: [],
    apply,
  });
  const members = (name: string): Value | undefined => {
    if (/^(addChildren|update|lazy)$/.test(name)) return method(name, () => route);
    if (!/^use(LoaderData|RouteContext)$/.test(name)) return undefined;
    return method(name, (args, at, frame) => {
      const own = treeAround(frame, router)?.routes.find(isOwn);
      return (own && readFrom(own, name, args, frame)) ?? frame.evaluator.derived(name, [route, ...args], at);
    });
  };
  const route: T = { ...base, inputs: undefined, isTruthy: true, isTracked: true, members };
  return route;
}

const firstArguments = new WeakMap<object, string | undefined>();

/** Some makers take the options in a second call. */
function made({ name, node, frame, args: [given], result }: PackageCall): Value {
  if (!name.endsWith("()") && /File|Lazy|WithContext/.test(name) && given?.kind !== "object") {
    const origin = { specifier: "@tanstack/react-router", path: [`${name}()`] };
    firstArguments.set(origin, stringIn(given));
    return { ...result, origin };
  }
  const callee = evaluate(node.callee, frame);
  const options = given ?? objectOf([], result.at);
  const route: MadeRoute = {
    ...result,
    maker: name,
    options,
    id: firstArguments.get((callee.kind === "unknown" && callee.origin) || node),
  };
  return withHooks(route, isMadeOf(options));
}

function intoRoute({ node, frame, path, flow }: Argument): Ways | undefined {
  const [key] = keysOf(path);
  if (key === undefined) return undefined;
  const onward = flow.escape(beneath(path), frame);
  const routes = asksRoutes(flow, path) && /[cC]omponent$/.test(key) ? treeOf(router, flow).routes : [];
  const [options] = argumentsOf(node, frame) as [Value];
  const exact = routes.filter(isMadeOf(options));
  const own = exact.length ? exact : routes.filter(({ options: { at } }) => at.file === options.at.file && at.start === options.at.start);
  // What stands in for a route's component, such as its error page, needs only the routes above.
  return key === "component"
    ? throughRoutes(own, "view", onward, flow)
    : throughRoutes(
        own.flatMap(({ parent }) => parent ?? []),
        "outlet",
        onward,
        flow,
      );
}

const lazyRouteComponent: FlowModel = {
  name: /^lazyRouteComponent$/,
  from: PACKAGES,
  value: ({ args: [load, name], result, frame, node }) =>
    load &&
    frame.evaluator.semantics.project &&
    member(awaited(invoke(load, [], result.at, frame, node)), stringIn(name) ?? "default", frame),
  forwards: ({ index, node, frame, path: [head] }) =>
    !index && head?.kind === "call" ? head.enter({ args: [], from: frame, site: node }) : undefined,
  returned: ({ node, frame, path, flow }) =>
    keysOf(path)[0] === (stringIn(argumentsOf(node, frame)[1]) ?? "default") ? follow(node, frame, beneath(path), flow) : [],
};

/** A function of TanStack Start's server gives what its handler does, unless middleware runs before that. */
function serverFunction({ result }: PackageCall): Value {
  const method = (name: string, apply: (args: Value[]) => Value): Unknown => ({
    ...result,
    key: `${result.key}.${name}`,
    call: undefined,
    apply,
  });
  const builder: Unknown = {
    ...result,
    members: (name) =>
      name === "handler"
        ? method(name, ([handler]) => handler ?? result)
        : /[vV]alidator$/.test(name)
          ? method(name, () => builder)
          : undefined,
  };
  return builder;
}

export const tanstackRouter: Plugin = {
  name: "tanstack-router",
  routeData: "staticData",
  handsOn: ["useLoaderData", "useRouteContext"],
  ineffective: { refusals: [{ name: /^(redirect|notFound)$/, from: PACKAGES, needs: "throw" }] },
  models: [
    { name: new RegExp(`^(${MAKERS.join("|")})(\\(\\))?$`), from: PACKAGES, needsImport: true, value: made, forwards: intoRoute },
    { name: /^getRouteApi$/, from: PACKAGES, value: ({ args: [id], result }) => withHooks(result, hasId(stringIn(id))) },
    {
      name: /^use(LoaderData|RouteContext)$/,
      from: PACKAGES,
      value(call: PackageCall): Value | undefined {
        const { name, args, frame, result } = call;
        const from = stringIn(member(args[0] ?? literal(undefined, result.at), "from", frame));
        const named = from === undefined ? undefined : treeAround(frame, router)?.routes.find(hasId(from));
        return named ? readFrom(named, name, args, frame) : fromOwnRoute(call, router, (route) => readFrom(route, name, args, frame));
      },
    },
    {
      name: /^use(Location|Matches)$/,
      from: PACKAGES,
      value({ name, args: [options], frame, result }: PackageCall): Value | undefined {
        const whole = visitAround(frame) && (name === "useMatches" ? matchesIn(frame) : locationIn(frame, result.at));
        const select = options && optionOf(options, "select", frame);
        return whole && select ? invoke(select, [whole], result.at, frame) : whole;
      },
    },
    {
      name: /^(redirect|notFound)$/,
      from: PACKAGES,
      needsImport: true,
      value: ({ result }) => ({ ...result, isTruthy: true }),
      returns: (args, frame) =>
        args()[0]?.kind === "object" && optionOf(args()[0]!, "throw", frame)
          ? not(truthy(member(args()[0]!, "throw", frame), frame))
          : TRUE,
    },
    { name: /^createServerFn$/, from: PACKAGES, needsImport: true, value: serverFunction },
    lazyRouteComponent,
  ],
  router: listing(router),
};
