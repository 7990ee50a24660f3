import { InputError, startOf } from "../../base/place.ts";
import { type Entry, literal, type Value } from "../../eval/value.ts";
import { childrenOf, type MarkdownNode, MarkdownText } from "./markdown-text.ts";
import { entryOf, type Group, groupOfTable, valueOfGroups } from "./matrix.ts";
import { BLANK, type Cell, type Row, type Table, type Word } from "./table.ts";
import { yesOrNo } from "./yes-no.ts";

const TOKEN_HEADER = /^[\s>]*(?:.*\|)?[\s*_`]*(?:token|permission|scope|key)s?[\s*_`]*(?:\||$)/im;

const codeSpansIn = (node: MarkdownNode): MarkdownNode[] => (node.name === "InlineCode" ? [node] : childrenOf(node).flatMap(codeSpansIn));

/** A cell's code spans or, when it has none, what stands between its commas. */
function wordsIn(cell: MarkdownNode, page: MarkdownText): Word[] {
  if (BLANK.test(page.source(cell))) return [];
  const spans = codeSpansIn(cell);
  if (spans.length) return spans.map((span) => ({ text: page.shown(span), at: page.place(page.code(span)) }));
  const source = page.source(cell);
  let offset = 0;
  return page
    .shown(cell)
    .split(/[,;\n]/)
    .flatMap((part) => {
      const text = part.trim();
      const index = source.indexOf(text, offset);
      if (index >= 0) offset = index + text.length;
      return text ? [{ text, at: page.place(index < 0 ? cell : { from: cell.from + index, to: cell.from + offset }) }] : [];
    });
}

/** The parser leaves empty cells out. */
function cellsOf(row: MarkdownNode): (MarkdownNode | undefined)[] {
  const cells: (MarkdownNode | undefined)[] = [];
  let column = 0;
  childrenOf(row).forEach((child, index) => {
    if (child.name === "TableCell") cells[column] = child;
    else if (index > 0) column++;
  });
  return cells;
}

function tableOf(table: MarkdownNode, page: MarkdownText): Table {
  const cellOf = (cell: MarkdownNode): Cell => ({
    text: yesOrNo(page.source(cell)) === undefined ? page.shown(cell).trim() : page.source(cell),
    at: page.place(cell),
    isBlank: BLANK.test(page.source(cell)),
    words: () => wordsIn(cell, page),
  });
  const rowOf = (row: MarkdownNode): Row => ({ at: page.place(row), cells: Array.from(cellsOf(row), (cell) => cell && cellOf(cell)) });
  // A row that holds one bold phrase is a heading, and a line without a | is the text after the table.
  const isText = (row: MarkdownNode): boolean => {
    const [only, other] = row.getChildren("TableCell");
    return !!only && !other && !codeSpansIn(only).length && (only.firstChild?.name === "StrongEmphasis" || !row.getChild("TableDelimiter"));
  };
  const rows = table.getChildren("TableRow").filter((row) => !isText(row));
  return { header: rowOf(table.getChild("TableHeader")!), rows: rows.map(rowOf), overflow: "Write \\| for a | in a cell." };
}

/** Every table of a page. */
export function tablesInMarkdown(file: string, text: string): Table[] {
  const page = new MarkdownText(file, text);
  const within = (node: MarkdownNode): Table[] =>
    node.name === "Table" ? [tableOf(node, page)] : node.name === "Paragraph" ? [] : childrenOf(node).flatMap(within);
  return within(page.root);
}

function entryOfItem(item: MarkdownNode, page: MarkdownText): Entry | undefined {
  const paragraph = item.firstChild?.nextSibling;
  const [span] = paragraph && /^(Paragraph|Task)$/.test(paragraph.name) ? codeSpansIn(paragraph) : [];
  if (!paragraph || !span || !/^(\[[ x]\]\s+)?[*_[]*$/i.test(page.source({ from: paragraph.from, to: span.from }))) return undefined;
  const token = page.shown(span);
  if (!/^[^\s()<>{}="']+$/.test(token)) return undefined;
  const text = page
    .shown(paragraph, span.to)
    .replace(/^\s*(?:[:=]|[-–—]+)?/, "")
    .trim();
  const description = text ? literal(text, page.place({ from: span.to, to: paragraph.to })) : undefined;
  return entryOf({ text: token, at: page.place(page.code(span)) }, { description });
}

/** Text that was meant as a catalog's rows must not be skipped as prose. */
function refuseBrokenTable(paragraph: MarkdownNode, followsTable: boolean, page: MarkdownText): void {
  const source = page.source(paragraph);
  if (followsTable && /^\|.*[^\s|]/m.test(source)) {
    throw new InputError("A blank line cuts these rows off from their table. Remove it.", page.place(paragraph));
  }
  if (source.split("\n").some((line) => line.includes("|") && /\bdescription/i.test(line) && TOKEN_HEADER.test(line))) {
    throw new InputError(
      "This is not a table. Its header needs a blank line above, and below a row of | --- | with as many columns.",
      page.place(paragraph),
    );
  }
}

/** Reads a page's catalog, and the roles of its matrices. Throws an InputError at a fault. */
export function valueOfMarkdown(file: string, text: string, separator = ":"): Value {
  const page = new MarkdownText(file, text);
  const groups: Group[] = [];
  const read = (parent: MarkdownNode, items: Entry[] | undefined): void => {
    let followsTable = false;
    for (const node of childrenOf(parent)) {
      const table = node.name === "Table" ? groupOfTable(tableOf(node, page), separator) : undefined;
      const entry = node.name === "ListItem" ? entryOfItem(node, page) : undefined;
      if (table) groups.push(table);
      else if (entry) items!.push(entry);
      else if (/^(Paragraph|SetextHeading)/.test(node.name)) refuseBrokenTable(node, followsTable, page);
      if (node.name.endsWith("List") && !items) read(node, groups[groups.push({ entries: [] }) - 1]!.entries);
      else if (/^(\w+List|ListItem|Blockquote)$/.test(node.name)) read(node, items);
      followsTable = !!table || (followsTable && node.name === "Paragraph" && /^[\s|]*$/.test(page.source(node)));
    }
  };
  read(page.root, undefined);

  // Beside a real catalog, a list in which nothing holds the separator is prose about `code`, and such a table is about other keys.
  const isSure = ({ entries, title }: Group): boolean =>
    title === "token" ||
    entries.some(({ key }) => key.includes(separator)) ||
    (title === "permission" && entries.every(({ key }) => !/\s/.test(key)));
  const isLikely = groups.some(isSure) ? isSure : groups.some(({ title }) => title) ? ({ title }: Group) => !!title : () => true;
  const likely = groups.filter(isLikely);
  if (!likely.some(({ entries }) => entries.length) && !groups.some(isSure)) {
    throw new InputError(
      "This file has no table with Token and Description columns or with a Token column and one for each role (Permission, Scope or Key will do for Token), and no list item that starts with a token in backticks.",
      startOf(file),
    );
  }
  return valueOfGroups(likely, file, text.length);
}
