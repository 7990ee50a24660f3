import { callable, type CallSite, chaining, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import { type Built, built, maker, registrar, type Step } from "../../analysis/routes/setup/steps.ts";
import type { Stack } from "../../analysis/routes/stacks/stack.ts";
import { member } from "../../eval/objects.ts";
import { choice, literal, objectOf, type Value } from "../../eval/value.ts";
import { addMiddleware } from "../express/routers.ts";
import { reflectorClass } from "./reflector.ts";

/** What the code that starts an app tells it. */
export interface Settings {
  root: Value | undefined;
  guards: Value[];
  interceptors: Value[];
  middleware: Stack;
  prefix?: { path: Value; options: Value };
  versioning?: Value;
  isStarted?: boolean;
  provide?(token: Value): Value;
}

export interface Application extends Built {
  settings: Settings;
}

export const settingsFor = (root: Value | undefined, { at, frame }: CallSite): Settings => ({
  root,
  guards: [],
  interceptors: [],
  middleware: { at, home: frame, layers: [], isApp: true, parameters: [] },
});

function applicationOf(root: Value | undefined, site: CallSite): Application {
  const { at } = site;
  const nothing = literal(undefined, at);
  const settings = settingsFor(root, site);
  const setting = (register: (step: Step) => unknown): Model => registrar(at, () => app, register);
  const adding = (values: Value[]): Model => setting(({ args, when }) => values.push(...args.map((value) => choice(when, value, nothing))));
  const members = {
    ...Object.fromEntries(
      ["useGlobalPipes", "useGlobalFilters", "enableShutdownHooks", "select"].map((name) => [name, chaining(at, () => app)]),
    ),
    listen: setting(() => (settings.isStarted = true)),
    init: setting(() => (settings.isStarted = true)),
    useGlobalGuards: adding(settings.guards),
    useGlobalInterceptors: adding(settings.interceptors),
    use: setting((step) => addMiddleware(settings.middleware, step)),
    setGlobalPrefix: setting(({ args: [path = nothing, options = nothing] }) => (settings.prefix = { path, options })),
    enableVersioning: setting(({ args: [options = nothing] }) => (settings.versioning = options)),
    get: callable(at, ([token = nothing], called) => provided(token, settings, called)),
  };
  const escapes = (step: Step): unknown => settings.guards.push(data("set-up", step.at));
  const app: Application = { ...built(model(at, members), site, escapes), settings };
  return app;
}

/** What `app.get(token)` gives. The modules are not known yet, so it is looked up when it is first used. */
function provided(token: Value, settings: Settings, { frame }: CallSite): Value {
  if ("instance" in token) return token.instance as Value;
  if (token.kind !== "object") return token.kind === "unknown" ? token : data("provider", token.at);
  return { ...objectOf([], token.at), get: (key) => member(settings.provide?.(token) ?? data("provider", token.at), key, frame) };
}

export const coreExports: PackageModel = (at) => ({
  NestFactory: model(at, { create: maker(at, ([root], site) => applicationOf(root, site)) }),
  RouterModule: model(at, { register: callable(at, ([routes = data("routes", at)]) => Object.assign(model(at), { routes })) }),
  Reflector: reflectorClass(at),
  APP_GUARD: literal("APP_GUARD", at),
  APP_INTERCEPTOR: literal("APP_INTERCEPTOR", at),
});
