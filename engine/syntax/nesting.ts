import type { ParserOptions } from "oxc-parser";
import { LIMITS, overLimit } from "../base/limits.ts";
import type { Place } from "../base/place.ts";
import { refuseBeyondHeap } from "./heap.ts";
import { BRACKET, mayFloodWithErrors, ROOM, stackAtWorst } from "./overflow.ts";
import { failureOfParser } from "./trial.ts";

const MAY_NEST =
  /[([{<!~?=.+\-*/%&|^>:`]|\b(?:if|else|for|while|do|with|new|typeof|void|delete|await|yield|in|instanceof|as|satisfies|keyof|extends)\b/g;
const SKIPPED = String.raw`//.*|/\*[^]*?(?:\*/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const PIECES = new RegExp(
  String.raw`${SKIPPED}|</|/>|=>|[)\]},;]|\n(?=[ \t]*(?:const|let|var|export|import|function|class|if|case|return|for|while)\b)|${MAY_NEST.source}`,
  "g",
);
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*(`|\$\{|$)/y;

/** An operator costs the parser less stack than a bracket, and real code has long chains of them. */
const OPERATOR_COST = 0.2;

/** Throws when a text is past a limit. The native parser would kill the process over it, so this runs first. */
export function refuseUnparsable(file: string, text: string, lang: ParserOptions["lang"]): void {
  const at = (start: number): Place => ({ file, start, end: start + 1 });
  const stack = text.length > LIMITS.codeNesting ? stackAtWorst(text) : 0;
  const deep = stack > LIMITS.codeNesting * BRACKET ? estimatedAt(text) : undefined;
  // An estimate cannot be sure without a parser, so the few texts that could overflow it are also tried.
  const failure = deep === undefined && (stack > ROOM || mayFloodWithErrors(text)) ? failureOfParser(text, lang) : undefined;
  if (failure === "memory") throw overLimit("parserMemory", "megabytes for the parser", at(0));
  if (failure || deep !== undefined) throw overLimit("codeNesting", "levels of nesting", at(deep ?? 0));
  refuseBeyondHeap(file, text);
}

/** Counts open brackets and tags, plus the operators since the last comma or statement. */
function estimatedAt(text: string): number | undefined {
  const open: { floor: number; tags: number; inTemplate: boolean }[] = [];
  let [depth, floor, tags] = [0, 0, 0];
  let beforeTag: number | undefined;
  PIECES.lastIndex = 0;
  for (let match = PIECES.exec(text); match; match = PIECES.exec(text)) {
    const [piece] = match;
    let entersTemplate = piece === "`";
    if (piece === "(" || piece === "[" || piece === "{") {
      open.push({ floor, tags, inTemplate: false });
      [floor, tags] = [depth + tags + 1, 0];
      depth = floor;
    } else if (piece === ")" || piece === "]" || piece === "}") {
      const outer = open.pop();
      if (outer) [depth, floor, tags] = [floor - outer.tags - 1, outer.floor, outer.tags];
      // `a()()()` nests in the tree although its brackets close.
      if (piece !== "}") depth += OPERATOR_COST;
      entersTemplate = outer?.inTemplate ?? false;
    } else if (piece === "</" || piece === "/>") [depth, tags] = [floor, Math.max(0, tags - 1)];
    else if (piece === "<" && /[\w>]/.test(text[match.index + 1] ?? "")) [tags, beforeTag] = [tags + 1, depth];
    else if (piece === ";" || piece[0] === "\n") {
      if (!/^;\s*else\b/.test(text.slice(match.index, match.index + 40))) [depth, tags] = [floor, 0];
    } else if (piece === ",") depth = floor;
    else if (piece === ">" && text[match.index + 1] === ",") tags = Math.max(0, tags - 1);
    // What stands in a tag, such as the `=` of an attribute, does not nest around its children.
    else if (piece === ">" && tags && beforeTag !== undefined) [depth, beforeTag] = [Math.min(depth, beforeTag), undefined];
    else if (piece === "=>" || piece === "?") depth += OPERATOR_COST * 2;
    else if (!/^(["']|\/[/*])/.test(piece)) depth += OPERATOR_COST;

    if (entersTemplate) {
      TEMPLATE_TEXT.lastIndex = PIECES.lastIndex;
      const end = TEMPLATE_TEXT.exec(text)?.[1];
      PIECES.lastIndex = end ? TEMPLATE_TEXT.lastIndex : text.length;
      if (end === "${") {
        open.push({ floor, tags, inTemplate: true });
        [floor, tags] = [depth + tags + 1, 0];
        depth = floor;
      }
    }
    if (depth + tags > LIMITS.codeNesting) return match.index;
  }
  return undefined;
}
