import { parser, Table, TaskList } from "@lezer/markdown";
import { Lines } from "../../files/lines.ts";
import { LIMITS, overLimit } from "../../base/limits.ts";
import { once } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";

export type MarkdownNode = ReturnType<typeof parser.parse>["topNode"];

// Looking for hard breaks takes quadratic time in a run of blanks.
const gfm = once(() => parser.configure([Table, TaskList, { remove: ["HardBreak"] }]));

const ENTITIES = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0", ndash: "–", mdash: "—", vert: "|" }),
);
const UNSEEN = /^(\w+Mark|TaskMarker|LinkTitle|LinkLabel|Comment|Image)$/;

export function childrenOf(node: MarkdownNode): MarkdownNode[] {
  const children: MarkdownNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

function characterOf(entity: string): string {
  const code = entity.startsWith("&#") ? Number(entity.slice(2, -1).replace(/^x/i, "0x")) : NaN;
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(entity.slice(1, -1)) ?? entity);
}

/** A parsed Markdown file. Its nodes count offsets in a copy without blanks or CRs at the line ends, which the parser trips over. */
export class MarkdownText {
  readonly root: MarkdownNode;
  private readonly file: string;
  private readonly text: string;
  private readonly lines: Lines;
  private readonly savedStarts = [0];

  constructor(file: string, saved: string) {
    this.file = file;
    this.text = saved
      .split(/\r\n?|\n/)
      .map((line) => line.trimEnd())
      .join("\n");
    this.lines = new Lines(this.text);
    for (const end of saved.matchAll(/\r\n?|\n/g)) this.savedStarts.push(end.index + end[0].length);
    this.refuseSlowMarkup();
    this.root = gfm().parse(this.text).topNode;
  }

  place({ from, to }: { from: number; to: number }): Place {
    const saved = (offset: number): number => {
      const { line, column } = this.lines.position(offset);
      return this.savedStarts[line - 1]! + column - 1;
    };
    return { file: this.file, start: saved(from), end: saved(to) };
  }

  source({ from, to }: { from: number; to: number }): string {
    return this.text.slice(from, to);
  }

  /** What a code span holds. */
  code(span: MarkdownNode): { from: number; to: number } {
    const inside = { from: span.firstChild!.to, to: span.lastChild!.from };
    const text = this.source(inside);
    const from = inside.from + text.length - text.trimStart().length;
    return { from, to: from + text.trim().length };
  }

  /** What a reader sees of a node, from an offset on. Only `<br>` starts a new line. */
  shown(node: MarkdownNode, from = node.from): string {
    if (UNSEEN.test(node.name) || (node.name === "URL" && node.parent?.name === "Link")) return "";
    if (node.name === "Escape") return this.source(node).slice(1);
    if (node.name === "Entity") return characterOf(this.source(node));
    if (node.name === "HTMLTag" && /^<br\s*\/?>$/i.test(this.source(node))) return "\n";
    if (node.name === "InlineCode") return this.source(this.code(node)).replaceAll("\\|", "|").replace(/\n\s*/g, " ");
    // `[id]` alone is no link, although the parser cannot know that.
    if (node.name === "Link" && !node.getChild("URL") && !node.getChild("LinkLabel")) return this.source(node);
    const between = (start: number, end: number): string => this.source({ from: Math.max(start, from), to: end }).replace(/\n\s*/g, " ");
    let [text, offset] = ["", node.from];
    for (const child of childrenOf(node)) {
      text += between(offset, child.from) + (child.to > from ? this.shown(child, from) : "");
      offset = child.to;
    }
    return text + between(offset, node.to);
  }

  /** The parser's time is quadratic in the depth of lists and quotes, and in the marks of one cell or paragraph. */
  private refuseSlowMarkup(): void {
    const deep = new RegExp(
      String.raw`^(?:[ \t]*(?:>|[-+*][ \t]|\d{1,9}[.)][ \t])){${LIMITS.dataNesting + 1}}|^[ \t]{${LIMITS.dataNesting * 4}}`,
      "m",
    ).exec(this.text);
    if (deep) throw overLimit("dataNesting", "levels of nesting", this.place({ from: deep.index, to: deep.index }));
    let marks = 0;
    for (const { 0: mark, index } of this.text.matchAll(/\n(?=\n|[ \t]*(?:[-+*#]|\d+[.)]) |.*\|)|[[\]*_`<]/gm)) {
      if (mark === "\n") marks = 0;
      else if (++marks > LIMITS.markdownMarks)
        throw overLimit("markdownMarks", "formatting marks in one paragraph", this.place({ from: index, to: index }));
    }
  }
}
