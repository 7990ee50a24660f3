export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));

const isInWord = (code: number): boolean => code < 128 && IN_WORD[code] === 1;

export const wordsIn = (text: string): string[] => text.match(/[\w$]+/g) ?? [];

export function holdsWord(text: string, word: string): boolean {
  for (let at = word ? text.indexOf(word) : -1; at >= 0; at = text.indexOf(word, at + 1)) {
    if (!isInWord(text.charCodeAt(at - 1)) && !isInWord(text.charCodeAt(at + word.length))) return true;
  }
  return false;
}

/** A Bloom filter of a text's words. One pass over the text spares a search of it for nearly every word that it lacks. */
export type WordMarks = Int32Array;

const CHARACTERS_PER_SLOT = 32;

const nextHash = (hash: number, code: number): number => Math.imul(hash ^ code, 0x9e3779b1);
const slotOf = (hash: number, marks: WordMarks): number => ((hash >>> 10) * marks.length) / 0x400000;
const bitsOf = (hash: number): number => (1 << hash) | (1 << (hash >>> 5));

export function marksOf(text: string): WordMarks {
  const marks = new Int32Array(Math.ceil(text.length / CHARACTERS_PER_SLOT) + 1);
  let hash = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isInWord(code)) hash = nextHash(hash, code);
    else if (hash) {
      marks[slotOf(hash, marks) | 0]! |= bitsOf(hash);
      hash = 0;
    }
  }
  marks[slotOf(hash, marks) | 0]! |= bitsOf(hash);
  return marks;
}

/** Tells from a text's marks that it may hold all of these words. */
export function mayHoldAll(words: string[]): (marks: WordMarks) => boolean {
  const hashOf = (word: string): number => [...word].reduce((hash, character) => nextHash(hash, character.charCodeAt(0)), 0);
  const hashes = words.flatMap(wordsIn).map(hashOf).filter(Boolean);
  return (marks) => {
    for (const hash of hashes) if (~marks[slotOf(hash, marks) | 0]! & bitsOf(hash)) return false;
    return true;
  };
}
