import { isTemplate } from "../../files/paths.ts";
import type { Language } from "../../syntax/language.ts";
import { type Frame, openFrame, type Scan, scanScript } from "../../syntax/script-scan.ts";

const LANDMARK = /<!--|\{\{|<([A-Za-z][^\s/<>]*)|@(?:else\s+if|if|for|switch|case|defer)\s*\(|@let\s+[\w$]+\s*=/g;
const ATTRIBUTE = /[\s/]*([^\s"'<>=/]+)(?:\s*=\s*(["']|[^\s"'<>]*))?/y;
const HOLDS_CODE = /^([[(*]|bind-|bindon-|on-)/;
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

/** It takes no part in the code, and only says what is still to be typed. */
const closer = (text: string): Frame => openFrame("group", text);

/** Where the code of a block or a `@let` ends. A string that is left open ends with its line. */
function endOfCode(text: string, from: number, close: string): number {
  const pieces = /'[^'\n]*'?|"[^"\n]*"?|[();<]/g;
  pieces.lastIndex = from;
  let depth = 0;
  for (let piece = pieces.exec(text); piece; piece = pieces.exec(text)) {
    if (piece[0] === close && !depth) return piece.index;
    if (piece[0] === "<" && /[A-Za-z/]/.test(text[piece.index + 1] ?? "") && /[\s{]/.test(text[piece.index - 1]!)) return piece.index;
    depth += piece[0] === "(" ? 1 : piece[0] === ")" ? -1 : 0;
  }
  return text.length;
}

/** Reads a template up to the cursor, and hands the binding, block or interpolation there to the script scan. */
function scanMarkup(text: string, from: number, cursor: number): Scan | undefined {
  let at = from;
  const endOf = (close: string): number => (text.includes(close, at) ? text.indexOf(close, at) : text.length);
  const inCode = (start: number, frames: Frame[]): Scan | undefined => scanScript(text, { from: start, cursor, jsx: false, frames });

  while (at < cursor) {
    LANDMARK.lastIndex = at;
    const landmark = LANDMARK.exec(text);
    if (!landmark || LANDMARK.lastIndex > cursor) return undefined;
    at = LANDMARK.lastIndex;
    const [opening, tag] = landmark;
    if (!tag) {
      const close = opening === "<!--" ? "-->" : opening === "{{" ? "}}" : opening.endsWith("(") ? ")" : ";";
      const end = opening[0] === "@" ? endOfCode(text, at, close) : endOf(close);
      if (cursor <= end) return close === "-->" ? undefined : inCode(at, close === ")" ? [closer(" {}"), closer(")")] : [closer(close)]);
      at = end;
      continue;
    }
    for (;;) {
      ATTRIBUTE.lastIndex = at;
      const [whole, name, quote] = ATTRIBUTE.exec(text) ?? [];
      if (!whole || !name) break;
      at += whole.length;
      if (at > cursor) return undefined;
      if (quote !== '"' && quote !== "'") continue;
      const end = endOf(quote);
      if (cursor <= end) {
        const key = name.replace(/^bind(on)?-|[[\]()*]/g, "");
        const framesWith = (close: string): Frame[] => [
          closer(VOID.test(tag) ? ">" : `></${tag}>`),
          { ...openFrame("tag", close, tag, landmark.index + 1), key },
        ];
        const hole = text.lastIndexOf("{{", cursor - 2);
        if (hole >= at && text.lastIndexOf("}}", cursor - 2) < hole) return inCode(hole + 2, [...framesWith(quote), closer("}}")]);
        return HOLDS_CODE.test(name) ? inCode(at, framesWith(quote)) : { start: at, quote, frames: framesWith("") };
      }
      at = end + 1;
    }
  }
  return undefined;
}

/** Where the template that holds an offset starts. */
function templateAround(text: string, offset: number, file: string): number | undefined {
  if (isTemplate(file)) return 0;
  const inline = [...text.matchAll(/\btemplate\s*:\s*(?:\/\*[^*]*\*\/\s*)?(["'`])((?:\\[^]|(?!\1)[^\\])*)/dg)];
  return inline.map(({ indices }) => indices![2]!).find(([start, end]) => start <= offset && offset <= end)?.[0];
}

export const scan: Language["scan"] = (text, cursor, file) => {
  const start = templateAround(text, cursor, file);
  return start === undefined ? scanScript(text, { from: 0, cursor, jsx: false }) : scanMarkup(text, start, cursor);
};

export const regionAt: Language["regionAt"] = (text, offset, file) => {
  const start = templateAround(text, offset, file);
  const before = text.slice(start, offset);
  if (start === undefined) return "script";
  const isInCode = before.lastIndexOf("{{") > before.lastIndexOf("}}") || /@[\w ]+\([^{]*$|@let\s[^;]*$/.test(before);
  return isInCode ? "interpolation" : "markup";
};
