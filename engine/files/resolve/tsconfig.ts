import { createPathsMatcher } from "get-tsconfig";
import type { Files } from "../files.ts";
import { readLooseJson } from "../json.ts";
import { dirname, foldersUp, join, normalizePath, resolvePath } from "../paths.ts";

interface Tsconfig {
  extends: string | string[];
  references: { path?: string }[];
  compilerOptions: { baseUrl?: string; paths?: Record<string, string[]> };
}

interface Mapping {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  pathsFolder?: string;
}

export type PathMapper = (specifier: string) => string[];

/**
 * Maps specifiers by a tsconfig's `paths` and `baseUrl`, and by those of the projects that it references.
 * The `extends` chain is read here because get-tsconfig gives up when a base is in a package that is not installed.
 */
export function pathMapperOf(files: Files, tsconfig: string, findPackageFile: (specifier: string, from: string) => string[]): PathMapper {
  const locate = (specifier: string, from: string): string | undefined =>
    (specifier.startsWith(".") ? [resolvePath(dirname(from), specifier)] : findPackageFile(specifier, from))
      .flatMap((path) => [path, `${path}.json`, join(path, "tsconfig.json")])
      .find((path) => files.kind(path) === "file");

  const mappingOf = (file: string | undefined, seen: Set<string>): Mapping => {
    if (!file || seen.has(file)) return {};
    seen.add(file);
    const config = readLooseJson<Tsconfig>(files, file);
    const bases = [config?.extends ?? []].flat().filter((base) => typeof base === "string");
    const mapping: Mapping = Object.assign({}, ...bases.map((base) => mappingOf(locate(base, file), seen)));
    const { baseUrl, paths } = config?.compilerOptions ?? {};
    if (typeof baseUrl === "string") mapping.baseUrl = resolvePath(dirname(file), baseUrl.replace("${configDir}", dirname(tsconfig)));
    return paths ? { ...mapping, paths, pathsFolder: dirname(file) } : mapping;
  };

  const references = [readLooseJson<Tsconfig>(files, tsconfig)?.references ?? []].flat();
  const projects = [tsconfig, ...references.map((reference) => locate(`./${reference?.path}`, tsconfig))];
  const mappers = projects.flatMap((project): PathMapper[] => {
    const { baseUrl, paths, pathsFolder } = mappingOf(project, new Set());
    const base = baseUrl ?? pathsFolder;
    if (!base) return [];
    try {
      const json = JSON.stringify(paths ?? {}).replaceAll("${configDir}", dirname(tsconfig));
      const match = createPathsMatcher({ path: tsconfig, config: { compilerOptions: { baseUrl: base, paths: JSON.parse(json) } } });
      return match ? [match] : [];
    } catch {
      return []; // TypeScript reports malformed paths itself.
    }
  });
  return (specifier) => mappers.flatMap((map) => map(specifier)).map(normalizePath);
}

export function nearestTsconfig(files: Files, folder: string): string | undefined {
  for (const above of foldersUp(folder)) {
    const name = ["tsconfig.json", "jsconfig.json"].find((candidate) => files.list(above).get(candidate) === "file");
    if (name) return join(above, name);
  }
  return undefined;
}
