import { isTemplate, isYaml } from "../../files/paths.ts";
import { type Frame, type Scan, scanScript } from "../../syntax/script-scan.ts";
import { yamlContext } from "./yaml-scan.ts";
import type { Languages } from "../../syntax/languages.ts";

/** The nearest thing around a string that can give it a meaning. */
export type Holder =
  | {
      kind: "call";
      /** Dotted, without `?.` or type arguments. A call on the way reads `useAccess().hasAccess`. */
      name: string;
      offset: number;
      argument: number;
      /** The earlier arguments that are plain strings, by position. */
      earlier: (string | undefined)[];
    }
  | { kind: "attribute"; name: string; offset: number; attribute: string }
  | { kind: "comparison"; name: string; offset: number };

/** A string that the cursor is in. */
export interface CursorContext {
  /** The contents that a completion replaces. */
  start: number;
  end: number;
  /** The quote that is still to be typed, if any. */
  missingQuote: string;
  holder: Holder | undefined;
  /** The property names and list positions that lead from the holder, or from the outermost literal, to the string. */
  path: (string | number)[];
  /** The string is a property's name, not a value. */
  isKey: boolean;
  /** What would close each bracket and tag that is open here, innermost first. */
  closers: string[];
}

/** Text with these in it is more likely the code after an open string than the rest of a token. */
const CODE = /[()[\]{},;<>=&|?"'`]/;
const WORD = /[^\s()[\]{},;<>=&|?"'`]*/y;

/**
 * Finds the string at `offset` and what it is given to. A parser is no use here, since half-typed code is the normal case:
 * this reads brackets, strings and tags up to the cursor, and nothing after the cursor's line.
 */
export function cursorContext(file: string, text: string, offset: number, languages: Languages): CursorContext | undefined {
  if (isYaml(file)) return yamlContext(text, offset);
  const language = languages.of(file, text);
  if (!language && isTemplate(file)) return undefined;
  const scan = language
    ? language.scan(text, offset, file)
    : scanScript(text, { from: 0, cursor: offset, jsx: !/\.([cm]?ts|jsonc?)$/.test(file) });
  return scan && { ...contents(text, offset, scan), ...surroundings(scan), closers: scan.frames.map(closerOf).reverse() };
}

const closerOf = ({ kind, name, close }: Frame): string => (kind === "children" ? `</${name}>` : close || "/>");

function contents(text: string, offset: number, { start, quote }: Scan): Pick<CursorContext, "start" | "end" | "missingQuote"> {
  let close = offset;
  while (close < text.length && text[close] !== "\n" && text[close] !== "\r" && !CODE.test(text[close]!)) close++;
  if (text[close] === quote) return { start, end: close, missingQuote: "" };
  WORD.lastIndex = offset;
  const end = offset + (WORD.exec(text)?.[0].length ?? 0);
  const lineEnd = text.indexOf("\n", end);
  const laterQuotes = text.slice(end, lineEnd < 0 ? text.length : lineEnd).split(quote).length - 1;
  return { start, end, missingQuote: laterQuotes % 2 ? "" : quote };
}

function surroundings({ frames, operand }: Scan): Pick<CursorContext, "holder" | "path" | "isKey"> {
  if (operand) return { holder: operand.name ? { kind: "comparison", ...operand } : undefined, path: [], isKey: false };
  const path: (string | number)[] = [];
  const innermost = frames.at(-1);
  const isKey = innermost?.kind === "object" && innermost.key === undefined;
  for (let at = frames.length - 1; at >= 0; at--) {
    const frame: Frame = frames[at]!;
    if (frame.inFunction) break;
    if (frame.kind === "list") path.push(frame.index);
    else if (frame.kind === "object") {
      if (frame.key !== undefined) path.push(frame.key);
    } else if (frame.kind !== "group") return { holder: holderOf(frame), path: path.reverse(), isKey };
  }
  return { holder: undefined, path: path.reverse(), isKey };
}

function holderOf({ kind, name, offset, index, key, strings }: Frame): Holder | undefined {
  if (kind === "call") return { kind, name, offset, argument: index, earlier: strings ?? [] };
  if (kind === "tag" && key !== undefined) return { kind: "attribute", name, offset, attribute: key };
  return undefined;
}
