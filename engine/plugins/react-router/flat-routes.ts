import type { Files } from "../../files/files.ts";
import { relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";

/** One entry of a route config. */
export interface FileRoute {
  file: string;
  /** From the app's root if it starts with a slash. Undefined for a layout. */
  path?: string;
  id?: string;
  /** It stands for whatever a config that we cannot read puts around its children. */
  isUnread?: boolean;
  children: FileRoute[];
}

const MODULE = /(?<!\.(?:test|spec|server|client|d))\.(?:[jt]sx?|mdx?)$/;

/** `flat` is that of Remix 2 and `@react-router/fs-routes`, `folders` that of Remix 1, and `auto` that of `react-router-auto-routes`. */
export type Convention = "flat" | "folders" | "auto";

/** A route's name, with dots between its parts. Undefined for a file that only lies beside a route's own. */
function nameOf(path: string, convention: Convention): string | undefined {
  const stem = path.replace(MODULE, "");
  if (convention === "auto")
    return /(^|\/)(\+|__)/.test(stem)
      ? undefined
      : stem
          .replace(/[/.]_?layout$/, "")
          .replace(/(^|[/.])index$/, "$1_index")
          .replaceAll("/", ".");
  if (convention === "folders")
    return stem
      .replace(/(^|\/)index$/, "$1_index")
      .replace(/(^|\/)__/g, "$1_")
      .replaceAll("/", ".");
  // A folder that ends in a plus stands for a dot.
  const [name, own, deeper] = stem
    .replace(/\+\/(_layout|route)$/, "")
    .replace(/\+\/index$/, "._index")
    .replaceAll("+/", ".")
    .split("/");
  return (own === undefined || (/^(route|index)$/.test(own) && deeper === undefined)) && !/(^|\.)__/.test(name!) ? name : undefined;
}

const partsOf = (name: string): string[] => name.match(/(?:\[[^\]]*\]|[^.])+/g) ?? [];

function segmentOf(part: string): string {
  if (part.startsWith("_")) return "";
  const optional = /^\((.*)\)$/.exec(part.replace(/_$/, ""))?.[1];
  const plain = (optional ?? part.replace(/_$/, "")).replace(/^\$$/, "*").replace(/^\$/, ":");
  return plain.replace(/\[([^\]]*)\]/g, "$1") + (optional ? "?" : "");
}

/** The routes of a folder. A route lies beneath the one with the longest name that starts its own. */
export function flatRoutesIn(folder: string, files: Files, convention: Convention): FileRoute[] {
  const found = files.kind(folder) === "folder" ? walk(files, folder, { enters: () => true, takes: (file) => MODULE.test(file) }) : [];
  const byName = new Map<string, FileRoute>();
  for (const file of found.sort()) {
    const name = nameOf(relativePath(folder, file), convention);
    const parts = partsOf(name ?? "");
    const isLayout = parts.at(-1)?.startsWith("_") && parts.at(-1) !== "_index";
    if (name)
      byName.set(name, { file, id: `routes/${name}`, path: isLayout ? undefined : joinPaths(...parts.map(segmentOf)), children: [] });
  }
  return [...byName].flatMap(([name, route]) => {
    const parts = partsOf(name);
    const parent = parts.map((_, count) => byName.get(parts.slice(0, count).join("."))).findLast(Boolean);
    parent?.children.push(route);
    return parent ? [] : route;
  });
}
