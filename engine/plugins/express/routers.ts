import { callable, type CallSite, chaining, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import { call } from "../../analysis/routes/request/calls.ts";
import { partsOf } from "../../analysis/routes/request/function-parts.ts";
import { bindingOf } from "../../analysis/routes/request/running-code.ts";
import { built, maker, registrar, type Step } from "../../analysis/routes/setup/steps.ts";
import { isPath, pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { handlersIn, placesOf, type Stack, type Stacked, stackIn } from "../../analysis/routes/stacks/stack.ts";
import { casesOf } from "../../analysis/routes/stops.ts";
import { branchesOf, literal, type Value } from "../../eval/value.ts";
import { and } from "../../logic/formula.ts";

const METHODS = ["get", "post", "put", "patch", "delete", "head", "options", "all"];

/** Express tells them by their four parameters. A request that nothing has turned away never gets there. */
export const isErrorHandler = (value: Value): boolean =>
  value.kind === "function" && value.node.params.filter(({ type }) => type !== "AssignmentPattern" && type !== "RestElement").length === 4;

/** An error handler that calls `next()` without the error takes a refused request up again. */
const mayResume = (value: Value): boolean =>
  value.kind === "function" &&
  isErrorHandler(value) &&
  partsOf(value.node).calls.some((node) => !node.arguments.length && bindingOf(node.callee)?.id === value.node.params[3]);

function addRoute(stack: Stack, method: string, path: Value, given: Value[], step: Step, route: object = {}): void {
  const handlers = handlersIn(given, step).filter((handler) => !isErrorHandler(handler));
  const layer = { method: method === "all" ? undefined : method.toUpperCase(), handlers, when: step.when, route, ...placesOf(step, path) };
  // With one argument, `get` reads a setting.
  if (handlers.length) for (const text of pathsIn(path)) stack.layers.push({ kind: "route", path: text, ...layer });
}

export function addMiddleware(stack: Stack, step: Step): void {
  const { args, when, at, frame } = step;
  const hasPath = args.length > 1 && isPath(args[0]!);
  const handlers = handlersIn(args.slice(hasPath ? 1 : 0), step).filter((handler) => !isErrorHandler(handler) || mayResume(handler));
  for (const path of hasPath ? pathsIn(args[0]!) : ["/"])
    for (const handler of handlers) {
      if (!branchesOf(handler).some(stackIn))
        stack.layers.push({ kind: "use", path, handlers: [handler], when, at, resumes: mayResume(handler) });
      else
        for (const [value, chosen] of casesOf(handler, frame))
          stack.layers.push({ kind: "use", path, handlers: [value], inner: stackIn(value), when: and(when, chosen), at });
    }
}

/** What `route(path)` gives. */
function routeOf(stack: Stack, path: Value, { at }: CallSite): Model {
  const adding = (method: string): Model =>
    registrar(
      at,
      () => route,
      (step) => addRoute(stack, method, path, step.args, step, route),
    );
  const route: Model = { ...model(at, Object.fromEntries(METHODS.map((method) => [method, adding(method)]))), isTracked: true };
  return route;
}

function routerOf(isApp: boolean, site: CallSite): Stacked {
  const { at, frame } = site;
  const stack: Stack = { at, home: frame, layers: [], isApp, parameters: [] };
  const adding = (register: (step: Step) => void): Model => registrar(at, () => router, register);
  const routing = (method: string): Model =>
    adding((step) => step.args[0] && addRoute(stack, method, step.args[0], step.args.slice(1), step));
  const param = adding(({ args: [names, fn] }) => {
    const handler = fn && callable(fn.at, (args, called) => call(fn, [...args, data("parameter", fn.at)], called));
    if (handler) for (const name of pathsIn(names!)) stack.parameters.push([name, handler]);
  });
  const members = {
    ...Object.fromEntries(METHODS.map((method) => [method, routing(method)])),
    ...Object.fromEntries(["set", "enable", "disable", "engine"].map((name) => [name, chaining(at, () => router)])),
    del: routing("delete"),
    use: adding((step) => addMiddleware(stack, step)),
    route: registrar(
      at,
      ([path = data("path", at)], made) => routeOf(stack, path, made),
      () => undefined,
    ),
    param,
  };
  // What is done to it there may be to add a guard.
  const escapes = ({ when, at: there }: Step): unknown =>
    stack.layers.push({ kind: "use", path: "/", handlers: [data("set-up", there)], when, at: there });
  const router: Stacked = { ...built(model(at, members), site, escapes), stack, framework: "express" };
  return router;
}

export const expressExports: PackageModel = (at) => {
  const Router = maker(at, (_, site) => routerOf(false, site));
  const parsers = ["json", "urlencoded", "text", "raw", "static"].map((name) => [name, chaining(at, () => literal(undefined, at))]);
  const members = { Router, ...Object.fromEntries(parsers) };
  return { ...members, default: maker(at, (_, site) => routerOf(true, site), members) };
};

export const promiseRouter: PackageModel = (at) => ({ default: maker(at, (_, site) => routerOf(false, site)) });
