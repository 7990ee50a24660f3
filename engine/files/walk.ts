import type { Files } from "./files.ts";
import { Ignored } from "./git/ignored.ts";

export interface WalkFilter {
  enters(folder: string): boolean;
  takes(file: string): boolean;
}

/** The files beneath a folder that git tracks or does not ignore, sorted. Links to folders are not followed. */
export function walk(files: Files, root: string, filter: WalkFilter): string[] {
  const ignored = new Ignored(files, root);
  const found: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const [name, kind] of files.list(folder)) {
      const path = folder.endsWith("/") ? folder + name : `${folder}/${name}`;
      if (kind === "folder" && filter.enters(path) && !ignored.has(path, true)) folders.push(path);
      else if (kind === "file" && filter.takes(path) && !ignored.has(path, false)) found.push(path);
    }
  }
  return found.sort();
}
