import type { Edit } from "../../base/place.ts";
import type { Item } from "./items.ts";

const GAP = /(?:\s|\/\/.*|#.*|\/\*[^]*?\*\/)*/y;
const ONLY_COMMENT = /^\s*(\/\/.*|#.*|\/\*.*\*\/\s*)?$/;

export const lineEndOf = (text: string): string => /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";

export const lineStart = (text: string, offset: number): number =>
  offset && Math.max(text.lastIndexOf("\n", offset - 1), text.lastIndexOf("\r", offset - 1)) + 1;

const restOfLine = (text: string, offset: number): string => /^[^\r\n]*/.exec(text.slice(offset))![0];

/** Where the comma after an offset stands, if one comes next. */
function commaAfter(text: string, offset: number): number | undefined {
  GAP.lastIndex = offset;
  GAP.exec(text);
  return text[GAP.lastIndex] === "," ? GAP.lastIndex : undefined;
}

/** Puts a new item after one, in the same layout. A comment at the end of the line stays with its item. */
export function insertAfter(file: string, text: string, { start, end, separator }: Item, added: string): Edit[] {
  const insert = (at: number, inserted: string): Edit => ({ file, start: at, end: at, text: inserted });
  const lead = text.slice(lineStart(text, start), start);
  const comma = separator === "," ? commaAfter(text, end) : undefined;
  const after = comma === undefined ? end : comma + 1;
  const rest = restOfLine(text, after);
  if (!/^\s*(\|\s*)?$/.test(lead)) return [insert(end, `${{ ",": ", ", "|": " | ", "": " " }[separator]}${added}`)];

  const line = `${lineEndOf(text)}${lead}${separator === "|" && !lead.includes("|") ? "| " : ""}${added}`;
  if (!ONLY_COMMENT.test(rest) || !rest) return [insert(end, (separator === "," ? "," : "") + line)];
  const lineEnd = after + rest.length;
  return separator === "," && comma === undefined
    ? [insert(end, ","), insert(lineEnd, line)]
    : [insert(lineEnd, line + (comma ? "," : ""))];
}

/** Takes an item out with its comma, and its line if nothing else is on it. Comments stay. */
export function remove(file: string, text: string, { start, end, separator, previousEnd }: Item): Edit[] {
  const cut = (from: number, to: number): Edit => ({ file, start: from, end: to, text: "" });
  const following = separator ? commaAfter(text, end) : undefined;
  const comma = following ?? (separator && previousEnd !== undefined ? commaAfter(text, previousEnd) : undefined);
  const isAdjacent = comma !== undefined && /^[ \t]*$/.test(comma < start ? text.slice(comma + 1, start) : text.slice(end, comma));
  const apart = comma === undefined || isAdjacent ? [] : [cut(comma, comma + 1)];
  if (isAdjacent && comma < start) return [cut(comma, end)];

  const stop = isAdjacent ? comma + 1 : end - (separator ? 0 : (/\s+#.*$/.exec(text.slice(start, end))?.[0].length ?? 0));
  const [lead, rest] = [text.slice(lineStart(text, start), start), restOfLine(text, stop)];
  if (rest.trim()) return [...apart, cut(start, stop + rest.search(/\S/))];
  if (lead.trim()) return [...apart, cut(start - (lead.length - lead.trimEnd().length), stop)];
  const lineEnd = /^\r?\n?/.exec(text.slice(stop + rest.length, stop + rest.length + 2))![0];
  return [...apart, cut(start - lead.length, stop + rest.length + lineEnd.length)];
}
