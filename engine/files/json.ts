import { createScanner, getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { LIMITS, overLimit } from "../base/limits.ts";
import { InputError, type Place, startOf } from "../base/place.ts";
import type { Files } from "./files.ts";
import { pastedMark } from "./pasted.ts";

export type { Node as JsonNode };

/** A string's place is inside its quotes. */
export function jsonPlace(file: string, node: Node): Place {
  const quotes = node.type === "string" ? 1 : 0;
  return { file, start: node.offset + quotes, end: node.offset + node.length - quotes };
}

/** The parser recurses, so depth is measured first. */
function refuseDeepNesting(file: string, text: string): void {
  const scanner = createScanner(text, true);
  let depth = 0;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const start = scanner.getTokenOffset();
    if ("]}".includes(text[start]!)) depth = Math.max(0, depth - 1);
    else if ("[{".includes(text[start]!) && ++depth > LIMITS.dataNesting) {
      throw overLimit("dataNesting", "levels of nesting", { file, start, end: start + 1 });
    }
  }
}

/** Parses JSON with comments and trailing commas. Throws an InputError at the first fault. */
export function parseJson(file: string, text: string): Node {
  refuseDeepNesting(file, text);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [fault] = errors;
  if (fault) {
    const cause =
      pastedMark(text, fault.offset) ??
      printParseErrorCode(fault.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
    throw new InputError(`Invalid JSON: ${cause}.`, { file, start: fault.offset, end: Math.min(text.length, fault.offset + fault.length) });
  }
  if (!root) throw new InputError("This file is empty.", startOf(file));
  return root;
}

/** For the files of other tools, such as package.json: a broken one is theirs to report. */
export function readLooseJson<T>(files: Files, file: string): Partial<T> | undefined {
  if (files.kind(file) !== "file") return undefined;
  try {
    const root = parseJson(file, files.text(file));
    return root.type === "object" ? (getNodeValue(root) as Partial<T>) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
