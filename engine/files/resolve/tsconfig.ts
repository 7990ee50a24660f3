import picomatch from "picomatch";
import { isNew } from "../../base/memo.ts";
import { dirname, isInside, relativePath, resolvePath } from "../paths.ts";
import type { Alias } from "./aliases.ts";

export interface WrittenTsconfig {
  extends: unknown;
  references: unknown;
  files: unknown;
  include: unknown;
  exclude: unknown;
  compilerOptions: Record<string, unknown>;
}

/** What a tsconfig says about imports, with all that it extends. Paths are absolute. */
export interface Tsconfig {
  file: string;
  references: string[];
  includes(file: string): boolean;
  /** As TypeScript tries them: exact names, then the longest prefix. */
  paths: Alias[];
  baseUrl?: string;
  rootDir?: string;
  rootDirs: string[];
  outDirs: string[];
  moduleSuffixes: string[];
  customConditions: string[];
}

export interface TsconfigSource {
  read(file: string): Partial<WrittenTsconfig> | undefined;
  /** The file that `extends` or a reference names. */
  locate(specifier: string, from: string): string | undefined;
}

/** Each setting, and the folder of the file that states it. */
type Settings = Map<string, { value: unknown; folder: string }>;

export const stringsIn = (value: unknown): string[] => [value].flat().filter((item) => typeof item === "string");

function settingsOf(file: string | undefined, source: TsconfigSource, seen = new Set<string>()): Settings {
  if (!file || !isNew(seen, file)) return new Map();
  const { extends: bases, files, include, exclude, compilerOptions } = source.read(file) ?? {};
  const settings: Settings = new Map(stringsIn(bases).flatMap((base) => [...settingsOf(source.locate(base, file), source, seen)]));
  for (const [key, value] of Object.entries({ ...compilerOptions, files, include, exclude })) {
    if (value !== undefined) settings.set(key, { value, folder: dirname(file) });
  }
  return settings;
}

/** A pattern that names a folder takes all that is in it. */
function matcherOf(pattern: string): (file: string) => boolean {
  const base = pattern.replace(/\/[^/]*[*?].*$|\/$/, "");
  const glob = relativePath(base, pattern).replace(/[()[\]{}!+@]/g, "\\$&");
  const matches = glob ? picomatch([glob, `${glob}/**`], { dot: true }) : () => true;
  return (file) => isInside(base, file) && matches(relativePath(base, file));
}

const rankOf = ({ pattern }: Alias): number => (pattern.includes("*") ? pattern.indexOf("*") : Number.MAX_SAFE_INTEGER);

/** A base that is missing, as in a package that is not installed, leaves the rest usable. TypeScript reports faults itself. */
export function readTsconfig(file: string, source: TsconfigSource): Tsconfig {
  const settings = settingsOf(file, source);
  const valueOf = (key: string): unknown => settings.get(key)?.value;
  const absolute = (folder: string, path: string): string =>
    resolvePath(
      folder,
      path.replace("${configDir}", () => dirname(file)),
    );
  const pathsOf = (key: string): string[] =>
    stringsIn(valueOf(key)).map((path) => absolute(settings.get(key)!.folder, path).replace(/(?<=.)\/$/, ""));

  const [baseUrl] = pathsOf("baseUrl");
  const paths = Object.entries(valueOf("paths") ?? {}).map(([pattern, targets]): Alias => {
    return { pattern, targets: stringsIn(targets).map((target) => absolute(baseUrl ?? settings.get("paths")!.folder, target)) };
  });
  const listed = new Set(pathsOf("files"));
  const included = (valueOf("include") || valueOf("files") ? pathsOf("include") : [dirname(file)]).map(matcherOf);
  const excluded = pathsOf("exclude").map(matcherOf);
  const references = stringsIn([source.read(file)?.references].flat().map((reference) => (reference as { path?: unknown })?.path));
  return {
    file,
    references: references.flatMap((path) => source.locate(`./${path}`, file) ?? []),
    includes: (path) => listed.has(path) || (included.some((matches) => matches(path)) && !excluded.some((matches) => matches(path))),
    paths: paths.sort((a, b) => rankOf(b) - rankOf(a)),
    baseUrl,
    rootDir: pathsOf("rootDir")[0],
    rootDirs: pathsOf("rootDirs"),
    outDirs: [...pathsOf("outDir"), ...pathsOf("declarationDir")],
    moduleSuffixes: stringsIn(valueOf("moduleSuffixes")),
    customConditions: stringsIn(valueOf("customConditions")),
  };
}
