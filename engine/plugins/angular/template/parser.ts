import type * as ng from "@angular-eslint/bundled-angular-compiler";
import { once } from "../../../base/memo.ts";
import { InputError } from "../../../base/place.ts";
import type { ast } from "../../../syntax/ast.ts";
import type { Range } from "../../../syntax/builders.ts";
import { loadParser } from "../../../syntax/parsers.ts";

export type { ng };

export const PARSER = "@angular-eslint/bundled-angular-compiler";

export const compiler = once(() => loadParser<typeof ng>(PARSER));

export const rangeOf = ({ start, end }: ng.ParseSourceSpan): Range => ({ start: start.offset, end: end.offset });

/** Before version 17, `@` and `}` were plain text. */
const BLOCK = /@(if|for|switch|defer)\s*[({]|@let\s+[\w$]+\s*=/;

function refuse([error]: ng.ParseError[], file: string, { start, end }: Range): void {
  if (!error) return;
  const cause = error.msg.replace(
    /^Parser Error: | (at column \d+|at the end of the expression|in) .*|\.? (It may happen|For more|If you meant).*|\.$/gs,
    "",
  );
  const at = Math.max(start, Math.min(end, error.span.start.offset));
  throw new InputError(`This file does not parse: ${cause.replace(/\.$/, "")}.`, {
    file,
    start: at,
    end: Math.max(at, Math.min(end, error.span.end.offset)),
  });
}

/** Parses a stretch of a file as a template. Its offsets are the file's own. */
export function parseTemplate(file: string, text: string, range: Range): { nodes: ng.TmplAstNode[]; comments: ast.Comment[] } {
  const hasBlocks = BLOCK.test(text.slice(range.start, range.end));
  const { nodes, errors, commentNodes } = compiler().parseTemplate(text, file, {
    range: { startPos: range.start, endPos: range.end, startLine: 0, startCol: 0 },
    preserveWhitespaces: true,
    preserveLineEndings: true,
    leadingTriviaChars: [],
    collectCommentNodes: true,
    enableBlockSyntax: hasBlocks,
    enableLetSyntax: hasBlocks,
    enableI18nLegacyMessageIdFormat: false,
  });
  refuse(errors?.filter(({ level }) => level === compiler().ParseErrorLevel.ERROR) ?? [], file, range);
  return { nodes, comments: (commentNodes ?? []).map(({ value, sourceSpan }) => ({ type: "Block", value, ...rangeOf(sourceSpan) })) };
}

/** Parses a stretch of a file as the expression of a binding, or as an event's handler. */
export function parseBinding(file: string, text: string, range: Range, isHandler: boolean): ng.AST {
  const { Lexer, Parser, ParseLocation, ParseSourceFile, ParseSourceSpan } = compiler();
  const at = (offset: number): ng.ParseLocation => new ParseLocation(new ParseSourceFile(text, file), offset, 0, 0);
  const span = new ParseSourceSpan(at(range.start), at(range.end));
  const parsed = new Parser(new Lexer())[isHandler ? "parseAction" : "parseBinding"](text.slice(range.start, range.end), span, range.start);
  refuse(parsed.errors, file, range);
  return parsed;
}
