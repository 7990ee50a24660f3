import type { Plugin } from "../../analysis/plugin.ts";
import type { Link } from "../../analysis/routes/chain.ts";
import { type Passage, passageOf, stopsBehind } from "../../analysis/routes/shared-links.ts";
import { callable, type CallSite, chaining, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import { type Context, contextAfter, EMPTY_CONTEXT } from "../../analysis/routes/request/contexts.ts";
import { stopsOfData } from "../../analysis/routes/request/results.ts";
import { failure, type Stop } from "../../analysis/routes/stops.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Value } from "../../eval/value.ts";

const SCHEMAS = ["schema", "inputSchema", "outputSchema", "bindArgsSchemas"];

/** A client: the middleware that it has been given so far, and the metadata that this may read. */
function clientOf(middleware: Value[], metadata: Value, at: Place): Model {
  const links = middleware.map((fn): Link<Context> => ({
    fn,
    args: (ctx, next, site) => [
      model(fn.at, { ctx: ctx(site), metadata, next: callable(fn.at, ([options], called) => next(contextAfter(ctx, options), called)) }),
    ],
  }));
  const passages = new Map<string, Passage<Context>>();
  const stopsOfAction = (fn: Value, site: CallSite): Stop[] =>
    stopsBehind(
      remember(passages, `${[...site.visit.verified]}`, () => passageOf(links, EMPTY_CONTEXT, site)),
      { fn, args: (ctx) => [model(fn.at, { ctx: ctx(site), metadata }), data("utilities", at)], judge: stopsOfData },
      site,
    );
  // An action catches what is thrown, and returns it as its error.
  const action = callable(at, ([handler = data("handler", at)], made) =>
    callable(made.at, (_, site) => ({ value: data("result", site.at), sent: () => stopsOfAction(handler, site) })),
  );
  const use = callable(at, ([fn], site) => clientOf(fn ? [...middleware, fn] : middleware, metadata, site.at));
  const client: Model = model(at, {
    ...Object.fromEntries(SCHEMAS.map((name) => [name, chaining(at, () => client)])),
    use,
    useValidated: use,
    metadata: callable(at, ([given = metadata], site) => clientOf(middleware, given, site.at)),
    action,
    stateAction: action,
  });
  return client;
}

const exports: PackageModel = (at) => {
  const define = callable(at, ([fn = data("middleware", at)]) => fn);
  const standalone = chaining(at, () => model(at, { define }));
  return {
    createSafeActionClient: chaining(at, () => clientOf([], data("metadata", at), at)),
    createMiddleware: standalone,
    createValidatedMiddleware: standalone,
    experimental_createMiddleware: standalone,
    returnValidationErrors: callable(at, (_, site) => ({
      value: data("nothing", at),
      thrown: () => [failure({ kind: "error body" }, site.at)],
    })),
  };
};

export const nextSafeAction: Plugin = {
  name: "next-safe-action",
  requests: { exitsOf: () => [], packages: [[/^next-safe-action$/, exports]] },
};
