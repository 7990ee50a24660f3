import picomatch from "picomatch";
import type { Files } from "../files/files.ts";
import { Ignored } from "../files/git/ignored.ts";
import { readLooseJson } from "../files/json.ts";
import { basename, dirname, foldersUp, isCode, isInside, isTable, join, relativePath } from "../files/paths.ts";
import { isWorkspaceRoot, workspacePackages } from "../files/resolve/packages.ts";
import { walk } from "../files/walk.ts";
import { CONFIG_NAME } from "../policy/config/load.ts";
import { isWorkbook } from "../policy/definitions/source.ts";
import type { Modules } from "../syntax/modules.ts";

/* The files of a folder that has no config yet, and what one should leave out. */

/** Tests make up tokens, and built files repeat the sources. */
const leftOut = (built: string[]): string[] => [
  "**/*.{*test,spec,stories,cy,e2e,e2e-spec}.*",
  "**/{test,tests,*-tests,__tests__,__mocks__,e2e,cypress,playwright,fixtures}/**",
  `**/{${["dist", "vendor", ...built, ".yarn"]}}/**`,
  "**/{mocks,test-utils,src/testing}/**",
  "**/*.min.js",
];

/** These may define tokens, but hold no checks. They are left out only where one is long enough to slow every run. */
const GENERATED = ["**/*{generated,.gen.}*", "**/{generated,__generated__}/**"];
const LONG_FILE = 100_000;

export interface Survey {
  root: string;
  /** The source files that the config will govern. */
  code: string[];
  /** Where tokens and roles may be defined: those, data files, and the workspace packages that the project depends on. */
  definitions: string[];
  /** Tables and back-end files. A back end is often beside the project, so these are of the whole repository. */
  others: string[];
  /** The globs that leave something out. */
  exclude: string[];
  /** What any package.json of the project depends on. */
  dependencies: Set<string>;
}

interface Manifest {
  dependencies: object;
  devDependencies: object;
  peerDependencies: object;
}

const isData = (file: string): boolean => /\.(jsonc?|ya?ml)$/i.test(file);

export const isBackEnd = (file: string): boolean =>
  /\.(php|py|rb|go|java|kts?|scala|groovy|cs|fs|rs|exs?|swift|sql|prisma|graphqls?|gql|proto|toml|xml|properties)$/i.test(file);

const isOther = (file: string): boolean =>
  (isTable(file) || isWorkbook(file) || isBackEnd(file)) && !/(^test_|[._-](test|spec)\.|Tests?\.)/.test(basename(file));

const NOT_THE_APPS = /\/(\.[^/]+|vendor|dist|build|target|venv|tests?|__\w+__|spec|e2e|fixtures|testdata)$/;

/** Minified code among the files that are served. */
const isBundle = (file: string, root: string, files: Files): boolean =>
  /(^|\/)(public|static|build|out|www(root)?)\/.*\.[cm]?js$/.test(relativePath(root, file)) &&
  files
    .text(file)
    .split("\n", 20)
    .some((line) => line.length > 5_000);

/** The glob that matches just this path. */
export const globOf = (root: string, path: string): string => relativePath(root, path).replace(/[()[\]{}*?!+@|]/g, "[$&]");

export function surveyOf({ files, plugins, languages }: Modules, root: string): Survey {
  const globs = leftOut(plugins.flatMap(({ builtFolders = [] }) => builtFolders));
  const matchers = globs.map((glob) => ({ glob, expression: picomatch.makeRe(glob, { dot: true }) }));
  const used = new Set<string>();
  const filesUnder = (top: string): string[] =>
    walk(files, top, {
      enters: (folder) => !files.list(folder).has(CONFIG_NAME),
      takes(file) {
        if (!languages.reads(file) && !isData(file) && !isOther(file)) return false;
        const path = relativePath(top, file);
        const glob = matchers.find(({ expression }) => expression.test(path))?.glob;
        if (glob && top === root && isCode(file)) used.add(glob);
        return !glob && basename(file) !== CONFIG_NAME;
      },
    });

  const all = filesUnder(root);
  const bundles = all.filter((file) => isBundle(file, root, files));
  const built = [...new Set(bundles.map(dirname))].filter((folder) =>
    /(^|\/)(build|out|assets|_\w+)(\/|$)/.test(relativePath(root, folder)),
  );
  const own = all.filter((file) => !bundles.includes(file) && !built.some((folder) => isInside(folder, file)));
  const loose = bundles.filter((file) => !built.some((folder) => isInside(folder, file)));
  const long = own
    .filter((file) => isCode(file) && /gen/.test(file) && files.text(file).length > LONG_FILE)
    .map((file) => relativePath(root, file));
  const generated = GENERATED.filter((glob) => long.some((path) => picomatch.isMatch(path, glob, { dot: true })));
  const isGenerated = picomatch(generated, { dot: true });
  const manifests = own.filter((file) => basename(file) === "package.json").map((file) => readLooseJson<Manifest>(files, file) ?? {});
  const dependencies = new Set(
    manifests.flatMap((manifest) => Object.keys({ ...manifest.dependencies, ...manifest.devDependencies, ...manifest.peerDependencies })),
  );
  const top = files.kind(join(root, "package.json")) && [...foldersUp(root)].find((folder) => isWorkspaceRoot(files, folder));
  const siblings =
    top && top !== root
      ? [...workspacePackages(files, top)].filter(([name, folder]) => dependencies.has(name) && !isInside(root, folder))
      : [];
  const found = [...own, ...siblings.flatMap(([, folder]) => filesUnder(folder))];
  const checkout = [...foldersUp(root)].find((folder) => files.list(folder).has(".git"));
  const around =
    checkout && checkout !== root && !new Ignored(files, checkout).hasOnPath(root, true)
      ? walk(files, checkout, {
          enters: (folder) => folder !== root && (isInside(folder, root) || !NOT_THE_APPS.test(folder)),
          takes: isOther,
        })
      : [];
  return {
    root,
    code: own.filter((file) => isCode(file) && !isGenerated(relativePath(root, file))),
    definitions: found.filter((file) => !isOther(file)),
    others: [...new Set([...found.filter(isOther), ...around])],
    exclude: [
      ...globs.filter((glob) => used.has(glob)),
      ...generated,
      ...built.map((folder) => `${globOf(root, folder)}/**`),
      ...loose.map((file) => globOf(root, file)),
    ],
    dependencies,
  };
}
