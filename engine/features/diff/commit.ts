import type { Host } from "../../files/host.ts";
import { basename, dirname, isCode, join } from "../../files/paths.ts";
import { remember } from "../../base/memo.ts";
import { blobsOf, entriesOf, type TreeEntry } from "./git.ts";

interface Stored extends TreeEntry {
  /** The checkout whose objects hold it. */
  home: string;
  /** The ids that are read along with it. */
  batch: string[];
}

type Folder = Map<string, Folder | Stored>;

/** Starting git costs as much as reading hundreds of files. */
const BATCH_SIZE = 1000;
const MAX_LINKS = 40;

const isLikelyRead = (path: string, { kind }: TreeEntry): boolean =>
  kind === "link" || (kind === "file" && (isCode(path) || /(^|\/)(\.gitignore|package\.json|[jt]sconfig[^/]*\.json)$/.test(path)));

function folderOf(home: string, entries: Map<string, TreeEntry>): Folder {
  const top: Folder = new Map();
  let shared: string[] = [];
  for (const [path, entry] of entries) {
    if (shared.length >= BATCH_SIZE) shared = [];
    const batch = isLikelyRead(path, entry) ? shared : [];
    batch.push(entry.id);
    const folder = path
      .split("/")
      .slice(0, -1)
      .reduce((above, name) => remember(above, name, () => new Map()) as Folder, top);
    folder.set(basename(path), { ...entry, batch, home: entry.kind === "submodule" ? join(home, path) : home });
  }
  return top;
}

/** The files of one commit, with its links and submodules followed. Paths start at the top of the repository. */
export class Commit {
  private readonly top: Folder;
  private readonly isCheckedOut: (folder: string) => boolean;
  private readonly batches = new Map<string[], Map<string, Buffer>>();
  private readonly submodules = new Map<Stored, Folder>();

  constructor(home: string, entries: Map<string, TreeEntry>, isCheckedOut: (folder: string) => boolean) {
    this.top = folderOf(home, entries);
    this.isCheckedOut = isCheckedOut;
  }

  read(path: string): Buffer | "too large" | undefined {
    const found = this.find(path);
    return !found || found instanceof Map ? undefined : (this.bytesOf(found) ?? "too large");
  }

  list(path: string): ReturnType<Host["list"]> {
    const folder = this.find(path);
    const entries: ReturnType<Host["list"]> = new Map();
    for (const [name, entry] of folder instanceof Map ? folder : []) {
      if (entry instanceof Map || entry.kind === "submodule") entries.set(name, "folder");
      else {
        const target = entry.kind === "link" ? this.find(join(path, name)) : entry;
        if (target) entries.set(name, target instanceof Map ? "linked folder" : "file");
      }
    }
    return entries;
  }

  /** The paths of the files beneath a folder, from there. A submodule counts as one. */
  filesIn(path: string): string[] {
    const beneath = (entry: Folder | Stored | undefined, lead: string): string[] =>
      entry instanceof Map ? [...entry].flatMap(([name, inner]) => beneath(inner, lead ? `${lead}/${name}` : name)) : [lead];
    return beneath(this.find(path), "");
  }

  private bytesOf({ home, batch, id }: Stored): Buffer | undefined {
    return remember(this.batches, batch, () => blobsOf(home, batch)).get(id);
  }

  private find(path: string, links = 0): Folder | Stored | undefined {
    const names = path.split("/").filter((name) => name && name !== ".");
    let found: Folder | Stored | undefined = this.top;
    for (const [index, name] of names.entries()) {
      const entry: Folder | Stored | undefined = found instanceof Map ? found.get(name) : undefined;
      if (!entry || entry instanceof Map || entry.kind === "file") found = entry;
      else if (entry.kind === "submodule") {
        found = remember(this.submodules, entry, () =>
          this.isCheckedOut(entry.home) ? folderOf(entry.home, entriesOf(entry.home, entry.id)) : new Map(),
        );
      } else {
        const target = String(this.bytesOf(entry));
        if (links > MAX_LINKS || target.startsWith("/")) return undefined;
        return this.find(join(dirname(names.slice(0, index + 1).join("/")), target, ...names.slice(index + 1)), links + 1);
      }
    }
    return found;
  }
}
