import { answering } from "../../analysis/routes/endings.ts";
import { callable, type CallSite, chaining, data, model, type Model, type PackageModel, type Run } from "../../analysis/routes/models.ts";
import { followed, run } from "../../analysis/routes/request/calls.ts";
import { pathnameOf, requestedPath, requestOf, sentValues, urlOf } from "../../analysis/routes/request/request.ts";
import { outgoingOf, redirectStop, responseOf, stopsOfStatus } from "../../analysis/routes/request/responses.ts";
import { sessionOf, sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";
import { refusal, SIGNED_IN } from "../../analysis/routes/stops.ts";
import { logical } from "../../eval/evaluate.ts";
import { itemsOf } from "../../eval/lists.ts";
import { member } from "../../eval/objects.ts";
import { literal, type Value } from "../../eval/value.ts";
import { not } from "../../logic/formula.ts";

/** What a handler is given. */
export function eventOf(method: Value, site: CallSite): Model {
  const { at, frame } = site;
  const [path, res] = [requestedPath(site), outgoingOf(at)];
  const req = requestOf(path, () => method, site);
  // Middleware stores what it has found in `context`, from where it is matched by its name.
  const members = {
    path,
    method,
    req,
    url: urlOf(path, at),
    node: model(at, { req, res }),
    headers: member(req, "headers", frame),
    context: data("context", at),
  };
  return { ...model(at, members), type: "request" };
}

/** A handler may be an object, with hooks that run before it. */
function handlerOf(given: Value, made: CallSite): Value {
  if (given.kind !== "object" || given.isModel) return given;
  return callable(made.at, (args, site) => {
    const hooks = ["onRequest", "middleware"].flatMap((key) => given.get(key) ?? []);
    const before = hooks.flatMap((hook) => (hook.kind === "list" ? itemsOf(hook, site.frame).map(({ value }) => value) : hook));
    return [...before, member(given, "handler", site.frame)]
      .map((fn) => run(fn, args, site))
      .reduce((first, next) => followed(first, next));
  });
}

export const h3: PackageModel = (at) => {
  const nothing = literal(undefined, at);
  const statusOf = (error: Value, { frame }: CallSite): Value =>
    logical("??", logical("??", member(error, "statusCode", frame), member(error, "status", frame), frame), literal(500, at), frame);
  const sending = (stops: (args: Value[], site: CallSite) => ReturnType<typeof stopsOfStatus>): Value =>
    callable(at, (args, site): Run => ({ value: nothing, sent: () => stops(args, site) }));
  const define = callable(at, ([given = nothing], site) => handlerOf(given, site));
  const createError = callable(at, ([error = nothing], site) => responseOf({ kind: "status", status: statusOf(error, site) }, site.at));
  const reading = (kind: "cookie" | "header"): Value =>
    callable(at, ([, name = nothing], site) => run(sentValues(kind, site).get("get")!, [name], site));
  const path = callable(at, (_, site) => urlOf(requestedPath(site), site.at));
  const input = chaining(at, () => data("input", at));
  return {
    ...Object.fromEntries(["defineEventHandler", "eventHandler", "defineHandler", "defineMiddleware"].map((name) => [name, define])),
    createError,
    HTTPError: createError,
    sendError: sending(([, error = nothing], site) => stopsOfStatus(statusOf(error, site), site)),
    setResponseStatus: sending(([, status = nothing], site) => stopsOfStatus(status, site)),
    sendRedirect: sending(([, target = nothing], site) => [redirectStop(pathnameOf(target), site.at)]),
    getCookie: reading("cookie"),
    getHeader: reading("header"),
    getRequestHeader: reading("header"),
    getRequestURL: path,
    getMethod: callable(at, ([event = nothing], site) => member(event, "method", site.frame)),
    ...Object.fromEntries(["readBody", "getQuery", "getRouterParam", "getRouterParams"].map((name) => [name, input])),
    // These two are nuxt-auth-utils'.
    getUserSession: callable(
      at,
      asynchronous((_, site) => model(site.at, { user: member(sessionOrNull(site), "user", site.frame) })),
    ),
    requireUserSession: callable(
      at,
      asynchronous((_, site) => ({ value: sessionOf(site.at, site), thrown: () => [refusal(answering(401), site.at, not(SIGNED_IN))] })),
    ),
  };
};
