import { LIMITS } from "../base/limits.ts";
import { isNew, remember } from "../base/memo.ts";
import { InputError, type Place } from "../base/place.ts";
import { disk, tooLarge } from "./disk.ts";
import type { Checkout, EntryKind, Host } from "./host.ts";
import { Lines } from "./lines.ts";
import { basename, dirname, isInside, relativePath } from "./paths.ts";
import { marksOf, type WordMarks } from "./words.ts";
import { Store } from "../base/store.ts";
import { digestOf } from "../base/plain-data.ts";
import { topic } from "../base/topics.ts";
import { Listing } from "./listing.ts";

const digestIn = ({ files }: { files: Files }, file: string): string => files.digest(file);

const TEXT = topic("text", { ask: digestIn, fingerprint: digestIn });

const TRACKED = topic("tracked", {
  ask: ({ files }: { files: Files }, key) => files.isTracked(...(JSON.parse(key) as [Checkout, string])),
});

/** The host's files, read once, with the texts of open editors laid over them. */
export class Files {
  /** Its inputs are the paths of files, `listingOf` each folder and `entryOf` each path. */
  readonly store = new Store();
  private readonly host: Host;
  private readonly watches: boolean;
  private readonly unsaved = new Map<string, string>();
  private readonly texts = new Map<string, string | InputError | undefined>();
  private readonly listings = new Map<string, Listing>();
  private readonly stamps = new Map<string, string>();
  private readonly lineMaps = new Map<string, Lines>();
  private readonly wordMarks = new Map<string, WordMarks>();
  private readonly digests = new Map<string, string>();
  /** By index file. `asked` has the answers that were given. */
  private readonly checkouts = new Map<string, { checkout: Checkout; paths: Set<string>; asked: Map<string, boolean> }>();

  /** A process that ends after one answer need not note when each file last changed. */
  constructor(host: Host, watches: boolean) {
    this.host = host;
    this.watches = watches;
  }

  get isOnDisk(): boolean {
    return this.host === disk;
  }

  /** The text, undefined when there is no such file, or the reason why it cannot be read. */
  content(file: string): string | InputError | undefined {
    this.noteRead(file);
    const open = this.unsaved.get(file);
    if (open !== undefined) return open.length > LIMITS.fileSize ? tooLarge(file) : open;
    return remember(this.texts, file, () => {
      if (this.watches) this.stamps.set(file, this.host.stamp(file));
      try {
        return this.host.read(file);
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    });
  }

  /** The text, or an empty one when there is none to read. */
  text(file: string): string {
    const content = this.content(file);
    return typeof content === "string" ? content : "";
  }

  slice({ file, start, end }: Place): string {
    return this.text(file).slice(start, end);
  }

  lines(file: string): Lines {
    this.noteRead(file);
    return remember(this.lineMaps, file, () => new Lines(this.text(file)));
  }

  /** `path:line`, with the path from a folder, or else the file's name alone. */
  label({ file, start }: Place, folder = dirname(file)): string {
    return `${relativePath(folder, file)}:${this.lines(file).position(start).line}`;
  }

  /** Differs whenever the content does. */
  digest(file: string): string {
    this.noteRead(file);
    return remember(this.digests, file, () => {
      const content = this.content(file);
      return typeof content === "string" ? digestOf(content) : `(${content?.message})`;
    });
  }

  marks(file: string): WordMarks {
    this.noteRead(file);
    return remember(this.wordMarks, file, () => marksOf(this.text(file)));
  }

  list(folder: string): Listing {
    return remember(this.listings, folder, () => {
      if (this.watches) this.stamps.set(folder, this.host.stamp(folder));
      const entries = this.host.list(folder);
      for (const file of this.unsaved.keys()) {
        if (file === folder || !isInside(folder, file)) continue;
        const [name, ...deeper] = file.slice(folder.length).replace(/^\//, "").split("/");
        if (!entries.has(name!)) entries.set(name!, deeper.length ? "folder" : "file");
      }
      return new Listing(folder, entries, this);
    });
  }

  kind(path: string): EntryKind | undefined {
    if (dirname(path) === path) return "folder";
    const kind = this.list(dirname(path)).get(basename(path));
    return kind === "linked folder" ? "folder" : kind;
  }

  /** Whether git tracks a file, or anything in a folder. */
  isTracked({ top, index, hashSize }: Checkout, path: string): boolean {
    const checkout = { top, index, hashSize };
    return this.store.observe(TRACKED(JSON.stringify([checkout, path])), () => {
      const { paths, asked } = remember(this.checkouts, index, () => ({ checkout, paths: this.trackedIn(checkout), asked: new Map() }));
      const name = relativePath(top, path);
      return remember(asked, name, () => paths.has(name));
    });
  }

  /** Reads a git index again, if the file is one. Returns whether an answer has changed, since git rewrites it all the time. */
  retrack(file: string): boolean {
    const known = this.checkouts.get(file);
    if (!known) return false;
    known.paths = this.trackedIn(known.checkout);
    const hasChanged = [...known.asked].some(([name, was]) => known.paths.has(name) !== was);
    if (hasChanged) known.asked.clear();
    return hasChanged;
  }

  setUnsaved(file: string, text: string | undefined): void {
    if (text === undefined) this.unsaved.delete(file);
    else this.unsaved.set(file, text);
    this.forgetDerived(file);
  }

  forgetText(file: string): void {
    this.texts.delete(file);
    this.forgetDerived(file);
    if (!this.listings.has(file)) this.stamps.delete(file);
  }

  /** Only in a process that watches. */
  wasRead(path: string): boolean {
    return this.stamps.has(path);
  }

  isListed(folder: string): boolean {
    return this.listings.has(folder);
  }

  /** Lists a folder again, if it was listed before. Returns the entries that came or went. */
  relist(folder: string): string[] {
    const before = this.listings.get(folder)?.entries;
    if (!before) return [];
    this.listings.delete(folder);
    const after = this.list(folder).entries;
    const names = [...new Set([...before.keys(), ...after.keys()])].filter((name) => before.get(name) !== after.get(name));
    return names.map((name) => `${folder.replace(/\/$/, "")}/${name}`);
  }

  /** What was read or listed at or beneath a path. */
  knownUnder(path: string): string[] {
    return [...this.texts.keys(), ...this.listings.keys()].filter((known) => isInside(path, known));
  }

  /** The paths that changed on the host since we read them. */
  stale(paths: Iterable<string> = this.stamps.keys()): string[] {
    return [...paths].filter((path) => this.stamps.has(path) && this.stamps.get(path) !== this.host.stamp(path));
  }

  private trackedIn(checkout: Checkout): Set<string> {
    if (this.watches) this.stamps.set(checkout.index, this.host.stamp(checkout.index));
    const paths = new Set<string>();
    for (const file of this.host.tracked?.(checkout) ?? []) {
      for (let path = file; path && isNew(paths, path);) path = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    }
    return paths;
  }

  private noteRead(file: string): void {
    this.store.read(file, TEXT);
  }

  private forgetDerived(file: string): void {
    this.digests.delete(file);
    this.lineMaps.delete(file);
    this.wordMarks.delete(file);
  }
}
