import ignore, { type Ignore } from "ignore";
import { remember } from "../base/memo.ts";
import type { Files } from "./files.ts";
import { basename, dirname, foldersUp, join, relativePath } from "./paths.ts";

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

const NEVER_ENTERED = new Set(["node_modules", ".git"]);

/** What git would leave out. Reads .gitignore files itself, because running git can run a repository's own programs. */
export class Ignored {
  private readonly files: Files;
  private readonly top: string;
  private readonly byFolder = new Map<string, IgnoreFile[]>();

  constructor(files: Files, root: string) {
    this.files = files;
    const top = [...foldersUp(root)].find((folder) => files.list(folder).has(".git")) ?? root;
    this.top = top;
    // A project inside an ignored folder was asked for by name, so only its own rules count.
    if (top !== root && this.hasOnPath(root, true)) {
      this.top = root;
      this.byFolder.clear();
    }
  }

  /** Whether the entry itself is ignored, given that its folder is not. */
  has(path: string, isFolder: boolean): boolean {
    if (isFolder && NEVER_ENTERED.has(basename(path))) return true;
    for (const { folder, rules } of this.rulesIn(dirname(path))) {
      const { ignored, unignored } = rules.test(relativePath(folder, path) + (isFolder ? "/" : ""));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  hasOnPath(path: string, isFolder: boolean): boolean {
    for (const entry of foldersUp(path)) {
      if (entry === this.top) break;
      if (this.has(entry, isFolder || entry !== path)) return true;
    }
    return false;
  }

  /** Nearest first, since the nearest file that names a path decides. */
  private rulesIn(folder: string): IgnoreFile[] {
    return remember(this.byFolder, folder, () => {
      const isTop = folder === this.top || dirname(folder) === folder;
      const names = [...(isTop && this.files.list(folder).get(".git") === "folder" ? [".git/info/exclude"] : []), ".gitignore"];
      const texts = names.filter((name) => this.files.kind(join(folder, name))).map((name) => this.files.text(join(folder, name)));
      const own = texts.length ? [{ folder, rules: ignore({ ignoreCase: false, allowRelativePaths: true }).add(texts.join("\n")) }] : [];
      return [...own, ...(isTop ? [] : this.rulesIn(dirname(folder)))];
    });
  }
}

export interface WalkFilter {
  enters(folder: string): boolean;
  takes(file: string): boolean;
}

/** The files beneath a folder that git does not ignore, sorted. Links to folders are not followed. */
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
