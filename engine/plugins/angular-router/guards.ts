import type { Flow } from "../../analysis/flow/flow.ts";
import { type Admission, ADMITTED, doubtful, inTurn, redirectTo, unless } from "../../analysis/pages/admission.ts";
import { asksPermission, optionOf } from "../../analysis/pages/declarations.ts";
import { eachGuard, readAnyway, thrownIn, unreadGuard, withUnlistedDoubted } from "../../analysis/pages/exits.ts";
import { whenDeclared } from "../../analysis/pages/guards.ts";
import { anyVisitOf } from "../../analysis/pages/owners.ts";
import { beneath, chainOf, type PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt, destinationOf, pathnameIn, recordOf, visitAround } from "../../analysis/pages/visits.ts";
import { casesOf, refusal, type Stop, under } from "../../analysis/routes/stops.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, merged } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { rejectionOf } from "../../eval/promises.ts";
import { literal, objectOf, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { anyOf, FALSE, type Formula, hasPermissions, not, TRUE } from "../../logic/formula.ts";
import { type ast, memberName, unwrap } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { injected } from "../angular/injector.ts";
import { admissionByNgxPermissions } from "../ngx-permissions/guard.ts";
import { streamOf } from "../rxjs/streams.ts";

export const ROUTER = /^@angular\/router$/;

const ownData = ({ options, frame, at }: PageRoute): Value =>
  (options.kind === "object" && optionOf(options, "data", frame)) || objectOf([], at);

/** A route has its parent's data too, where its own path is empty or the parent has no component. */
function dataOf(route: PageRoute): Value {
  const { parent, options, frame } = route;
  const always = chainOf(route)[0]!.frame.module.text.match(/paramsInheritanceStrategy\s*:\s*["']always/);
  const inherits = parent && !parent.isAround && (always || stringIn(member(options, "path", frame)) === "" || !parent.view());
  return inherits ? merged(dataOf(parent), ownData(route), frame) : ownData(route);
}

function snapshotOf(route: PageRoute, visit: Frame): Value {
  const child = (): Value => {
    const chain = chainOf(destinationOf(visitAround(visit)!).page);
    const next = chain[chain.indexOf(route) + 1];
    return next ? snapshotOf(next, visit) : literal(null, route.at);
  };
  const parent = (): Value => (route.parent ? snapshotOf(route.parent, visit) : literal(null, route.at));
  return recordOf(
    { data: () => dataOf(route), routeConfig: () => route.options, firstChild: child, parent },
    dataAt(`route ${route.id}`, route.at, visit),
    visit,
  );
}

/** `["/orders", 7]` as far as it is known. */
function addressOf(commands: Value): Value {
  const parts = commands.kind === "list" ? commands.items.map(({ value }) => stringIn(value)) : [];
  return parts.length && !parts.includes(undefined) ? literal(parts.join("/").replace(/^\/*/, "/"), commands.at) : commands;
}

/** Where a call of one of the router's methods leads. */
export function targetOf(call: ast.CallExpression, names: RegExp, frame: Frame): Value | undefined {
  const callee = names.test(memberName(unwrap(call.callee)) ?? "") ? evaluate(call.callee, frame) : undefined;
  const [first] = callee?.kind === "unknown" && ROUTER.test(callee.origin?.specifier ?? "") ? argumentsOf(call, frame) : [];
  return first && addressOf(first);
}

export const NAVIGATES = /^navigate(ByUrl)?$/;

const stopsOfAnswers = (answers: Value, turnedTo: Stop[], frame: Frame): Stop[] =>
  casesOf(readAnyway(answers, frame), frame).flatMap(([answer, when]) => under(when, stopsOfAnswer(answer, turnedTo, frame)));

function stopsOfAnswer(answer: Plain, turnedTo: Stop[], frame: Frame): Stop[] {
  const { at } = answer;
  const { node, frame: there } = (answer.kind === "unknown" && answer.call) || {};
  if (node?.type === "NewExpression" || node?.type === "CallExpression") {
    const maker = evaluate(node.callee, there!);
    const [first = answer, second] = argumentsOf(node, there!);
    const name = maker.kind === "unknown" && ROUTER.test(maker.origin?.specifier ?? "") ? maker.origin!.path.at(-1) : undefined;
    if (name === "RedirectCommand") return stopsOfAnswers(first, [], frame);
    // A navigation that a guard starts ends the one that it was asked about.
    if (/^(parseUrl|createUrlTree\w*|navigate\w*)$/.test(name ?? ""))
      return [redirectTo(addressOf(name!.endsWith("Snapshot") && second ? second : first), at, frame)];
  }
  const { latest, emits } = streamOf(answer, frame);
  const isWrapped = answer.kind === "unknown" && (!!answer.promise || "stream" in answer);
  if (isWrapped) return [...stopsOfAnswers(latest, turnedTo, frame), ...under(not(emits), [refusal({ kind: "cancel" }, at)])];
  const refuses = answer.kind === "literal" ? (answer.value === false ? TRUE : FALSE) : not(truthy(answer, frame));
  return under(refuses, [...turnedTo, refusal({ kind: "cancel" }, at, not(anyOf(turnedTo.map(({ when }) => when))))]);
}

/** The navigations that a guard starts itself. */
function navigationsIn(called: Frame): Stop[] {
  return inRange(called.module.calls, called.fn!).flatMap((call) => {
    const target = called.around(call) === called ? targetOf(call, NAVIGATES, called) : undefined;
    return target ? under(pathTo(call, called), [redirectTo(target, called.module.place(call), called)]) : [];
  });
}

function admissionByGuard(guard: Plain, key: string, args: Value[], visit: Frame, flow: Flow): Admission {
  const modelled = admissionByNgxPermissions(guard, member(args[0]!, "data", visit), visit, flow);
  if (modelled) return modelled;
  // A class is injected, and asked by the method of that name.
  const fn = guard.kind === "object" && guard.declared ? member(injected(guard, undefined, visit), key, visit) : guard;
  const called = fn.kind === "function" ? enter(fn, args, visit) : undefined;
  if (!called && !(fn.kind === "unknown" && fn.apply)) {
    const isPackages = fn.kind === "unknown" && !!fn.origin?.specifier && !fn.isLost;
    return isPackages && !asksPermission(member(args[0]!, "data", visit), flow)
      ? unless([refusal({ kind: "cancel" }, guard.at, not(truthy(visit.evaluator.derived("admits", [fn], guard.at), visit)))])
      : unreadGuard(guard.at);
  }
  const result = called ? returnedBy(called) : invoke(fn, args, guard.at, visit);
  const navigations = called ? navigationsIn(called) : [];
  const answers = stopsOfAnswers(result, navigations, called ?? visit);
  const thrown = called ? thrownIn(called, { thrown: () => [], returned: () => [] }) : [];
  const others = under(rejectionOf(result), [refusal({ kind: "throw" }, guard.at)]);
  return withUnlistedDoubted(unless([...thrown, ...answers, ...navigations, ...others]), flow);
}

function admissionBy(holder: PageRoute, key: string, asked: PageRoute, visit: Frame, flow: Flow): Admission {
  const guards = holder.options.kind === "object" ? optionOf(holder.options, key, holder.frame) : undefined;
  if (!guards) return ADMITTED;
  const state = recordOf({ url: () => pathnameIn(visitAround(visit)!, visit) }, dataAt("state", holder.at, visit), visit);
  const args = /Match|Load/.test(key) ? [holder.options, dataAt("segments", holder.at, visit)] : [snapshotOf(asked, visit), state];
  return eachGuard(guards, visit, (guard) => admissionByGuard(guard, key, args, visit, flow));
}

/** When the router stops at a route, rather than try the next with that URL. A redirect by its `canMatch` ends the search too. */
export function whenMatched(route: PageRoute, flow: Flow): Formula {
  const { passes, stops } = admissionBy(route, "canMatch", route, anyVisitOf(route), flow);
  return anyOf([passes, ...stops.flatMap(({ ending, when }) => (ending.kind === "redirect" ? when : []))]);
}

/** When a page that comes earlier with the same URL takes the visitor. */
function takenEarlier(page: PageRoute): Formula {
  const routes = beneath(chainOf(page)[0]!);
  const rivals = routes
    .slice(0, routes.indexOf(page))
    .filter((other) => other.path === page.path && other.hasUrl && !other.children.length);
  return anyOf(rivals.map(whenDeclared).filter(hasPermissions));
}

/** A resolver may turn the visitor away too, which we see only as far as checks have a say in it. */
function doubtOfResolvers({ options, frame }: PageRoute, visit: Frame, flow: Flow): Admission {
  const resolvers = options.kind === "object" ? optionOf(options, "resolve", frame) : undefined;
  const parts = (resolvers?.kind === "object" ? resolvers.entries() : []).flatMap(({ value, at }) => {
    const given = value();
    const fn = given.kind === "object" && given.declared ? member(injected(given, undefined, visit), "resolve", visit) : given;
    const isAsking =
      fn.kind === "function" &&
      flow.relevance.reachesWithin(fn.node, fn.frame.module) &&
      /navigate|Redirect|EMPTY|throw/.test(fn.frame.module.source(fn.node));
    return isAsking ? doubtful("a resolver with a check may turn the visitor away", at) : [];
  });
  return inTurn(parts);
}

/** A route's own guards, and those that the routes above it keep for their children. */
export function admits(route: PageRoute, visit: Frame, flow: Flow): Admission {
  if (route.isAround) return ADMITTED;
  const isLazy = route.options.kind === "object" && !!optionOf(route.options, "loadChildren", route.frame);
  const taken = route.children.length || route.path === undefined ? FALSE : takenEarlier(route);
  return inTurn([
    { passes: not(taken), stops: [] },
    ...["canMatch", ...(isLazy ? ["canLoad"] : [])].map((key) => admissionBy(route, key, route, visit, flow)),
    ...chainOf(route)
      .slice(0, -1)
      .map((above) => admissionBy(above, "canActivateChild", route, visit, flow)),
    admissionBy(route, "canActivate", route, visit, flow),
    doubtOfResolvers(route, visit, flow),
  ]);
}
