import { isTemplate } from "../../files/paths.ts";
import type { Language } from "../../syntax/language.ts";
import { type Frame, openFrame, type Scan, scanScript } from "../../syntax/script-scan.ts";
import { blocksIn } from "./source.ts";

const LANDMARK = /<!--|\{|<([A-Za-z][^\s/<>{]*)/g;
const ATTRIBUTE = /[\s/]*(?:([^\s"'<>=/{}]+)(?:\s*=\s*(["'{]|[^\s"'<>{]*))?|(?=\{))/y;
const KEYWORD = /\s*(?::else\s+if|[#:/@]\w+)?/y;
/** What matters in code for finding its end. A block's next part or end can be no code, so it ends a brace that was left open. */
const IN_CODE =
  /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|`(?:\\[^]|[^`\\])*`|\/\*[^]*?\*\/|(?<=\s)\/\/.*|\{[#:@]|\{\/\w|\n\s*<\/?[A-Za-z]|[{}]/g;

/** Where a cursor stands. `from` is where the code or the attribute's text starts. */
interface Spot {
  region: "script" | "markup" | "interpolation";
  from?: number;
  frames?: Frame[];
  quote?: string;
}

function endOfCode(text: string, from: number): number {
  IN_CODE.lastIndex = from;
  for (let depth = 1, found; (found = IN_CODE.exec(text));) {
    if (/^(\{.|\n)/.test(found[0])) return found.index;
    if (found[0] === "{") depth++;
    else if (found[0] === "}" && !--depth) return found.index;
  }
  return text.length;
}

/** Reads a component up to the cursor, whatever is wrong with it. */
function spotAt(text: string, cursor: number): Spot {
  const blocks = blocksIn(text).filter(({ start }) => start <= cursor);
  const last = blocks.at(-1);
  if (last && cursor <= last.end) return last.tag === "script" ? { region: "script", from: last.start } : { region: "interpolation" };
  let at = last?.end ?? 0;
  const match = (pattern: RegExp): RegExpExecArray | null => Object.assign(pattern, { lastIndex: at }).exec(text);
  /** `at` is just within a brace. */
  const inCode = (frames: Frame[] = []): Spot | undefined => {
    const from = at + match(KEYWORD)![0].length;
    at = endOfCode(text, from);
    if (cursor <= at) return { region: "interpolation", from, frames: [...frames, openFrame("group", "}")] };
    if (text[at] === "}") at++;
    return undefined;
  };
  const inQuotes = (quote: string, frames: Frame[]): Spot | undefined => {
    const from = at;
    while (at < cursor && text[at] !== quote) {
      const spot = text[at++] === "{" ? inCode(at === from + 1 ? frames : []) : undefined;
      if (spot) return spot;
    }
    return at++ >= cursor ? { region: "interpolation", from, frames, quote } : undefined;
  };

  while (at < cursor) {
    const landmark = match(LANDMARK);
    if (!landmark || landmark.index + landmark[0].length > cursor) break;
    at = landmark.index + landmark[0].length;
    const tag = landmark[1];
    if (landmark[0] === "<!--") at = text.includes("-->", at) ? text.indexOf("-->", at) : text.length;
    let spot = landmark[0] === "{" ? inCode() : undefined;
    for (let found; tag && !spot && at < cursor && (found = match(ATTRIBUTE));) {
      const [whole, key, opener] = found;
      at += whole.length + (key ? 0 : 1);
      if (at > cursor) return { region: "interpolation" };
      const frames = key ? [{ ...openFrame("tag", "/>", tag, landmark.index + 1), key }] : [];
      spot = !key || opener === "{" ? inCode(frames) : opener === '"' || opener === "'" ? inQuotes(opener, frames) : undefined;
    }
    if (spot) return spot;
  }
  return { region: "markup" };
}

export function scanSvelte(text: string, cursor: number, file: string): Scan | undefined {
  const { from, frames, quote } = isTemplate(file) ? spotAt(text, cursor) : ({ from: 0 } as Spot);
  if (from === undefined || from > cursor) return undefined;
  return quote ? { start: from, quote, frames: frames! } : scanScript(text, { from, cursor, jsx: false, frames });
}

export const regionAt: Language["regionAt"] = (text, offset, file) => (isTemplate(file) ? spotAt(text, offset).region : "script");
