import { firstLineOf } from "../../analysis/routes/exported.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";
import { coverage, pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { isNew } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { basesOf } from "../../eval/classes.ts";
import { knownItems } from "../../eval/lists.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, literal, stringIn, type Value } from "../../eval/value.ts";
import { type ast, nameOfKey } from "../../syntax/ast.ts";
import { express } from "../express/dialect.ts";
import type { Settings } from "./application.ts";
import { decorationsOf } from "./decorations.ts";
import { type Mark, valuesOf } from "./marks.ts";
import type { Class } from "./modules.ts";

/** A method of a controller that has a route. */
export interface Handler {
  controller: Class;
  /** Those of the classes above it first. */
  controllerMarks: Mark[];
  key: string;
  marks: Mark[];
  parameters: Mark[][];
  method: string | undefined;
  /** With its controller's path. */
  paths: string[];
  versions: string[] | undefined;
  at: Place;
  name: Place;
}

const textsIn = (value: Value | undefined): string[] | undefined => (value && !isNothing(value) ? pathsIn(value) : undefined);

export function handlersOf(controller: Class, site: CallSite): Handler[] {
  const classes = [controller.declared, ...basesOf(controller.declared.node, controller.declared.frame)];
  const controllerMarks = classes.toReversed().flatMap(({ node, frame }) => decorationsOf(node, frame, site));
  const options = valuesOf("controller", controllerMarks).at(-1);
  if (!options) return [];
  const option = (key: string): Value | undefined =>
    options.kind === "object" ? member(options, key, site.frame) : key === "path" ? options : undefined;
  const keys = new Set<string>();
  return classes.flatMap(({ node, frame }) =>
    node.body.body.flatMap((part): Handler | [] => {
      const key = part.type === "MethodDefinition" && part.value.body && !part.static ? nameOfKey(part.key, part.computed) : undefined;
      if (key === undefined || !isNew(keys, key)) return [];
      const definition = part as ast.MethodDefinition;
      const marks = decorationsOf(definition, frame, site);
      const route = marks.findLast((mark) => mark.kind === "route");
      if (!route) return [];
      return {
        controller,
        controllerMarks,
        key,
        marks,
        parameters: definition.value.params.map((parameter) => decorationsOf(parameter, frame, site)),
        method: route.method,
        paths: (textsIn(option("path")) ?? [""]).flatMap((base) => (textsIn(route.value) ?? [""]).map((path) => joinPaths(base, path))),
        versions: textsIn(valuesOf("version", marks).at(-1)) ?? textsIn(option("version")),
        at: firstLineOf({ ...definition, start: definition.key.start }, frame.module),
        name: frame.module.place(definition.key),
      };
    }),
  );
}

/** A route as `exclude` and `forRoutes` name it: a path, or a path with a method. */
export function routesIn(given: Value, { frame }: CallSite): { path: string; method: string | undefined }[] {
  if (given.kind === "list") return knownItems(given, frame)!.flatMap(({ value }) => routesIn(value, { frame } as CallSite));
  const method = given.kind === "object" ? stringIn(member(given, "method", frame)) : undefined;
  return pathsIn(given.kind === "object" ? member(given, "path", frame) : given).map((path) => ({
    path: joinPaths(path),
    method: method === "ALL" ? undefined : method,
  }));
}

export const patternOf = (path: string, kind: "use" | "route" = "route"): string => express.patternOf({ kind, path, base: "" });

/** A handler's full paths, each with the path that it has without the global prefix and the version. */
export function pathsOf(
  handler: Handler,
  modulePath: string,
  { prefix, versioning }: Settings,
  site: CallSite,
): [full: string, own: string][] {
  const part = (options: Value | undefined, key: string): Value =>
    options ? member(options, key, site.frame) : literal(undefined, site.at);
  const isInPath = !!versioning && (stringIn(part(versioning, "type")) ?? "URI") === "URI";
  const letter = part(versioning, "prefix");
  const lead = letter.kind === "literal" && letter.value === false ? "" : (stringIn(letter) ?? "v");
  const versions = (isInPath && (handler.versions ?? textsIn(part(versioning, "defaultVersion")))) || [""];
  const excluded = routesIn(part(prefix?.options, "exclude"), site);
  return handler.paths.flatMap((path) => {
    const own = joinPaths(modulePath, path);
    const isExcluded = excluded.some(
      (route) => (route.method ?? handler.method) === handler.method && coverage(patternOf(route.path), patternOf(own)) === "all",
    );
    const start = (!isExcluded && textsIn(prefix?.path)?.[0]) || "";
    return versions.map((version): [string, string] => [joinPaths(start, version && lead + version, own), own]);
  });
}
