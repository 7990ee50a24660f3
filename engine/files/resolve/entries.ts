import { exports as resolveExports, imports as resolveImports } from "resolve.exports";
import { isInside, join, relativePath } from "../paths.ts";
import { isRelative } from "./aliases.ts";
import { type Manifest, packageNameOf } from "./packages.ts";
import { stringsIn, type Tsconfig } from "./tsconfig.ts";

/** A package of the project's own. */
export interface Package {
  folder: string;
  manifest: Partial<Manifest>;
  tsconfigs: Tsconfig[];
}

const CONDITIONS = [["source", "development", "import"], ["require"], ["types"], ["browser"]];
const BUILD_FOLDER = /^(dist|build|lib|out)(\/(esm|cjs|es|types))?\//;

function targetsOf(custom: string[], resolve: (conditions: string[]) => readonly string[] | void): string[] {
  return CONDITIONS.flatMap((conditions) => {
    try {
      return resolve([...custom, ...conditions]) ?? [];
    } catch {
      return []; // The package does not export this path under these conditions.
    }
  });
}

/** Sources come before build output, which may be missing or stale. */
function withSources(targets: string[], { folder, tsconfigs }: Package): string[] {
  const built = targets.map((target) => join(folder, target));
  const stated = built.flatMap((path) =>
    tsconfigs.flatMap(({ outDirs, rootDir }) =>
      outDirs
        .filter((outDir) => isInside(outDir, path))
        .flatMap((outDir) => (rootDir ? [rootDir] : [join(folder, "src"), folder]).map((root) => join(root, relativePath(outDir, path)))),
    ),
  );
  const usual = built
    .map((path) => relativePath(folder, path))
    .filter((path) => BUILD_FOLDER.test(path))
    .flatMap((path) => ["src/", ""].map((root) => join(folder, path.replace(BUILD_FOLDER, root))));
  return [...[...stated, ...usual].map((path) => path.replace(/(\.d)?\.[cm]?[jt]sx?$/, "")), ...built];
}

/** Where an import of a package may lead. */
export function entriesOf(home: Package, specifier: string, conditions: string[]): string[] {
  const { manifest } = home;
  const subpath = specifier.slice(packageNameOf(specifier).length + 1);
  const exported = targetsOf(conditions, (all) => resolveExports(manifest, subpath ? `./${subpath}` : ".", { conditions: all }));
  const legacy = subpath
    ? [subpath, `src/${subpath}`]
    : stringsIn([manifest.source, manifest.module, manifest.main, manifest.types, "src/index", "index"]);
  return [...withSources(exported, home), ...withSources(legacy, home)];
}

/** Where a `#name` import may lead: to paths, or to the specifiers of packages. */
export function subpathImportsOf(home: Package, specifier: string, conditions: string[]): string[] {
  const targets = targetsOf(conditions, (all) => resolveImports(home.manifest, specifier, { conditions: all }));
  return targets.flatMap((target) => (isRelative(target) ? withSources([target], home) : target));
}
