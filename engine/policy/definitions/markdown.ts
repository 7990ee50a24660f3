import { InputError, type Place, startOf } from "../../base/place.ts";
import { type Entry, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { childrenOf, type MarkdownNode, MarkdownText } from "./markdown-text.ts";
import { yesOrNo } from "./yes-no.ts";

const COLUMNS = ["token", "description", "aliases", "deprecated"] as const;
const TITLES = new Map(Object.entries({ descriptions: "description", alias: "aliases" }));
/** What the column of tokens may be called, the surest first. */
const TOKEN_TITLES = ["token", "permission", "scope", "key"];
const BLANK = /^([-–—]*|n\/a|none)$/i;
const TOKEN_HEADER = /^[\s>]*(?:.*\|)?[\s*_`]*(?:token|permission|scope|key)s?[\s*_`]*(?:\||$)/im;

type Column = (typeof COLUMNS)[number];
type Word = { text: string; at: Place };

function entryOf({ text, at }: Word, fields: Partial<Record<Column, Value>>): Entry {
  const entries = Object.entries(fields).flatMap(([key, value]) => (value ? [{ key, at: value.at, value: () => value }] : []));
  const value = objectOf(entries, at);
  return { key: text, at, value: () => value };
}

const codeSpansIn = (node: MarkdownNode): MarkdownNode[] => (node.name === "InlineCode" ? [node] : childrenOf(node).flatMap(codeSpansIn));

/** A cell's code spans or, when it has none, what stands between its commas. */
function wordsIn(cell: MarkdownNode | undefined, page: MarkdownText): Word[] {
  if (!cell || BLANK.test(page.source(cell))) return [];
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

function deprecationIn(cell: MarkdownNode | undefined, page: MarkdownText): Value | undefined {
  if (!cell || BLANK.test(page.source(cell))) return undefined;
  const flag = yesOrNo(page.source(cell)) ?? yesOrNo(page.shown(cell));
  return flag === false ? undefined : literal(flag ?? page.shown(cell).trim(), page.place(cell));
}

/** Of several columns that could hold the tokens, as Permission and Key, the one whose cells look like them. */
function tokenColumn(titles: string[], table: MarkdownNode, separator: string, page: MarkdownText): number | undefined {
  const columns = TOKEN_TITLES.map((title) => titles.indexOf(title)).filter((column) => column >= 0);
  if (columns.length < 2 || titles.includes("token")) return columns[0];
  const rows = table.getChildren("TableRow").map(cellsOf);
  const has = (mark: string) => (column: number) => rows.some((cells) => cells[column] && page.source(cells[column]).includes(mark));
  return columns.find(has(separator)) ?? columns.find(has("`")) ?? columns[0];
}

/** A table or a list of tokens, with the title of a table's column of them. */
interface Group {
  entries: Entry[];
  title?: string;
}

/** Undefined when the table is about something else. */
function groupOfTable(table: MarkdownNode, separator: string, page: MarkdownText): Group | undefined {
  const header = table.getChild("TableHeader")!;
  const titles = Array.from(cellsOf(header), (cell) => (cell ? page.shown(cell).trim().toLowerCase() : "")).map(
    (title) => TITLES.get(title) ?? TOKEN_TITLES.find((known) => title === `${known}s`) ?? title,
  );
  const own = tokenColumn(titles, table, separator, page);
  if (own === undefined || !titles.includes("description")) return undefined;
  const title = titles[own];
  titles[own] = "token";
  const twice = COLUMNS.find((column) => titles.indexOf(column) !== titles.lastIndexOf(column));
  if (twice) throw new InputError(`This table has two "${twice}" columns.`, page.place(header));

  const entries = table.getChildren("TableRow").flatMap((row) => {
    const cells = cellsOf(row);
    const [token, description, aliases, deprecated] = COLUMNS.map((column) => cells[titles.indexOf(column)]);
    if (cells.length > titles.length)
      throw new InputError("This row has more cells than its table has columns. Write \\| for a | in a cell.", page.place(row));
    const tokens = wordsIn(token, page);
    const text = description ? page.shown(description).trim() : "";
    // A row that holds one bold phrase is a heading, and a line without a | is the text after the table.
    const only = cells.filter(Boolean).length === 1 ? cells.find(Boolean)! : undefined;
    if (only && !codeSpansIn(only).length && (only.firstChild?.name === "StrongEmphasis" || !row.getChild("TableDelimiter"))) return [];
    if (!tokens.length && description && !BLANK.test(text))
      throw new InputError("This row has a description but no token.", page.place(row));
    const others = wordsIn(aliases, page).map((alias) => literal(alias.text, alias.at));
    const fields = {
      description: text ? literal(text, page.place(description!)) : undefined,
      aliases: others.length ? list(others, page.place(aliases!)) : undefined,
      deprecated: deprecationIn(deprecated, page),
    };
    return tokens.map((word) => entryOf(word, fields));
  });
  return { entries, title };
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

/** Reads a Markdown catalog as `{ tokens: { token: { description, aliases, deprecated } } }`. Throws an InputError at a fault. */
export function valueOfMarkdown(file: string, text: string, separator = ":"): Value {
  const page = new MarkdownText(file, text);
  const groups: Group[] = [];
  const read = (parent: MarkdownNode, items: Entry[] | undefined): void => {
    let followsTable = false;
    for (const node of childrenOf(parent)) {
      const table = node.name === "Table" ? groupOfTable(node, separator, page) : undefined;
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
  const entries = groups.filter(isLikely).flatMap((group) => group.entries);
  if (!entries.length && !groups.some(isSure)) {
    throw new InputError(
      "This file has no table with Token and Description columns (Permission, Scope or Key will do for Token), and no list item that starts with a token in backticks.",
      startOf(file),
    );
  }
  const tokens = objectOf(entries, startOf(file));
  return objectOf([{ key: "tokens", at: tokens.at, value: () => tokens }], tokens.at);
}
