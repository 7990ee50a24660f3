import type { AST } from "svelte/compiler";
import { once } from "../../base/memo.ts";
import { InputError } from "../../base/place.ts";
import type { Range } from "../../syntax/builders.ts";
import { loadParser } from "../../syntax/parsers.ts";

export type { AST };

export const PARSER = "svelte/compiler";

const compiler = once(() => loadParser<{ parse(text: string, options: { modern: true; loose: boolean }): AST.Root }>(PARSER));

/** The content of a `<script>` or `<style>`. */
export interface Block extends Range {
  tag: string;
  attributes: string;
}

/** A tag that stands after other text on its line is in a string, as in `{@html "<style>"}`. */
const BLOCK =
  /<!--[^]*?(?:-->|$)|(?<=(?:^|[>\n}])[ \t]{0,200})<(script|style)((?:\s(?:[^>"']|"[^"]*"|'[^']*')*)?)(?<!\/)>([^]*?)(<\/\1\s*>|$)/g;

export const blocksIn = (text: string): Block[] =>
  [...text.matchAll(BLOCK)].flatMap(({ index, 1: tag, 2: attributes, 3: content }) => {
    if (!tag) return [];
    const start = index + tag.length + attributes!.length + 2;
    return { tag, attributes: attributes!, start, end: start + content!.length };
  });

export const dialectOfBlock = ({ attributes }: Block): "ts" | "js" =>
  /\b(lang|type)=["']?(text\/)?(ts|typescript)\b/.test(attributes) ? "ts" : "js";

/**
 * The markup of a component. Its scripts and styles are blanked first: oxc reads the scripts faster, and styles may be in a language
 * that only a preprocessor knows. Throws an InputError when it does not parse.
 */
export function parseMarkup(file: string, text: string, blocks: Block[], loose: boolean): AST.Root {
  const markup = blocks.map(({ start, end }, index) => text.slice(blocks[index - 1]?.end ?? 0, start) + " ".repeat(end - start)).join("");
  try {
    // Svelte 4 has other spellings of TypeScript, which must keep their length.
    const typed = markup.replace(/\blang=(["'])typescript\1/g, 'lang="ts"        ');
    return compiler().parse(typed + text.slice(markup.length), { modern: true, loose });
  } catch (error) {
    const { name, message, position } = error as Error & { position?: [number, number] };
    if (name !== "CompileError") throw error;
    const [start, end] = (position ?? [0, 0]).map((offset) => Math.min(offset, text.length));
    const cause = message.split("\n")[0]!.replace(/\.$/, "");
    throw new InputError(`This file does not parse: ${cause}.`, { file, start: start!, end: end! });
  }
}
