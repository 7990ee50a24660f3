import { parse } from "jsonc-parser";
import type { Files } from "../../files/files.ts";
import { basename, dirname, foldersUp, isInside, join, relativePath } from "../../files/paths.ts";
import { limitOf } from "../../base/limits.ts";
import { cached } from "../../base/lookups.ts";
import { once } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { majorVersionOf } from "../../project/versions.ts";
import { type Node, nameOfKey, parentOf } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { stringIn, type Value } from "../../eval/value.ts";
import { type Redirect, redirectsOf } from "./redirects.ts";
import type { App } from "../../analysis/router.ts";

/** The files by which apps are found. */
export const APP_FILE = /\/(app|pages)\/|\/(middleware|proxy)\.[^/]+$/;

export interface NextApp extends App {
  appFolder?: string;
  pagesFolder?: string;
  /** Files of that name that Next.js does not run, each with what to do about it. */
  strayMiddleware: { file: string; advice: string }[];
  /** `output: "export"`: no server runs the app. */
  isExported: boolean;
  /** Set when the config has `i18n`, which puts a locale before the path that a matcher sees. */
  defaultLocale?: string;
  extensions: string[];
  trailingSlash: boolean;
  redirects: () => Redirect[];
}

const CONFIG_NAMES = ["next.config.js", "next.config.mjs", "next.config.ts", "next.config.mts", "next.config.cjs"];
const DEFAULT_EXTENSIONS = ["tsx", "ts", "jsx", "js"];
// Other frameworks keep their routes in `app/routes`.
const OWN_FILE = /^(src\/)?(app\/(?!routes\/)(.*\/)?(page|route)|pages\/_app|middleware|proxy)\.[jt]sx?$/;

const isInLiteral = (node: Node): boolean =>
  !!node.parent && (/^(Object|Array)Expression$/.test(node.parent.type) || isInLiteral(node.parent));

/** Configs are wrapped in plugins that we cannot run, so a setting is read from the object literal that writes it. */
function settingsOf(
  root: string,
  reading: Reading,
): Pick<NextApp, "basePath" | "defaultLocale" | "extensions" | "isExported" | "trailingSlash" | "redirects"> {
  const module = reading.module(CONFIG_NAMES.map((name) => join(root, name)).find((file) => reading.files.kind(file) === "file"));
  const setting = <T>(name: string, read: (value: Value, frame: Frame) => T): T | undefined => {
    const written = module?.properties.filter((part) => nameOfKey(part.key, part.computed) === name && !isInLiteral(parentOf(part)));
    if (!module || written?.length !== 1) return undefined;
    try {
      const frame = new Evaluator(reading).top(module).around(written[0]!);
      return read(evaluate(written[0]!.value, frame), frame);
    } catch (error) {
      limitOf(error);
      return undefined;
    }
  };
  const listed = setting("pageExtensions", (all) => (all.kind === "list" ? all.items.flatMap((item) => stringIn(item.value) ?? []) : []));
  const basePath = setting("basePath", stringIn) ?? "";
  return {
    basePath: /^\/.*[^/]$/.test(basePath) ? basePath : "",
    defaultLocale: setting("i18n", (i18n, frame) => stringIn(member(i18n, "defaultLocale", frame))),
    extensions: listed?.length ? listed : DEFAULT_EXTENSIONS,
    isExported: setting("output", stringIn) === "export",
    trailingSlash: !!setting("trailingSlash", (value) => value.kind === "literal" && value.value),
    redirects: once(() => setting("redirects", redirectsOf) ?? []),
  };
}

