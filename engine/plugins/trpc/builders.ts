import { callable, chaining, data, model, type Model, modelIn, type PackageModel } from "../../analysis/routes/models.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import type { Place } from "../../base/place.ts";
import { objectOf, type Value } from "../../eval/value.ts";

/** What a procedure is built from, so far. */
export interface Parts {
  middleware: Value[];
  meta: Value[];
}

export interface Procedure extends Parts {
  resolver: Value;
  writes: boolean;
}

/** What a value of the library's stands for. */
interface Meaning {
  parts?: Parts;
  procedure?: Procedure;
  /** For a router: the objects that list its members. */
  records?: Value[];
}

const meanings = new WeakMap<object, Meaning>();

export const meaningOf = (value: Value): Meaning => meanings.get(value) ?? {};

function meaning(made: Model, meant: Meaning): Model {
  meanings.set(made, meant);
  return made;
}

const middlewareIn = (value: Value | undefined): Value[] => (value ? (meaningOf(value).parts?.middleware ?? [value]) : []);

function middlewareOf(middleware: Value[], at: Place): Model {
  const pipe = callable(at, ([more], site) => middlewareOf([...middleware, ...middlewareIn(more)], site.at));
  return meaning(model(at, { unstable_pipe: pipe }), { parts: { middleware, meta: [] } });
}

function builderOf(parts: Parts, at: Place): Model {
  const adding = (more: (given: Value) => Partial<Parts>): Model =>
    callable(at, ([given = data("argument", at)], site) => {
      const { middleware = [], meta = [] } = more(given);
      return builderOf({ middleware: [...parts.middleware, ...middleware], meta: [...parts.meta, ...meta] }, site.at);
    });
  const ending = (writes: boolean): Model =>
    callable(at, ([resolver = data("resolver", at)], site) => meaning(model(site.at), { procedure: { ...parts, resolver, writes } }));
  const same = chaining(at, () => builder);
  const concat = adding((other) => meaningOf(other).parts ?? { middleware: [other] });
  const builder: Model = model(at, {
    input: same,
    output: same,
    experimental_caller: same,
    use: adding((given) => ({ middleware: middlewareIn(given) })),
    meta: adding((given) => ({ meta: [given] })),
    concat,
    unstable_concat: concat,
    query: ending(false),
    subscription: ending(false),
    mutation: ending(true),
  });
  return meaning(builder, { parts });
}

const routerOf = (records: Value[], at: Place): Model => meaning(model(at), { records });

export const server: PackageModel = (at) => {
  const middleware = callable(at, ([fn], site) => middlewareOf(middlewareIn(fn), site.at));
  const create = callable(at, ([options = objectOf([], at)]) => {
    const defaults = options.kind === "object" && !modelIn(options) ? options.get("defaultMeta") : undefined;
    return model(at, {
      procedure: builderOf({ middleware: [], meta: defaults ? [defaults] : [] }, at),
      middleware,
      router: callable(at, (records, site) => routerOf(records, site.at)),
      mergeRouters: callable(at, (routers, site) => routerOf(routers, site.at)),
    });
  });
  const initTRPC: Model = model(at, { context: chaining(at, () => initTRPC), meta: chaining(at, () => initTRPC), create });
  const standalone = chaining(at, () => model(at, { create: middleware }));
  // A router that is loaded on first use is the one export of its module, or what the function gives.
  const lazy = callable(at, ([load = data("router", at)], site) => routerOf([run(load, [], site).value], site.at));
  return {
    initTRPC,
    experimental_standaloneMiddleware: standalone,
    experimental_trpcMiddleware: standalone,
    lazy,
    experimental_lazy: lazy,
  };
};
