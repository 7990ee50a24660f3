import picomatch from "picomatch";
import { remember } from "../../base/memo.ts";
import { topic } from "../../base/topics.ts";
import type { Config } from "./types.ts";
import { CONFIG_NAME } from "./load.ts";
import type { Files } from "../../files/files.ts";
import type { Modules } from "../../syntax/modules.ts";
import { dirname, foldersUp, isCode, isInside, join, relativePath } from "../../files/paths.ts";
import { Ignored } from "../../files/git/ignored.ts";
import { walk, type WalkFilter } from "../../files/walk.ts";

/** Plain brackets are a Next.js route group, as in `app/(shop)`, and not a group of the glob. */
const tidy = (glob: string): string =>
  glob
    .replaceAll("\\", "/")
    .replace(/^\.\/|\/$/g, "")
    .replace(/(?<![@?+*!])\(([^()|]*)\)/g, "\\($1\\)");

/** The last glob that names a path decides, and a leading `!` says no. A glob that names a folder takes all that is in it. */
function matcher(globs: string[], otherwise: boolean): (path: string) => boolean {
  const rules = globs.flatMap((written) => {
    const glob = tidy(written.replace(/^!(?!\()/, ""));
    const patterns = glob === "." || !glob ? ["**"] : glob.endsWith("/**") ? [glob] : [glob, `${glob}/**`];
    return patterns.map((pattern) => ({ expression: picomatch.makeRe(pattern, { dot: true }), says: !isNegated(written) }));
  });
  return (path) => rules.findLast(({ expression }) => expression.test(path))?.says ?? otherwise;
}

const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);

const SOURCES = topic("sources");

/** Which source files a config governs. */
export class SourceScope {
  private readonly files: Files;
  private readonly languages: Modules["languages"];
  private readonly root: string;
  private readonly bases: string[];
  private readonly isIncluded: (path: string) => boolean;
  private readonly isExcluded: (path: string) => boolean;
  private readonly asked = new Map<string, boolean>();
  private readonly walked: () => Set<string>;
  private ignored: Ignored | undefined;
  private listed: Set<string> | undefined;

  constructor({ files, languages, store }: Modules, { root, include = [], exclude = [] }: Pick<Config, "root" | "include" | "exclude">) {
    this.files = files;
    this.languages = languages;
    this.root = root;
    const wanted = include.filter((glob) => !isNegated(glob));
    this.bases = wanted.length ? wanted.map((glob) => join(root, picomatch.scan(tidy(glob), { unescape: true }).base)) : [root];
    this.isIncluded = matcher(include, !wanted.length);
    this.isExcluded = matcher(exclude, false);
    const filter: WalkFilter = { enters: (folder) => this.enters(folder), takes: (file) => this.takes(file) };
    this.walked = () => store.cached(SOURCES(JSON.stringify([root, include, exclude])), () => new Set(walk(files, root, filter)));
  }

  /** Sorted. */
  all(): Set<string> {
    return (this.listed ??= this.walked());
  }

  /** Answers without walking the project, and also for a file that does not exist yet. */
  has(file: string): boolean {
    return this.listed?.has(file) || remember(this.asked, file, () => this.wouldList(file));
  }

  /** Whether a file of a kind that we do not read is among the sources, and not excluded. */
  covers(file: string): boolean {
    return this.bases.some((base) => isInside(base, file)) && !this.isExcluded(relativePath(this.root, file));
  }

  private wouldList(file: string): boolean {
    if (!isInside(this.root, file) || !this.takes(file)) return false;
    const folders = [...foldersUp(dirname(file))].filter((folder) => folder !== this.root && isInside(this.root, folder));
    return folders.every((folder) => this.enters(folder)) && !(this.ignored ??= new Ignored(this.files, this.root)).hasOnPath(file, false);
  }

  private enters(folder: string): boolean {
    const leadsToBase = this.bases.some((base) => isInside(base, folder) || isInside(folder, base));
    return leadsToBase && !this.files.list(folder).has(CONFIG_NAME);
  }

  private takes(file: string): boolean {
    if (!isCode(file)) return false;
    const path = relativePath(this.root, file);
    return this.isIncluded(path) && !this.isExcluded(path) && this.languages.reads(file);
  }
}
