import picomatch from "picomatch";
import { exports as resolveExports, imports as resolveImports } from "resolve.exports";
import type { Files } from "../files.ts";
import { readLooseJson } from "../json.ts";
import { dirname, join, relativePath } from "../paths.ts";
import { walk } from "../walk.ts";

interface Manifest {
  name: string;
  main: string;
  module: string;
  source: string;
  types: string;
  workspaces: string[] | { packages?: string[] };
}

const CONDITIONS = [["source", "development", "import"], ["require"], ["types"]];
const BUILD_FOLDER = /^(\.\/)?(dist|build|lib|out)(\/(esm|cjs|es|types))?\//;

export const packageNameOf = (specifier: string): string => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

function workspaceGlobs(files: Files, folder: string): string[] {
  const { workspaces } = readLooseJson<Manifest>(files, join(folder, "package.json")) ?? {};
  const listed = Array.isArray(workspaces) ? workspaces : workspaces?.packages;
  if (Array.isArray(listed)) return listed.filter((glob) => typeof glob === "string");
  // Which of pnpm's packages are members does not matter here: they are looked up by name.
  return ["pnpm-workspace.yaml", "lerna.json", "rush.json"].some((name) => files.list(folder).has(name)) ? ["**"] : [];
}

export const isWorkspaceRoot = (files: Files, folder: string): boolean => workspaceGlobs(files, folder).length > 0;

/** The folder of each package of a monorepo, by name. */
export function workspacePackages(files: Files, root: string): Map<string, string> {
  const globs = workspaceGlobs(files, root).filter((glob) => glob && !glob.startsWith("!"));
  const isMember = picomatch(globs.map((glob) => glob.replace(/\/$/, "")));
  const manifests = walk(files, root, {
    // Packages do not nest inside a package's sources.
    enters: (folder) => !folder.endsWith("/src"),
    takes: (file) => file.endsWith("/package.json") && isMember(relativePath(root, dirname(file))),
  });
  const packages = new Map<string, string>();
  for (const manifest of manifests) {
    const name = readLooseJson<Manifest>(files, manifest)?.name;
    if (name && !packages.has(name)) packages.set(name, dirname(manifest));
  }
  return packages;
}

function targetsOf(resolve: (conditions: string[]) => readonly string[] | void): string[] {
  return CONDITIONS.flatMap((conditions) => {
    try {
      return resolve(conditions) ?? [];
    } catch {
      return []; // The package does not export this path under these conditions.
    }
  });
}

/** Where an import of a package may lead. Sources come before build output, which may be missing or stale. */
export function entriesOf(files: Files, folder: string, specifier: string): string[] {
  const manifest = readLooseJson<Manifest>(files, join(folder, "package.json")) ?? {};
  const subpath = specifier.slice(packageNameOf(specifier).length + 1);
  const exported = targetsOf((conditions) => resolveExports(manifest, subpath ? `./${subpath}` : ".", { conditions }));
  const legacy = subpath
    ? [subpath, `src/${subpath}`]
    : [manifest.source, manifest.module, manifest.main, manifest.types, "src/index", "index"];
  const targets = [...exported, ...legacy].filter((target) => typeof target === "string");
  const sources = targets
    .filter((target) => BUILD_FOLDER.test(target))
    .map((target) => target.replace(BUILD_FOLDER, "").replace(/(\.d)?\.[cm]?[jt]s$/, ""))
    .flatMap((target) => [`src/${target}`, target]);
  return [...sources, ...targets].map((target) => join(folder, target));
}

/** Where a `#name` import of a package's own files may lead. */
export function subpathImportsOf(files: Files, folder: string, specifier: string): string[] {
  const manifest = readLooseJson<Manifest>(files, join(folder, "package.json")) ?? {};
  return targetsOf((conditions) => resolveImports(manifest, specifier, { conditions })).map((target) => join(folder, target));
}
