import { sameItems } from "../base/equality.ts";
import { Store } from "../base/store.ts";
import { topic } from "../base/topics.ts";
import type { Files } from "./files.ts";
import type { TextTests } from "./text-tests.ts";
import { holdsWord, mayHoldAll } from "./words.ts";

const MENTIONS = topic("mentions", {
  ask({ mentions }: { mentions: Mentions }, key) {
    const [word, source, flags] = JSON.parse(key) as [string, string?, string?];
    return mentions.matching(word, source === undefined ? undefined : new RegExp(source, flags));
  },
});

/** Finds files by their text, so that only those need parsing. */
export class Mentions {
  private readonly files: Files;
  private readonly tests: TextTests;
  private readonly listFiles: () => Set<string>;
  private readonly store: Store;

  constructor(files: Files, tests: TextTests, listFiles: () => Set<string>) {
    this.files = files;
    this.tests = tests;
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
    const mayHold = mayHoldAll([word]);
    const passes = (text: string): boolean => holdsWord(text, word) && (!pattern || text.search(pattern) >= 0);
    return this.tests.among(this.listFiles(), key, (file) => mayHold(files.marks(file)) && passes(files.text(file)));
  }
}
