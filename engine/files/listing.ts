import { sameItems } from "../base/equality.ts";
import type { Store } from "../base/store.ts";
import { topic } from "../base/topics.ts";
import type { Files } from "./files.ts";
import type { Host } from "./host.ts";

export type Entries = ReturnType<Host["list"]>;

/** The store's inputs for all that is in a folder, and for whether one name is. */
export const listingOf = (folder: string): string => `${folder}/.`;
export const entryOf = (path: string): string => `${path}/..`;

const entriesIn = ({ files }: { files: Files }, folder: string): unknown => [...files.list(folder)];

function kindOf({ files }: { files: Files }, key: string): string {
  const at = key.lastIndexOf("/");
  return files.list(key.slice(0, at)).get(key.slice(at + 1)) ?? "";
}

const LISTING = topic("listing", { ask: entriesIn, fingerprint: (project, folder) => JSON.stringify(entriesIn(project, folder)) });
const ENTRY = topic("entry", { ask: kindOf, fingerprint: kindOf });

const NAMES = topic("names", {
  ask({ files }: { files: Files }, key) {
    const [folder, source, flags] = JSON.parse(key) as [string, string, string];
    return files.list(folder).namesMatching(new RegExp(source, flags));
  },
});

/** A folder's entries. A query that asks for one name holds while others come and go, as they do above a project. */
export class Listing {
  readonly entries: Entries;
  private readonly folder: string;
  private readonly files: Files;
  private readonly store: Store;

  constructor(folder: string, entries: Entries, files: Files) {
    this.folder = folder;
    this.entries = entries;
    this.files = files;
    this.store = files.store;
  }

  get(name: string): ReturnType<Entries["get"]> {
    const { folder, store } = this;
    if (store.isRecording && !name.includes("/"))
      store.read(entryOf(folder.endsWith("/") ? folder + name : `${folder}/${name}`), () => ENTRY(`${folder}/${name}`));
    return this.entries.get(name);
  }

  has(name: string): boolean {
    return !!this.get(name);
  }

  /** Sorted. A query that asks this holds while other names come and go. */
  namesMatching(pattern: RegExp): string[] {
    const { folder, store } = this;
    const look = (): string[] => [...this.files.list(folder).entries.keys()].filter((name) => pattern.test(name)).sort();
    return store.observe(NAMES(JSON.stringify([folder, pattern.source, pattern.flags])), look, sameItems);
  }

  keys(): Iterable<string> {
    return [...this].map(([name]) => name);
  }

  [Symbol.iterator](): ReturnType<Entries["entries"]> {
    this.store.read(listingOf(this.folder), () => LISTING(this.folder));
    return this.entries.entries();
  }
}
