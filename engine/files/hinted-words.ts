import { append } from "../base/memo.ts";
import type { Files } from "./files.ts";

/** Longer files are generated: costly to parse, and without checks of their own kind. */
export const MAX_WRITTEN_BY_HAND = 300_000;

export function wordBefore(text: string, end: number): string {
  let start = end;
  while (start > end - 60 && /[\w$-]/.test(text[start - 1] ?? "")) start--;
  return text.slice(start, end);
}

/** Where the words stand that hold a hint, which is a pattern. One pass over the code serves every later search. */
export class HintedWords {
  private readonly places = new Map<string, { file: string; end: number }[]>();
  private readonly files: Files;

  constructor(code: string[], files: Files, hint: string) {
    this.files = files;
    const hinted = new RegExp(String.raw`(?:${hint})[\w$-]{0,60}`, "gi");
    for (const file of code) {
      const text = files.text(file);
      for (const { 0: tail, index } of text.length > MAX_WRITTEN_BY_HAND ? [] : text.matchAll(hinted))
        append(this.places, wordBefore(text, index) + tail, { file, end: index + tail.length });
    }
  }

  /** The files with a word that passes a test, at most `max` for each word. `after`, which is sticky, must match what follows it. */
  filesWith(test: (word: string) => boolean, after?: RegExp, max = Infinity): string[] {
    const all = [...this.places].flatMap(([word, places]) => {
      const found = new Set<string>();
      for (const { file, end } of test(word) ? places : []) {
        if (after) after.lastIndex = end;
        if (found.size < max && (after?.test(this.files.text(file)) ?? true)) found.add(file);
      }
      return [...found];
    });
    return [...new Set(all)];
  }
}
