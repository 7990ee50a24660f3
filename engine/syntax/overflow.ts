import { resourceLimits } from "node:worker_threads";

/** Kilobytes of stack that the parser may take: three quarters of the thread's. A main thread has 8 MB. */
export const ROOM = (resourceLimits.stackSizeMb ?? 8) * 750;

/** Kilobytes of the parser's stack for one level of each kind, measured and rounded up. */
export const BRACKET = 3;
const KEYWORD = 1.7;
const MARKS = new Float32Array(128);
for (const [marks, cost] of [
  ["<@", 2.2],
  ["=?:", 1.5],
  [".+-*/%&|^!~>`)]", 0.2],
] as const)
  for (const mark of marks) MARKS[mark.charCodeAt(0)] = cost;
const KEYWORDS =
  /\b(?:if|for|while|do|with|new|typeof|void|delete|await|yield|in|instanceof|as|satisfies|keyof|readonly|unique|infer|extends)\b/g;

/** The stack that a text would need if all of its operators and keywords stood in one chain, within its deepest brackets. */
export function stackAtWorst(text: string): number {
  let [chain, depth, deepest] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 92)
      at++; // An escaped bracket closes nothing.
    else if (code === 40 || code === 91 || code === 123) deepest = Math.max(deepest, ++depth);
    else if (code === 41 || code === 93 || code === 125) depth = Math.max(0, depth - 1);
    if (code < 128) chain += MARKS[code]!;
  }
  return chain + deepest * BRACKET + (text.match(KEYWORDS)?.length ?? 0) * KEYWORD;
}

const HARMLESS_ERROR_BYTES = 200_000_000;

/** The parser copies a line for each error in it, and every other character may be one. */
export function mayFloodWithErrors(text: string): boolean {
  let bytes = 0;
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    bytes += (end - start) ** 2 / 2;
  }
  return bytes > HARMLESS_ERROR_BYTES;
}
