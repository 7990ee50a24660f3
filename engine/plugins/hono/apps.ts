import { callable, type CallSite, chaining, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import { serving } from "../../analysis/routes/stacks/hosted.ts";
import { built, maker, registrar, type Step } from "../../analysis/routes/setup/steps.ts";
import { isPath, joined, pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { handlersIn, type Layer, placesOf, type Stack, type Stacked, stackIn } from "../../analysis/routes/stacks/stack.ts";
import { casesOf } from "../../analysis/routes/stops.ts";
import type { Place } from "../../base/place.ts";
import { member } from "../../eval/objects.ts";
import { list, literal, stringIn, type Value } from "../../eval/value.ts";
import { and } from "../../logic/formula.ts";

const METHODS = ["get", "post", "put", "patch", "delete", "options", "query", "all"];
const UNCHANGING = ["onError", "notFound", "doc", "doc31"];

export const adapterExports: PackageModel = (at) => ({ handle: callable(at, (_, site) => serving(site.at)) });

/** `basePath` gives another view of the same routes. */
function appOf(stack: Stack, base: string, site: CallSite): Stacked {
  const { at } = site;
  // A call without a path repeats the last one.
  let last = ["/"];
  const adding = (register: (step: Step) => void): Model => registrar(at, () => app, register);
  const add = (kind: Layer["kind"], method: string, path: Value | undefined, given: Value[], step: Step): void => {
    if (path) last = pathsIn(path);
    const layer = { kind, handlers: handlersIn(given, step), when: step.when, ...placesOf(step, path) };
    for (const text of last)
      stack.layers.push({ ...layer, path: joined(base, text), method: /^all$/i.test(method) ? undefined : method.toUpperCase() });
  };
  const routing = (kind: Layer["kind"], method: string): Model =>
    adding((step) => {
      const [first, second] = step.args;
      const hasPath =
        !!first && (isPath(first) || (kind === "route" && !!second && first.kind === "unknown" && !first.call && !("asked" in first)));
      add(kind, method, hasPath ? first : kind === "use" ? literal("*", at) : undefined, step.args.slice(hasPath ? 1 : 0), step);
    });
  const on = adding((step) => {
    const [methods, path, ...handlers] = step.args;
    for (const method of methods ? pathsIn(methods) : []) add("route", method.startsWith("<") ? "all" : method, path, handlers, step);
  });
  const route = adding(({ args: [path, mounted], when, frame, at: there }) => {
    for (const [value, chosen] of mounted ? casesOf(mounted, frame) : []) {
      // It copies the routes that the other app has by now.
      const inner = stackIn(value) && { ...stackIn(value)!, layers: [...stackIn(value)!.layers] };
      const [text = "/"] = pathsIn(path!);
      stack.layers.push({
        kind: "use",
        path: joined(joined(base, text), inner ? "" : "*"),
        handlers: [value],
        inner,
        when: and(when, chosen),
        at: there,
      });
    }
  });
  const openapi = adding((step) => {
    const [config = data("route", at), handler = data("handler", at)] = step.args;
    const part = (key: string): Value => member(config, key, step.frame);
    const path = pathsIn(part("path")).map((text) => literal(text.replace(/\/\{(.+?)\}/g, "/:$1"), at));
    add("route", stringIn(part("method")) ?? "all", list(path, at), [part("middleware"), handler], step);
  });
  const members = {
    ...Object.fromEntries(METHODS.map((method) => [method, routing("route", method)])),
    ...Object.fromEntries(UNCHANGING.map((name) => [name, chaining(at, () => app)])),
    mount: chaining(at, () => app),
    use: routing("use", "all"),
    basePath: callable(at, ([path = literal("/", at)]) => appOf(stack, joined(base, pathsIn(path)[0] ?? "/"), site)),
    fetch: serving(at),
    on,
    route,
    openapi,
  };
  const escapes = (step: Step): void => add("use", "all", literal("*", at), [data("set-up", step.at)], step);
  const app: Stacked = { ...built(model(at, members), site, escapes), stack, framework: "hono" };
  return app;
}

const newApp = (site: CallSite): Stacked => appOf({ at: site.at, home: site.frame, layers: [], isApp: true, parameters: [] }, "/", site);

const itself = (at: Place): Model => callable(at, ([given = data("argument", at)]) => given);

export const appExports: PackageModel = (at) => {
  const Hono = maker(at, (_, site) => newApp(site));
  return { Hono, OpenAPIHono: Hono, createRoute: itself(at) };
};

export const factoryExports: PackageModel = (at) => {
  const createFactory = callable(at, ([options = literal(undefined, at)], { frame }) => {
    const createApp = maker(at, (_, site) => ({ ...newApp(site), initializer: member(options, "initApp", frame) }));
    return model(at, {
      createApp,
      createMiddleware: itself(at),
      createHandlers: callable(at, (handlers, site) => list(handlers, site.at)),
    });
  });
  return { createMiddleware: itself(at), createFactory };
};
