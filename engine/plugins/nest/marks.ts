// A decorator of NestJS leaves marks on a class, a method or a parameter, which the framework reads when it starts.
import { callable, type CallSite, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import type { Demand } from "../../analysis/routes/stacks/demands.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import type { Place } from "../../base/place.ts";
import { literal, type Value } from "../../eval/value.ts";

export interface Metadata {
  kind: "metadata";
  key: string;
  value: Value;
  demand?: Demand;
}

export type Mark =
  | Metadata
  | { kind: "route"; method: string | undefined; value: Value }
  | { kind: "guard"; value: Value; demand?: Demand }
  | { kind: "controller" | "module" | "version" | "interceptor" | "inject" | "request" | "response"; value: Value }
  /** A parameter that a function of the app's works out. */
  | { kind: "parameter"; value: Value; given: Value }
  /** Other decorators, which are applied in turn. */
  | { kind: "decorators"; values: Value[] }
  | { kind: "stops"; stops: Stop[] };

interface Decorator extends Model {
  marks: Mark[];
}

export const decorator = (marks: Mark[], at: Place): Decorator => ({ ...callable(at, () => literal(undefined, at)), marks });

export const marksIn = (value: Value): Mark[] | undefined => ("marks" in value ? (value as Decorator).marks : undefined);

export const valuesOf = (kind: Mark["kind"], marks: Mark[]): Value[] =>
  marks.flatMap((mark) => (mark.kind === kind && "value" in mark ? mark.value : []));

/** Tells a key of metadata or a provider's token from all others. A symbol or a class is the place that makes it. */
export function identityOf(value: Value): string {
  if (value.kind === "literal") return JSON.stringify(value.value);
  return value.kind === "unknown" && value.origin ? value.key : `${value.at.file} ${value.at.start}`;
}

export const setMetadata = (key: Value, value: Value, at: Place): Model =>
  decorator([{ kind: "metadata", key: identityOf(key), value }], at);

const METHODS = ["Get", "Post", "Put", "Patch", "Delete", "Options", "Head", "Search", "All"];

/** `RequestMethod`, whose members are numbers in truth. */
const requestMethods = (at: Place): Model => model(at, {}, (key) => literal(key, at));

export const commonExports: PackageModel = (at) => {
  const nothing = literal(undefined, at);
  const factory = (marks: (args: Value[], site: CallSite) => Mark[]): Model =>
    callable(at, (args, site) => decorator(marks(args, site), site.at));
  const one = (kind: "controller" | "module" | "version" | "inject" | "request" | "response"): Model =>
    factory(([value = nothing]) => [{ kind, value }]);
  const each = (kind: "guard" | "interceptor"): Model => factory((values) => values.map((value) => ({ kind, value })));
  const routing = (method: string): Model =>
    factory(([value = nothing]) => [{ kind: "route", method: method === "ALL" ? undefined : method, value }]);
  return {
    ...Object.fromEntries(METHODS.map((name) => [name, routing(name.toUpperCase())])),
    Sse: routing("GET"),
    Controller: one("controller"),
    Module: one("module"),
    Version: one("version"),
    Inject: one("inject"),
    Req: one("request"),
    Request: one("request"),
    Res: one("response"),
    Response: one("response"),
    UseGuards: each("guard"),
    UseInterceptors: each("interceptor"),
    SetMetadata: callable(at, ([key = nothing, value = nothing], site) => setMetadata(key, value, site.at)),
    applyDecorators: factory((values) => [{ kind: "decorators", values }]),
    createParamDecorator: callable(at, ([value = data("factory", at)]) =>
      factory(([given = nothing]) => [{ kind: "parameter", value, given }]),
    ),
    mixin: callable(at, ([type = nothing]) => type),
    forwardRef: callable(at, ([load = nothing]) => model(at, { forwardRef: load })),
    RequestMethod: requestMethods(at),
    VersioningType: requestMethods(at),
    VERSION_NEUTRAL: literal("", at),
  };
};
