import { extensionOf } from "../files/paths.ts";
import type { Node } from "./ast.ts";
import type { Syntax } from "./parse.ts";
import type { SyntaxPlugin } from "./plugin.ts";
import type { ImportEntry } from "./summary.ts";
import type { Scan } from "./script-scan.ts";

/** A template language, which is lowered to JSX. */
export interface Language {
  /** One of `TEMPLATE_EXTENSIONS` in files/paths.ts. */
  extension: string;
  /** Gives one program whose offsets are the file's own. Throws an InputError when the text does not parse. */
  parse(file: string, text: string): Syntax;
  /** What the file may import, without lowering it. It may list too much. */
  imports(file: string, text: string): ImportEntry[];
  /** Reads half-typed text up to a cursor that is in a string. */
  scan(text: string, cursor: number): Scan | undefined;
  regionAt(text: string, offset: number): "script" | "markup" | "interpolation";
  /** The expression that a member stands for by the language's own rules, such as a method for `this.name`. */
  writtenMember?(member: Node): Node | undefined;
}

/** Undefined for a script or a data file. */
export function languageOf(file: string, plugins: readonly SyntaxPlugin[]): Language | undefined {
  const extension = extensionOf(file);
  return plugins.find(({ language }) => language?.extension === extension)?.language;
}

/** The language that each lowered program was written in. */
export const loweredFrom = new WeakMap<Node, Language>();
