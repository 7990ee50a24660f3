import { openFrame, type Scan, scanScript } from "../../syntax/script-scan.ts";
import type { Language } from "../../syntax/language.ts";

const LANDMARK = /<!--|\{\{|<([A-Za-z][^\s/<>]*)/g;
const ATTRIBUTE = /[\s/]*([^\s"'<>=/]+)(?:\s*=\s*(["']|[^\s"'<>]*))?/y;
const HOLDS_CODE = /^(v-|[:@#.])/;

/** Reads a Vue file up to the cursor, and hands the script, binding or interpolation there to the script scan. */
export function scanMarkup(text: string, cursor: number): Scan | undefined {
  let at = 0;
  const endOf = (close: string): number => {
    const found = text.indexOf(close, at);
    return found < 0 ? text.length : found;
  };

  while (at < cursor) {
    LANDMARK.lastIndex = at;
    const landmark = LANDMARK.exec(text);
    if (!landmark || LANDMARK.lastIndex > cursor) return undefined;
    at = LANDMARK.lastIndex;
    const tag = landmark[1];
    if (!tag) {
      const end = endOf(landmark[0] === "{{" ? "}}" : "-->");
      if (landmark[0] === "{{" && cursor <= end) return scanScript(text, { from: at, cursor, jsx: false });
      at = end;
      continue;
    }

    let language = "";
    for (;;) {
      ATTRIBUTE.lastIndex = at;
      const [whole, name, quote] = ATTRIBUTE.exec(text) ?? [];
      if (!whole || !name) break;
      at += whole.length;
      if (at > cursor) return undefined;
      if (quote !== '"' && quote !== "'") continue;
      const end = endOf(quote);
      if (cursor <= end) {
        // A closer keeps the script scan from reading this frame as an open JSX tag.
        const frames = [{ ...openFrame("tag", quote, tag, landmark.index + 1), key: attributeName(name) }];
        return HOLDS_CODE.test(name) ? scanScript(text, { from: at, cursor, jsx: false, frames }) : { start: at, quote, frames };
      }
      if (name === "lang") language = text.slice(at, end);
      at = end + 1;
    }

    if (tag === "script" || tag === "style") {
      const from = endOf(">") + 1;
      at = endOf(`</${tag}`);
      if (tag === "script" && cursor <= at) return scanScript(text, { from, cursor, jsx: language !== "ts" });
    }
  }
  return undefined;
}

/** `:token.prop` and `v-bind:token` are `token`; `v-permission:any.hide` is `v-permission`. */
function attributeName(written: string): string {
  return written.replace(/^(v-bind:|[:.])/, "").replace(/[.:].*/, "");
}

export const regionAt: Language["regionAt"] = (text, offset) => {
  const isOpen = (open: string, close: string): boolean =>
    text.slice(0, offset).lastIndexOf(open) > text.slice(0, offset).lastIndexOf(close);
  return isOpen("<script", "</script") ? "script" : isOpen("{{", "}}") ? "interpolation" : "markup";
};
