import type { Config } from "../policy/config/types.ts";
import type { Modules } from "../syntax/modules.ts";
import { escapeRegExp, holdsWord, mayHoldAll, wordsIn } from "../files/words.ts";
import { groupBy } from "../base/memo.ts";
import { folded, wordOf } from "./names.ts";

/** A file can hold a certain check only when its text has all of these words. */
export interface Needle {
  words: string[];
  /** What the text must match as well. */
  shape?: RegExp;
}

export function needlesOf({ sets }: Config): Needle[] {
  return sets.flatMap(({ checks, roles, roleExpressions }) => [
    ...checks.map(({ name, tail, path, model }) => ({ words: name === "*" ? [path[0]!] : tail.map(wordOf), shape: model?.mark })),
    ...(roles.length ? roleExpressions : []).map((tail) => {
      const last = escapeRegExp(wordOf(tail.at(-1)!));
      // `session` may be there only as a part of `useSession`.
      const earlier = tail
        .slice(0, -1)
        .map((part) => `(?=[^]*${escapeRegExp(wordOf(part).slice(1))}\\b)`)
        .join("");
      const read = tail.length > 1 && !tail.at(-1)!.endsWith("()") ? `(?:\\.${last}\\b|\\b${last}\\b[^=(){}]{0,200}\\}[\\s}]*=)` : "";
      return { words: [wordOf(tail.at(-1)!)], shape: new RegExp(`^(?=[^]*${read})${earlier}`) };
    }),
  ]);
}

/** With more needles than this, a file's words are looked up among the needles rather than the other way round. */
const MAX_TRIED_IN_TURN = 200;

/** Tells from the text alone whether a file is worth parsing. */
export function textFilter(all: Needle[], { files, languages }: Modules): (file: string) => boolean {
  const needles = [...new Map(all.map((needle) => [`${needle.words} ${needle.shape}`, needle])).values()];
  const tests = needles.map((needle) => ({ ...needle, mayHold: mayHoldAll(needle.words) }));
  const byFirstWord = groupBy(tests, ({ words }) => wordsIn(words[0]!)[0]);
  const testsFor = (text: string): typeof tests =>
    tests.length > MAX_TRIED_IN_TURN ? [undefined, ...new Set(wordsIn(text))].flatMap((word) => byFirstWord.get(word) ?? []) : tests;
  return (file) => {
    const text = files.text(file);
    const language = languages.of(file, text);
    if (language?.impliedWords) {
      const written = [...(text.match(/[\p{L}\p{N}_$-]+/gu) ?? []), ...language.impliedWords(file, text, languages.neighboursOf(file))];
      const held = new Set([...new Set(written)].map(folded));
      return needles.some(({ words }) => held.has(folded(words.at(-1)!)));
    }
    if (language) {
      const plain = folded(text);
      return needles.some(({ words }) => words.every((word) => plain.includes(folded(word))));
    }
    const marks = files.marks(file);
    return testsFor(text).some(
      ({ words, shape, mayHold }) => mayHold(marks) && words.every((word) => holdsWord(text, word)) && (shape?.test(text) ?? true),
    );
  };
}
