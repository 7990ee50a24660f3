import { isYaml } from "../../files/paths.ts";
import { type CursorContext, cursorContext } from "./cursor.ts";
import type { Languages } from "../../syntax/languages.ts";

/** Typing these inside a string can neither end it nor change what stands around it. */
const PLAIN = /^[\w:.]*$/;

/** Gives `cursorContext` for one keystroke after another. While only the string changes, the code before it is not read again. */
export class Typing {
  private last: { file: string; before: string; after: string; offset: number; context: CursorContext } | undefined;

  private readonly languages: Languages;

  constructor(languages: Languages) {
    this.languages = languages;
  }

  contextAt(file: string, text: string, offset: number): CursorContext | undefined {
    const { last } = this;
    if (last?.file === file && offset >= last.before.length && PLAIN.test(text.slice(last.before.length, offset))) {
      const isSameAround = text.slice(0, last.before.length) === last.before && text.slice(offset) === last.after;
      if (isSameAround) return { ...last.context, end: last.context.end + offset - last.offset };
    }
    const context = cursorContext(file, text, offset, this.languages);
    // In YAML, a colon turns a bare value into a key.
    const lasts = context && !isYaml(file) && PLAIN.test(text.slice(context.start, offset));
    this.last = lasts ? { file, before: text.slice(0, context.start), after: text.slice(offset), offset, context } : undefined;
    return context;
  }
}
