import type { Config } from "../config/types.ts";
import { extensionOf } from "../files/paths.ts";
import { folded, wordOf } from "./known.ts";

/** A file can hold a certain check only when its text has all of these words. */
export interface Needle {
  words: string[];
  /** What the text must match as well. */
  shape?: RegExp;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

const isWordCharacter = (character = ""): boolean => /[\w$]/.test(character);

export function holdsWord(text: string, word: string): boolean {
  for (let at = word ? text.indexOf(word) : -1; at >= 0; at = text.indexOf(word, at + 1)) {
    if (!isWordCharacter(text[at - 1]) && !isWordCharacter(text[at + word.length])) return true;
  }
  return false;
}

export function needlesOf({ sets }: Config): Needle[] {
  return sets.flatMap(({ checks, roles, roleExpressions }) => [
    ...checks.map(({ name, tail, path }) => ({ words: name === "*" ? [path[0]!] : tail.map(wordOf) })),
    ...(roles.length ? roleExpressions : []).map((tail) => {
      const last = escapeRegExp(wordOf(tail.at(-1)!));
      // `session` may be there only as a part of `useSession`.
      const earlier = tail
        .slice(0, -1)
        .map((part) => `(?=[^]*${escapeRegExp(wordOf(part).slice(1))}\\b)`)
        .join("");
      const read = tail.length > 1 ? `(?:\\.${last}\\b|\\b${last}\\b[^=(){}]{0,200}\\}[\\s}]*=)` : "";
      return { words: [wordOf(tail.at(-1)!)], shape: new RegExp(`^(?=[^]*${read})${earlier}`) };
    }),
  ]);
}

/** Tells from the text alone whether a file is worth parsing. */
export function textFilter(needles: Needle[]): (file: string, text: string) => boolean {
  if (!needles.length) return () => false;
  const rarest = (words: string[]): string => words.reduce((a, b) => (b.length > a.length ? b : a));
  const any = new RegExp([...new Set(needles.map(({ words }) => escapeRegExp(rarest(words))))].join("|"));
  return (file, text) => {
    if (extensionOf(file) === ".vue") {
      const plain = folded(text);
      return needles.some(({ words }) => words.every((word) => plain.includes(folded(word))));
    }
    return (
      any.test(text) && needles.some(({ words, shape }) => words.every((word) => holdsWord(text, word)) && (shape?.test(text) ?? true))
    );
  };
}
