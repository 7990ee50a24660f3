import { parse } from "jsonc-parser";
import { sameData } from "../../base/equality.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Files } from "../../files/files.ts";
import { dirname, isInside, join, moduleNameOf, relativePath, resolvePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { partsOf } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import type { Model, PackageCall } from "../../eval/plugin.ts";
import { awaited } from "../../eval/promises.ts";
import { list, literal, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { packageOf } from "../../analysis/pages/table.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";
import { type FileRoute, flatRoutesIn } from "./flat-routes.ts";

const SCRIPTS = ["ts", "tsx", "js", "jsx", "mts", "mjs", "cjs"];

const entryOf = ({ result: { at } }: PackageCall, fields: Record<string, Value | undefined>): Value =>
  objectOf(
    Object.entries(fields).flatMap(([key, value]) => (value ? { key, at, value: () => value } : [])),
    at,
  );

const CONFIG =
  /^(@react-router\/(dev\/routes|fs-routes|remix-routes-option-adapter)|@remix-run\/(route-config|fs-routes)|remix-flat-routes|react-router-auto-routes)$/;

/** The helpers of `routes.ts`. Options may stand before the children. */
export const CONFIG_MODELS: Model[] = [
  {
    name: /^(route|index|layout|prefix|flatRoutes|autoRoutes|remixRoutesOptionAdapter)$/,
    from: CONFIG,
    needsImport: true,
    value(call: PackageCall): Value | undefined {
      const { name, args, frame, result } = call;
      const [first, second] = args;
      const [children, options] = [args.find(({ kind }) => kind === "list"), args.find(({ kind }) => kind === "object")];
      const id = options && member(options, "id", frame);
      if (name === "route") return entryOf(call, { path: first, file: second, children, id });
      if (name === "index" || name === "layout")
        return entryOf(call, { index: literal(name === "index", result.at), file: first, children, id });
      if (name === "prefix") return list([entryOf(call, { prefix: first, children: second })], result.at);
      const folder =
        (options?.kind === "object" && (options.get("rootDirectory") ?? options.get("routesDir"))) || literal("routes", result.at);
      return list([entryOf(call, { [name === "autoRoutes" ? "auto" : "flat"]: folder })], result.at);
    },
  },
];

/** Every module of the folder of routes, with no path. */
function unreadConfig(config: string, folder: string, files: Files): FileRoute {
  const unlisted = (routes: FileRoute[]): FileRoute[] =>
    routes.flatMap(({ file, children }) => [{ file, children: [] }, ...unlisted(children)]);
  return { file: config, isUnread: true, children: unlisted(flatRoutesIn(join(folder, "routes"), files, "folders")) };
}

const filesOf = ({ file, children }: FileRoute): string[] => [file, ...children.flatMap(filesOf)];

/** Code that we cannot work out, such as a merge of two lists, most likely hands on the entries that go into it. */
function entriesBehind(whole: Value, frame: Frame): Value[] {
  const isEntry = (value: Value): boolean => value.kind === "object" && stringIn(value.get("file") ?? value.get("prefix")) !== undefined;
  const partsOfEntry = (entry: Value): Value[] => partsOf(member(entry, "children", frame), frame)[1];
  const values = new Set([whole]);
  for (const value of values) {
    frame.evaluator.step();
    if (!isEntry(value) && value.kind !== "function") for (const part of partsOf(value, frame)[1]) values.add(part);
  }
  const entries = [...values].filter(isEntry);
  const beneath = new Set(entries.flatMap(partsOfEntry));
  for (const entry of beneath) if (isEntry(entry)) for (const part of partsOfEntry(entry)) beneath.add(part);
  return entries.filter((entry) => !beneath.has(entry));
}

function configuredIn(config: Value, folder: string, frame: Frame, prefix = ""): FileRoute[] {
  const entries = awaited(config);
  if (entries.kind === "list") return entries.items.flatMap((item) => configuredIn(item.value, folder, frame, prefix));
  if (entries.kind === "choice") return [entries.then, entries.otherwise].flatMap((each) => configuredIn(each, folder, frame, prefix));
  const { files } = frame.evaluator.reading;
  if (entries.kind === "unknown") {
    const given = entriesBehind(entries, frame).flatMap((entry) => configuredIn(entry, folder, frame, prefix));
    const placed = new Set(given.flatMap(filesOf));
    const unread = unreadConfig(entries.at.file, folder, files);
    return [...given, { ...unread, children: unread.children.filter(({ file }) => !placed.has(file)) }];
  }
  if (entries.kind !== "object") return [];
  const [path, file, id, more, flat, auto] = ["path", "file", "id", "prefix", "flat", "auto"].map((key) => stringIn(entries.get(key)));
  const within = (inner: string): FileRoute[] => configuredIn(member(entries, "children", frame), folder, frame, inner);
  if ((flat ?? auto) !== undefined) return flatRoutesIn(resolvePath(folder, (flat ?? auto)!), files, auto ? "auto" : "flat");
  if (file === undefined) return within(joinPaths(prefix, more ?? ""));
  const index = entries.get("index");
  const hasUrl = path !== undefined || (index?.kind === "literal" && !!index.value);
  const own = hasUrl ? joinPaths(prefix, path ?? "") : undefined;
  return [
    {
      file: resolvePath(folder, file),
      id: id ?? moduleNameOf(relativePath(folder, resolvePath(folder, file))),
      path: own,
      children: within(own ?? prefix),
    },
  ];
}

/** One app in framework mode, whose routes are modules. */
export interface FrameworkApp {
  root: FileRoute;
  basePath?: string;
  /** False where it is built to run in the browser alone. */
  hasServer: boolean;
}

/** Where no manifest says so: whether a folder's modules export loaders for this router, and no code makes a router of them. */
function holdsRouteModules(folder: string, { mentions, files }: Project): boolean {
  const isRouteModule = (file: string): boolean =>
    isInside(folder, file) &&
    /from ["'](react-router|@remix-run\/\w+)["']/.test(files.text(file)) &&
    /export (const|(async )?function) loader\b/.test(files.text(file));
  return mentions.of("loader").some(isRouteModule) && !mentions.of("RouterProvider").length;
}

function appAt(root: string, project: Project): FrameworkApp[] {
  const { files } = project;
  const manifest = parse(files.text(join(root, "package.json"))) as Record<string, Record<string, unknown> | undefined> | undefined;
  const versions = Object.entries({ ...manifest?.dependencies, ...manifest?.devDependencies });
  const remix = versions.find(([name]) => /^@remix-run\/(react|dev)$/.test(name));
  const scriptAt = (stem: string): string | undefined =>
    SCRIPTS.map((ending) => `${stem}.${ending}`).find((file) => files.kind(file) === "file");
  const settings = ["react-router", "remix", "vite"]
    .flatMap((tool) => scriptAt(join(root, `${tool}.config`)) ?? [])
    .map((file) => files.text(file))
    .join("\n");
  const setting = (key: string): string | undefined => new RegExp(`\\b${key}:\\s*["'\`]([^"'\`]*)`).exec(settings)?.[1];
  const folder = resolvePath(root, setting("appDirectory") ?? "app");
  const reading = new Reading(project.modules);
  const module = reading.module(scriptAt(join(folder, "routes")));
  const isConfigured =
    module && (/@(react-router|remix-run)\/[\w/-]*rout/.test(module.text) || versions.some(([name]) => name === "@react-router/dev"));
  if (!isConfigured && !remix && !holdsRouteModules(join(folder, "routes"), project)) return [];
  const evaluator = new Evaluator(reading);
  const configured = (): FileRoute[] => {
    const config = valueOfExport(module!, "default", evaluator);
    return config ? configuredIn(config, folder, evaluator.top(module!)) : [];
  };
  const children = isConfigured
    ? (evaluator.optionally(configured, LIMITS.evaluationSteps) ?? [unreadConfig(module.file, folder, files)])
    : flatRoutesIn(join(folder, "routes"), files, /^\D*1\./.test(String(remix?.[1])) ? "folders" : "flat");
  return [
    {
      root: { file: scriptAt(join(folder, "root")) ?? join(folder, "root.tsx"), id: "root", children },
      basePath: setting("basename"),
      hasServer: !/\bssr:\s*false/.test(settings),
    },
  ];
}

export const frameworkAppsOf = (project: Project): FrameworkApp[] =>
  project.store.volatile(
    "apps of React Router",
    () => {
      const candidates = project.sourceFilesNamed(/\/routes(\/|\.[cm]?[jt]sx?$)/);
      const folders = new Set(candidates.map((file) => dirname(file.replace(/\/routes\/.*/, "/routes"))));
      return [...new Set([...folders].map((folder) => packageOf(join(folder, "routes"), project)))].flatMap((root) => appAt(root, project));
    },
    sameData,
  );
