import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import type { Cache } from "../base/cache.ts";
import { LIMITS } from "../base/limits.ts";
import { once, remember } from "../base/memo.ts";
import { digestOf } from "../base/plain-data.ts";
import { Shelf } from "../base/shelf.ts";
import { foldersUp } from "./paths.ts";

/** Set by the build: a digest of all its code. */
declare const BUILD: string | undefined;

/** The folder may be anyone's, so only such files are ever removed. No search for tokens reads a `.bin`. */
const OURS = /^rbac-lens-[\da-f]{16}-[\w.-]+\.bin$/;
const UNFINISHED = /\.part\.bin$/;
const DAY_MS = 86_400_000;
const KEPT_DAYS = 30;

/** All that decides a result beside the project's files. */
const programId = once((): string => {
  const versionOf = (name: string): string => {
    try {
      return (createRequire(import.meta.url)(`${name}/package.json`) as { version: string }).version;
    } catch {
      return ""; // It is bundled.
    }
  };
  return [typeof BUILD === "undefined" ? "" : BUILD, versionOf("oxc-parser"), versionOf("yaml")].join();
});

function usersCacheFolder(): string {
  const { XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (path.isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32") return LOCALAPPDATA ?? path.join(os.homedir(), "AppData/Local");
  return path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

function defaultFolder(root: string): string {
  const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
  const folders = [...foldersUp(root)];
  // In a monorepo the packages may be installed further up, but not above the repository.
  const top = folders.findIndex((folder) => has(folder, ".git"));
  const home = folders
    .slice(0, top < 0 ? undefined : top + 1)
    .find((folder) => has(folder, "node_modules") && (folder === root || has(folder, "package.json")));
  return path.join(home ? path.join(home, "node_modules/.cache") : usersCacheFolder(), "rbac-lens");
}

/** A failure of the cache costs time and nothing else. */
function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function readShelf(file: string): Buffer | undefined {
  const stats = fs.statSync(file);
  if (!stats.isFile() || stats.size > LIMITS.cacheSize) return undefined;
  // Its time tells the last use.
  if (Date.now() - stats.mtimeMs > DAY_MS) quietly(() => fs.utimesSync(file, new Date(), new Date()));
  return fs.readFileSync(file);
}

/** One project's files in the cache, one for each topic. Each is read on first use, and replaced whole or not at all. */
export class CacheFolder {
  private readonly folder: string;
  private readonly prefix: string;
  private readonly shelves = new Map<string, Shelf>();
  private readonly caches: Cache[] = [];

  /** Undefined where `RBAC_LENS_CACHE` turns the cache off, or there is no place for it. */
  static of(configFile: string): CacheFolder | undefined {
    const named = process.env.RBAC_LENS_CACHE;
    const folder = named === "off" ? undefined : quietly(() => path.resolve(named || defaultFolder(path.posix.dirname(configFile))));
    return folder === undefined ? undefined : new CacheFolder(folder, configFile);
  }

  constructor(folder: string, configFile: string) {
    this.folder = folder;
    this.prefix = `rbac-lens-${Buffer.from(digestOf(`${programId()} ${configFile}`), "base64url").toString("hex", 0, 8)}`;
  }

  shelfOf(topic: string): Shelf {
    return remember(this.shelves, topic, () => quietly(() => new Shelf(readShelf(this.fileOf(topic)))) ?? new Shelf(undefined));
  }

  /** Each side of a diff has one. */
  add(cache: Cache): void {
    if (this.caches.push(cache) > 1) for (const each of this.caches) each.isShared = true;
  }

  /** Where two processes write at once, the later one's file stands. */
  write(): void {
    for (const cache of this.caches) quietly(() => cache.shelve());
    const changed = [...this.shelves].filter(([, shelf]) => shelf.isChanged);
    if (!changed.length) return;
    quietly(() => fs.mkdirSync(this.folder, { recursive: true }));
    for (const [topic, shelf] of changed) {
      const unfinished = this.fileOf(`${topic}.${Math.random().toString(36).slice(2)}.part`);
      try {
        // It holds pieces of the project's source, so it is its owner's alone.
        fs.writeFileSync(unfinished, shelf.toBytes(), { flag: "wx", mode: 0o600 });
        fs.renameSync(unfinished, this.fileOf(topic));
      } catch {
        quietly(() => fs.rmSync(unfinished));
      }
    }
    quietly(() => this.evict());
  }

  private fileOf(topic: string): string {
    return path.join(this.folder, `${this.prefix}-${topic.replace(/[^\w.]/g, "-")}.bin`);
  }

  /** Removes what killed runs left behind, and the files that were used longest ago. */
  private evict(): void {
    const files = fs.readdirSync(this.folder).flatMap((name) => {
      const stats = OURS.test(name) ? fs.lstatSync(path.join(this.folder, name), { throwIfNoEntry: false }) : undefined;
      return stats?.isFile() ? { name, size: stats.size, age: Date.now() - stats.mtimeMs } : [];
    });
    const rankOf = ({ name }: { name: string }): number => Number(!name.startsWith(this.prefix));
    let total = 0;
    for (const { name, size, age } of files.sort((a, b) => rankOf(a) - rankOf(b) || a.age - b.age)) {
      const isKept = age < (UNFINISHED.test(name) ? 60_000 : KEPT_DAYS * DAY_MS) && total + size <= LIMITS.cacheSize;
      if (isKept) total += size;
      else quietly(() => fs.rmSync(path.join(this.folder, name)));
    }
  }
}
