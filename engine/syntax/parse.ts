import { type ParseResult, type ParserOptions, parseSync, rawTransferSupported } from "oxc-parser";
import { NOT_UTF8 } from "../files/encoding.ts";
import { extensionOf } from "../files/paths.ts";
import { InputError } from "../base/place.ts";
import type { ast } from "./ast.ts";
import { restoreEnums } from "./compiled-enums.ts";
import { refuseUnparsable } from "./nesting.ts";
import { loweredFrom } from "./language.ts";
import type { Languages } from "./languages.ts";

export interface Syntax {
  program: ast.Program;
  comments: ast.Comment[];
}

export function dialectOf(file: string): ParserOptions["lang"] {
  if (/\.d\.[cm]?ts$/i.test(file)) return "dts";
  const extension = extensionOf(file);
  return extension === ".tsx" ? "tsx" : extension.endsWith("ts") ? "ts" : "jsx";
}

/** The shared buffer keeps the memory that its largest file took. */
const MAX_SHARED_TEXT = 300_000;
let sharesBuffer = rawTransferSupported();

/** Most of a parse is moving the tree to JavaScript. A shared buffer does that faster than JSON, but Electron has none. */
function parseQuickly(file: string, text: string, options: ParserOptions): ParseResult {
  try {
    if (sharesBuffer && text.length <= MAX_SHARED_TEXT) return parseSync(file, text, { ...options, rawTransfer: true });
  } catch {
    // It needs gigabytes of address space, and for a long chain of operators much stack. JSON needs neither.
    sharesBuffer = false;
  }
  return parseSync(file, text, options);
}

/** Throws an InputError when the text does not parse. */
export function parseScript(file: string, text: string, lang = dialectOf(file)): Syntax {
  refuseUnparsable(file, text, lang);
  const sourceType = /\.c[jt]s$/i.test(file) ? "commonjs" : "unambiguous";
  const result = parseQuickly(file, text, { lang, sourceType, preserveParens: false });
  const fault = result.errors.find((error) => error.severity === "Error");
  if (!fault) return result;
  const { start = 0, end = 0 } = fault.labels[0] ?? {};
  const place = { file, start: Math.min(start, text.length), end: Math.min(end, text.length) };
  // Bytes that are not UTF-8 were decoded to the replacement character, which the parser takes for a binary file.
  if (/binary/.test(fault.message)) throw new InputError(NOT_UTF8, place);
  throw new InputError(`This file does not parse: ${fault.message.replace(/\.$/, "")}.`, place);
}

/** Parses any supported file into one ESTree program whose offsets are the file's own. */
export function parseFile(
  file: string,
  text: string,
  languages: Languages,
  neighbours = languages.neighboursOf(file),
  isHalfTyped = false,
): Syntax {
  const language = languages.of(file, text);
  const syntax = language ? ((isHalfTyped && language.parseHalfTyped) || language.parse)(file, text, neighbours) : parseScript(file, text);
  if (language) loweredFrom.set(syntax.program, language);
  else if (extensionOf(file).endsWith("js")) restoreEnums(syntax.program);
  return syntax;
}
