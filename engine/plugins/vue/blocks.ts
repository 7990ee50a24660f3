import type * as vue from "@vue/compiler-dom";
import { LIMITS, overLimit } from "../../base/limits.ts";
import { once } from "../../base/memo.ts";
import { InputError } from "../../base/place.ts";
import type { Range } from "../../syntax/builders.ts";
import { loadParser } from "../../syntax/parsers.ts";

export type { vue };

export const PARSER = "@vue/compiler-dom";

export const compiler = once(() => loadParser<typeof vue>(PARSER));

export const rangeOf = ({ loc }: { loc: vue.SourceLocation }): Range => ({ start: loc.start.offset, end: loc.end.offset });

export const isElement = (node: vue.TemplateChildNode): node is vue.ElementNode => node.type === compiler().NodeTypes.ELEMENT;

export const isDirective = (prop: vue.AttributeNode | vue.DirectiveNode): prop is vue.DirectiveNode =>
  prop.type === compiler().NodeTypes.DIRECTIVE;

export const plainAttribute = (element: vue.ElementNode, ...names: string[]): vue.AttributeNode | undefined =>
  element.props.find((prop): prop is vue.AttributeNode => !isDirective(prop) && names.includes(prop.name));

export const directiveOf = (element: vue.ElementNode, ...names: string[]): vue.DirectiveNode | undefined =>
  element.props.find((prop): prop is vue.DirectiveNode => isDirective(prop) && names.includes(prop.name));

/** The name after `v-bind:`, `@` or `#`, unless it is computed. */
export function argumentName({ arg }: vue.DirectiveNode): string | undefined {
  return arg && "isStatic" in arg && arg.isStatic ? arg.content : undefined;
}

/** Vue's parser takes quadratic time in the number of open tags, so they are counted first. */
function refuseDeepNesting(file: string, text: string): void {
  const { isVoidTag } = compiler().parserOptions;
  let depth = 0;
  for (const match of text.matchAll(/<(script|style)\b[^]*?(?:<\/\1|$)|<!--[^]*?(?:-->|$)|<\/|\/>|<([a-z][\w-]*)/gi)) {
    if (match[0] === "</" || match[0] === "/>") depth = Math.max(0, depth - 1);
    else if (match[2] && !isVoidTag!(match[2]) && ++depth > LIMITS.codeNesting) {
      const place = { file, start: match.index, end: match.index + match[0].length };
      throw overLimit("codeNesting", "levels of nesting", place);
    }
  }
}

/** The top-level nodes of a single-file component, or of a template alone. Throws an InputError when its markup does not parse. */
export function parseBlocks(file: string, text: string, parseMode: "sfc" | "html" = "sfc"): vue.TemplateChildNode[] {
  refuseDeepNesting(file, text);
  const { parse, ErrorCodes } = compiler();
  const acceptedByVue2: unknown[] = [ErrorCodes.DUPLICATE_ATTRIBUTE, ErrorCodes.X_INVALID_END_TAG];
  const onError = ({ code, message, loc }: vue.CompilerError): void => {
    if (acceptedByVue2.includes(code)) return;
    // The production build, which NODE_ENV selects, has a link in place of each message.
    const cause = message.startsWith("http") ? compiler().errorMessages[code as vue.ErrorCodes] : message;
    const start = Math.min(loc?.start.offset ?? 0, text.length);
    throw new InputError(`This file does not parse: ${cause.replace(/\.$/, "")}.`, { file, start, end: Math.min(start + 1, text.length) });
  };
  return parse(text, { parseMode, comments: true, onError, onWarn: () => {} }).children;
}
