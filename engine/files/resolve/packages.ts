import { createRequire } from "node:module";
import picomatch from "picomatch";
import type * as YAML from "yaml";
import type { Files } from "../files.ts";
import { readLooseJson } from "../json.ts";
import { dirname, isInside, join, relativePath } from "../paths.ts";
import { walk } from "../walk.ts";
import { stringsIn } from "./tsconfig.ts";

type Dependencies = Record<`${"d" | "devD" | "peerD" | "optionalD"}ependencies`, Record<string, unknown>>;

export interface Manifest extends Dependencies {
  name: string;
  main: string;
  module: string;
  source: string;
  types: string;
  exports: string;
  workspaces: string[] | { packages?: string[] };
}

export const manifestIn = (files: Files, folder: string): Partial<Manifest> =>
  readLooseJson<Manifest>(files, join(folder, "package.json")) ?? {};

export const packageNameOf = (specifier: string): string => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

/** The version, path or address that a manifest gives for each package that it depends on. */
export function dependenciesOf(manifest: Partial<Manifest>): Map<string, string> {
  const all = { ...manifest.peerDependencies, ...manifest.optionalDependencies, ...manifest.devDependencies, ...manifest.dependencies };
  return new Map(Object.entries(all).map(([name, range]) => [name, String(range)]));
}

function pnpmGlobs(files: Files, folder: string): unknown {
  if (!files.list(folder).has("pnpm-workspace.yaml")) return undefined;
  const { parse } = createRequire(import.meta.url)("yaml") as typeof YAML;
  try {
    return parse(files.text(join(folder, "pnpm-workspace.yaml")), { logLevel: "error" }).packages;
  } catch {
    return undefined; // It is pnpm's to report.
  }
}

function workspaceGlobs(files: Files, folder: string): string[] {
  const { workspaces } = manifestIn(files, folder);
  const lerna = readLooseJson<{ packages: unknown }>(files, join(folder, "lerna.json"));
  const rush = readLooseJson<{ projects: { projectFolder?: unknown }[] }>(files, join(folder, "rush.json"));
  const listed =
    pnpmGlobs(files, folder) ??
    (Array.isArray(workspaces) ? workspaces : workspaces?.packages) ??
    (lerna && (lerna.packages ?? "packages/*")) ??
    [rush?.projects].flat().map((project) => project?.projectFolder);
  return stringsIn(listed).flatMap((glob) => glob.replace(/^(!?)\.\//, "$1").replace(/\/$/, "") || []);
}

export const isWorkspaceRoot = (files: Files, folder: string): boolean => workspaceGlobs(files, folder).length > 0;

/** The folder of each package of a monorepo, by name. */
export function workspacePackages(files: Files, root: string): Map<string, string> {
  const globs = workspaceGlobs(files, root);
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const isMember = picomatch(wanted, { ignore: globs.flatMap((glob) => (glob.startsWith("!") && glob.slice(1)) || []) });
  const bases = wanted.map((glob) => join(root, picomatch.scan(glob).base));
  const manifests = walk(files, root, {
    // Packages do not nest inside a package's sources.
    enters: (folder) => bases.some((base) => isInside(folder, base) || (isInside(base, folder) && !folder.endsWith("/src"))),
    takes: (file) => file.endsWith("/package.json") && isMember(relativePath(root, dirname(file)) || "."),
  });
  const packages = new Map<string, string>();
  for (const folder of manifests.map(dirname)) {
    const { name } = manifestIn(files, folder);
    if (name && !packages.has(name)) packages.set(name, folder);
  }
  return packages;
}
