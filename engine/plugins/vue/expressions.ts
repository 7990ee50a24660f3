import { InputError } from "../../base/place.ts";
import type { ast, Node } from "../../syntax/ast.ts";
import { parseScript } from "../../syntax/parse.ts";
import { identifier, make, type Range } from "../../syntax/builders.ts";
import { childrenOf } from "../../syntax/children.ts";

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', "#34": '"', apos: "'", "#39": "'" }));
const LITERAL_WORDS = new Set(["true", "false", "null", "this"]);

/** The code that an attribute's text stands for, and the way back from an offset in it. */
function decoded(raw: string): { code: string; rawOffset: (offset: number) => number } {
  const shifts: { after: number; by: number }[] = [];
  const code = raw.replace(/&(#?\w+);/g, (entity, name: string, index: number) => {
    const before = shifts.at(-1)?.by ?? 0;
    if (ENTITIES.has(name)) shifts.push({ after: index - before, by: before + entity.length - 1 });
    return ENTITIES.get(name) ?? entity;
  });
  const rawOffset = (offset: number): number => {
    let [low, high] = [0, shifts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (shifts[middle]!.after < offset) low = middle + 1;
      else high = middle;
    }
    return offset + (shifts[low - 1]?.by ?? 0);
  };
  return { code, rawOffset };
}

/** Parses the pieces of code in a template, giving nodes whose offsets are the file's own. Throws an InputError at a fault. */
export class Expressions {
  readonly text: string;
  readonly comments: ast.Comment[] = [];
  private readonly file: string;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
  }

  value(range: Range): Node {
    const source = this.text.slice(range.start, range.end);
    if (/^[a-z_$][\w$]*$/i.test(source) && !LITERAL_WORDS.has(source)) return identifier(source, range);
    const [statement, extra] = this.parse("(", range, "\n)");
    if (statement?.type !== "ExpressionStatement" || extra) throw this.fault("This is not one expression.", range);
    return statement.expression;
  }

  /** What stands before `in` in a `v-for`, or in a `v-slot`. */
  parameters(range: Range): Node[] {
    const [statement] = this.parse("(", range, "\n) => 0");
    const arrow = statement?.type === "ExpressionStatement" ? statement.expression : undefined;
    if (arrow?.type !== "ArrowFunctionExpression") throw this.fault("This is not a list of names.", range);
    return arrow.params;
  }

  /** An event handler is an expression, or else statements. */
  handler(range: Range): Node {
    try {
      return this.value(range);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [wrapper] = this.parse("function handler() {", range, "\n}");
      return make("BlockStatement", range, { body: (wrapper as ast.Function).body!.body });
    }
  }

  fault(message: string, range: Range): InputError {
    return new InputError(message, { file: this.file, ...range });
  }

  private parse(before: string, range: Range, after: string): Node[] {
    const { code, rawOffset } = decoded(this.text.slice(range.start, range.end));
    const inFile = (offset: number): number => range.start + rawOffset(Math.max(0, Math.min(code.length, offset - before.length)));
    const move = (node: Range): void => {
      node.start = inFile(node.start);
      node.end = inFile(node.end);
      for (const [child] of childrenOf(node as Node)) move(child);
    };
    try {
      const { program, comments } = parseScript(this.file, before + code + after, "ts");
      [program, ...comments].forEach(move);
      this.comments.push(...comments);
      return program.body;
    } catch (error) {
      throw error instanceof InputError
        ? this.fault(error.message, { start: inFile(error.place.start), end: inFile(error.place.end) })
        : error;
    }
  }
}
