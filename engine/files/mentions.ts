import { holdsWord } from "../checks/needles.ts";
import { remember } from "../memo.ts";
import type { Files } from "./files.ts";

/** Bounds the memory of a long-lived server, in which each keystroke may make a new name. */
const MAX_WORDS = 5_000;

/** Finds the files whose text holds a word, so that only those need parsing. */
export class Mentions {
  private readonly files: Files;
  private readonly listFiles: () => Set<string>;
  private readonly byWord = new Map<string, Set<string>>();
  private readonly stale = new Set<string>();
  private listed: Set<string> | undefined;

  constructor(files: Files, listFiles: () => Set<string>) {
    this.files = files;
    this.listFiles = listFiles;
  }

  /** Sorted. */
  of(word: string): string[] {
    const listed = this.listFiles();
    if (listed !== this.listed || this.byWord.size > MAX_WORDS) this.byWord.clear();
    this.listed = listed;
    for (const file of this.stale) {
      if (!listed.has(file)) continue;
      for (const [known, holders] of this.byWord) holders[holdsWord(this.files.text(file), known) ? "add" : "delete"](file);
    }
    this.stale.clear();
    return [...remember(this.byWord, word, () => new Set([...listed].filter((file) => holdsWord(this.files.text(file), word))))].sort();
  }

  changed(file: string): void {
    if (this.byWord.size) this.stale.add(file);
  }
}