function appAt(root: string, reading: Reading): NextApp {
  const { files } = reading;
  const settings = settingsOf(root, reading);
  const folder = (name: string): string | undefined =>
    [join(root, name), join(root, "src", name)].find((path) => files.kind(path) === "folder");
  const [appFolder, pagesFolder] = [folder("app"), folder("pages")];
  const middlewareIn = (home: string): string[] =>
    ["proxy", "middleware"]
      .flatMap((name) => settings.extensions.map((extension) => join(home, `${name}.${extension}`)))
      .filter((file) => files.kind(file) === "file");
  // Next.js looks for middleware only beside the folder of routes.
  const beside = pagesFolder ?? appFolder;
  const homes = [root, join(root, "src")];
  const placed = (beside ? [dirname(beside)] : homes).flatMap(middlewareIn);
  const major = majorVersionOf("next", root, reading);
  const faultOf = (file: string): string | undefined => {
    if (settings.isExported) return 'With `output: "export"` there is no server to run it.';
    if (major !== undefined && major < 16 && basename(file).startsWith("proxy."))
      return `Before version 16 it must be named ${basename(file).replace("proxy", "middleware")}.`;
    const home = relativePath(root, dirname(beside ?? root));
    return placed.includes(file) ? undefined : `Move it ${home ? `into ${home}/` : "to the app's root"}, beside the folder of routes.`;
  };
  const middleware = placed.find((file) => !faultOf(file));
  const strays = middleware ? [] : [...homes, ...(appFolder ? [appFolder] : [])].flatMap(middlewareIn);
  return {
    root,
    appFolder,
    pagesFolder,
    middleware,
    strayMiddleware: strays.map((file) => ({ file, advice: faultOf(file)! })),
    ...settings,
  };
}

/** Undefined when the folder has no manifest that lists dependencies. */
function dependsOnNext(root: string, reading: Reading): boolean | undefined {
  const manifest = parse(reading.text(join(root, "package.json"))) as Record<string, object | undefined> | undefined;
  const lists = [manifest?.dependencies, manifest?.devDependencies].filter((names) => names && typeof names === "object");
  return lists.length ? lists.some((names) => Object.hasOwn(names!, "next")) : undefined;
}

const hasConfig = (root: string, files: Files): boolean => CONFIG_NAMES.some((name) => files.list(root).has(name));

/** A quick test that parses nothing: false means that no app has middleware, in its place or out of it. */
export function mayHaveMiddleware(top: string, projectFiles: Iterable<string>, files: Files): boolean {
  const isRoot = (folder: string): boolean => folder === top || files.list(folder).has("package.json") || hasConfig(folder, files);
  for (const file of projectFiles) {
    if (!/\/(middleware|proxy)\.[^/]+$/.test(file)) continue;
    const home = dirname(file);
    if (["", "/src", "/app", "/src/app"].some((tail) => home.endsWith(tail) && isRoot(home.slice(0, home.length - tail.length))))
      return true;
  }
  return false;
}

/** The apps that a project's files belong to. Other frameworks have `pages` folders too, so each needs a sign of Next.js. */
const rootsOfApps = cached("Next.js roots", (project: Project): string[] => {
  const [top, reading] = [project.root, new Reading(project.modules)];
  const hasOwnFile = new Map<string, boolean>();
  for (const file of project.sourceFilesNamed(APP_FILE)) {
    for (const entry of foldersUp(file)) {
      if (entry === top || !isInside(top, entry)) break;
      if (!(entry === file ? /^(middleware|proxy)\./ : /^(app|pages)$/).test(basename(entry))) continue;
      const root = basename(dirname(entry)) === "src" ? dirname(dirname(entry)) : dirname(entry);
      const relative = file.slice(root.length).replace(/^\//, "");
      const isOwn = OWN_FILE.test(relative) && (entry !== file || /["']next[-/]|\bmatcher\b/.test(reading.text(file)));
      hasOwnFile.set(root, hasOwnFile.get(root) || isOwn);
    }
  }
  const isNext = (root: string): boolean => {
    if (hasConfig(root, reading.files)) return true;
    const listed = dependsOnNext(root, reading);
    return listed || (hasOwnFile.get(root)! && (root === top || (listed === undefined && reading.files.list(root).has("package.json"))));
  };
  return [...hasOwnFile.keys()].filter(isNext).sort();
});

export const findApps = (project: Project): NextApp[] => rootsOfApps(project).map((root) => appAt(root, new Reading(project.modules)));
