import type { CursorContext } from "./cursor.ts";

/** A line's indentation and list marks, then its key, if it has one. */
const LINE_HEAD = /^( *)((?:- +)*)(?:("[^"]*"|'[^']*'|[^\s"'#[{].*?):(?: +|$))?/;
const PIECE = /\s*(?:([[\]{},])|("[^"]*"?|'[^']*'?|(?:[^\s[\]{},:]|:(?! ))+)(: )?|:)/y;

const unquoted = (text: string): string => text.replace(/^["']|["']$/g, "");

/** The keys and list items whose indentation puts them above the last of these lines, and where the value that it is part of starts. */
function blockPath(lines: string[]): { path: (string | number)[]; value: string } {
  const path: (string | number)[] = [];
  let depth = Infinity;
  let value: string | undefined;
  let flow = "";
  for (let at = lines.length - 1; at >= 0 && depth > 0; at--) {
    const line = lines[at]!.replace(/(^|\s)#.*/, "");
    // On the cursor's line, `ui:` is the start of a token rather than a key.
    const [head, indent, dashes, key] = LINE_HEAD.exec(at === lines.length - 1 ? `${line}x` : line)!;
    if (value === undefined) {
      flow = `${line.slice(head.length)}${flow && `\n${flow}`}`;
      if (key === undefined && !dashes) continue;
      value = flow;
    }
    if (key !== undefined && indent!.length + dashes!.length < depth) {
      path.unshift(unquoted(key));
      depth = indent!.length + dashes!.length;
    }
    if (dashes && indent!.length + 0.5 < depth) {
      path.unshift(0);
      // A list may stand at the same indentation as its key.
      depth = indent!.length + 0.5;
    }
  }
  return { path, value: value ?? "" };
}

/** The scalar at `offset`, quoted or not, in YAML that may be half typed. */
export function yamlContext(text: string, offset: number): CursorContext | undefined {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  if (/(^|\s)#/.test(lines.at(-1)!)) return undefined;
  const { path, value } = blockPath(lines);
  const open: (string | number)[] = [];
  let typed = "";
  PIECE.lastIndex = 0;
  for (let piece = PIECE.exec(value); piece; piece = PIECE.exec(value)) {
    const [, mark, scalar = "", colon] = piece;
    typed = colon || PIECE.lastIndex < value.length ? "" : scalar;
    if (mark === "[" || mark === "{") open.push(0);
    else if (mark === "]" || mark === "}") open.pop();
    else if (colon && open.length) open[open.length - 1] = unquoted(scalar);
  }
  const quote = /^["']/.exec(typed)?.[0] ?? "";
  const isFinished = quote ? typed.length > 1 && typed.endsWith(quote) : !open.length && (value !== typed || /^\s*$/.test(lines.at(-1)!));
  if (isFinished || /[\r\n]/.test(typed)) return undefined;
  const end = offset + /^[^\s[\]{},"']*/.exec(text.slice(offset, offset + 1000))![0].length;
  const missingQuote = text[end] === quote ? "" : quote;
  return {
    start: offset - typed.length + quote.length,
    end,
    missingQuote,
    holder: undefined,
    path: [...path, ...open],
    isKey: false,
    closers: [],
  };
}
