import { remember } from "../base/memo.ts";
import type { Files } from "./files.ts";
import { holdsWord, mayHoldAll } from "./words.ts";
import { Store } from "../base/store.ts";
import { sameItems } from "../base/equality.ts";
import { topic } from "../base/topics.ts";

/** Bounds the memory of a long-lived server, in which each keystroke may make a new name. */
const MAX_SEARCHES = 5_000;

const MENTIONS = topic("mentions", {
  ask({ mentions }: { mentions: Mentions }, key) {
    const [word, source, flags] = JSON.parse(key) as [string, string?, string?];
    return mentions.matching(word, source === undefined ? undefined : new RegExp(source, flags));
  },
});

interface Search {
  test(file: string): boolean;
  found: Set<string>;
  /** The files that changed since. */
  stale: Set<string>;
}

/** Finds files by their text, so that only those need parsing. After an edit, only the edited file is searched again. */
export class Mentions {
  private readonly files: Files;
  private readonly listFiles: () => Set<string>;
  private readonly searches = new Map<string, Search>();
  private readonly store: Store;
  private listed: Set<string> | undefined;

  constructor(files: Files, listFiles: () => Set<string>) {
    this.files = files;
    this.listFiles = listFiles;
    this.store = new Store(files.store);
  }

  /** The files that hold a word, sorted. */
  of(word: string): string[] {
    return this.matching(word);
  }

  /** Those whose text also matches a pattern. Unlike a look at their texts, this leaves a query valid after an edit that changes no answer. */
  matching(word: string, pattern?: RegExp): string[] {
    const key = JSON.stringify(pattern ? [word, pattern.source, pattern.flags] : [word]);
    return this.store.observe(MENTIONS(key), () => this.search(key, word, pattern), sameItems);
  }

  private search(key: string, word: string, pattern: RegExp | undefined): string[] {
    const { files } = this;
    const listed = this.listFiles();
    if (listed !== this.listed || this.searches.size > MAX_SEARCHES) this.searches.clear();
    this.listed = listed;
    const { test, found, stale } = remember(this.searches, key, () => {
      const mayHold = mayHoldAll([word]);
      const passes = (text: string): boolean => holdsWord(text, word) && (!pattern || text.search(pattern) >= 0);
      const test = (file: string): boolean => mayHold(files.marks(file)) && passes(files.text(file));
      return { test, found: new Set([...listed].filter(test)), stale: new Set<string>() };
    });
    for (const file of stale) found[test(file) ? "add" : "delete"](file);
    stale.clear();
    return [...found].sort();
  }

  changed(file: string): void {
    if (this.listed?.has(file)) for (const { stale } of this.searches.values()) stale.add(file);
  }
}
