import { posix } from "node:path";

export const { basename } = posix;

/** The server and share of a UNC path, such as `//wsl.localhost/Ubuntu`. Nothing is above them. */
const shareOf = (path: string): string | undefined => (path.startsWith("//") ? /^\/\/[^/]+\/[^/]+/.exec(path)?.[0] : undefined);

export const dirname = (path: string): string => (shareOf(path) === path ? path : posix.dirname(path));

export function join(...paths: string[]): string {
  const share = shareOf(paths[0] ?? "");
  if (!share) return posix.join(...paths);
  return share + posix.join("/", paths[0]!.slice(share.length), ...paths.slice(1)).replace(/^\/$/, "");
}

export const isAbsolute = (path: string): boolean => /^([a-z]:[\\/]|\/|\\\\)/i.test(path);

/** The engine's one spelling of a path: forward slashes, and a drive letter or server in lower case. */
export function normalizePath(path: string): string {
  if (!/^([a-z]:[\\/]|\\\\)/i.test(path)) return path;
  return path
    .replaceAll("\\", "/")
    .replace(/^\/\/\?\/(?:UNC(\/)|(?=[a-z]:))/i, "$1$1")
    .replace(/^[A-Z]:|^\/\/[^/]+/, (start) => start.toLowerCase())
    .replace(/^(\/\/[^/]+\/[^/]+)\/$/, "$1");
}

export function resolvePath(folder: string, path: string): string {
  if (!isAbsolute(path)) return join(folder, path.replaceAll("\\", "/"));
  // Outside Windows, a second slash at the start means nothing.
  return path.startsWith("//") && /^\/[^/]/.test(folder) ? posix.normalize(path) : join(normalizePath(path));
}

export const relativePath = (folder: string, path: string): string =>
  isInside(folder, path) ? path.slice(folder.length).replace(/^\//, "") : posix.relative(`/${folder}`, `/${path}`);

export const isInside = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);

export const extensionOf = (file: string): string => posix.extname(file).toLowerCase();

const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/i;

/** The files that a plugin's `language` may lower. The list of plugins fills it in, since walking and resolving come before any plugin runs. */
export const templateExtensions = new Set<string>();

export const isTemplate = (file: string): boolean => templateExtensions.has(file.slice(file.lastIndexOf(".")).toLowerCase());

export const isMarkdown = (file: string): boolean => /\.(md|markdown)$/i.test(file);

export const isCsv = (file: string): boolean => /\.(csv|tsv|tab)$/i.test(file);

/** Whether a source is read as tables. */
export const isTable = (file: string): boolean => isCsv(file) || isMarkdown(file);

export const isYaml = (file: string): boolean => /\.ya?ml$/i.test(file);

/** By its name alone. Markup is code only while a host names it: see `Languages.reads`. */
export const isCode = (file: string): boolean => SCRIPT.test(file) || isTemplate(file);

/** The path as an import spells it: without its extension, and without `/index`. */
export function moduleNameOf(path: string): string {
  // A script may have both kinds, as `auth.svelte.ts` does, and is then imported with the first.
  const name = path.replace(SCRIPT, "");
  return (isTemplate(name) ? name.slice(0, name.lastIndexOf(".")) : name).replace(/\/index$/, "");
}

/** The word that an import of this file or specifier ends in: `a/Button.tsx` and `a/Button/index.ts` give `Button`. */
export const stemOf = (path: string): string => basename(moduleNameOf(path));

/** The word that other files know an export by: a default one has its file's. */
export const wordOfExport = (name: string, path: string): string => (name === "default" ? stemOf(path) : name);

/** A folder, then each folder above it. */
export function* foldersUp(folder: string): Generator<string> {
  for (let current = folder; current !== "."; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}
