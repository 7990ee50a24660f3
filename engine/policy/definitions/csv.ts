import Papa from "papaparse";
import { InputError, type Place, startOf } from "../../base/place.ts";
import type { Value } from "../../eval/value.ts";
import { groupOfTable, valueOfGroups } from "./matrix.ts";
import { BLANK, type Cell, type Row, type Table, titlesOf, tokenColumn, tokenTitleOf, type Word } from "./table.ts";
import { yesOrNo } from "./yes-no.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** A header is looked for among this many rows. */
const MAX_TITLE_ROWS = 50;

/** What a database's shell prints around its rows, and a comment. */
const DECORATION = /^\s*(?:[-+=|: ]*[-=]{3}[-+=|: ]*|\(\d+ rows?\)|\d+ rows? in set.*|(?:#|\/\/|--)\s.*)\s*$/;

/** The names in a cell such as `a, b`, `{a,b}` or `["a", "b"]`. */
function wordsIn({ text, at }: Word, saved: string): Word[] {
  const written = saved.slice(at.start, at.end);
  let offset = 0;
  return [...(BLANK.test(text) ? "" : text.replace(/^[[{](.*)[\]}]$/s, "$1")).matchAll(/[^,;|\n]+/g)].flatMap(([part]) => {
    const name = part.trim().replace(/^(["'`])(.*)\1$/, "$2");
    const index = written.indexOf(name, offset);
    if (index >= 0) offset = index + name.length;
    return name ? { text: name, at: index < 0 ? at : { ...at, start: at.start + index, end: at.start + offset } } : [];
  });
}

/** The parser tells where each row ends, and its cells are measured from there. */
function cellsOf(values: string[], row: Place, text: string, delimiter: string): (Cell | undefined)[] {
  let offset = row.start;
  const cells = values.map((value): Cell | undefined => {
    const isQuoted = text[offset] === '"';
    const start = offset + +isQuoted;
    const end = start + value.length + (isQuoted ? value.split('"').length - 1 : 0);
    offset = text.indexOf(delimiter, end) + 1;
    const inner = /^\s*(?:=?"([^"]*)"\s*$)?/.exec(isQuoted ? "" : value)!;
    const shown = (inner[1] ?? value)
      .replaceAll(" \n", "\n")
      .replace(/[\u200b\ufeff]/g, "")
      .trim();
    const lead = Math.max(0, text.slice(start, end).indexOf(shown));
    const at = { file: row.file, start: start + lead, end: text.startsWith(shown, start + lead) ? start + lead + shown.length : end };
    return shown ? { text: shown, at, isBlank: BLANK.test(shown), words: () => wordsIn({ text: shown, at }, text) } : undefined;
  });
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

function rowsOf(file: string, text: string, delimiter: string, preview = 0): Row[] {
  const rows: Row[] = [];
  let start = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    preview,
    step({ data, errors: [error], meta: { cursor } }) {
      const at = { file, start, end: start + text.slice(start, cursor).split("\n", 1)[0]!.trimEnd().length };
      if (error && !preview) throw new InputError('A quote in this row is not closed. Within a cell, write "" for a quote.', at);
      const cells = cellsOf(data, at, text, delimiter);
      if (cells.length && !DECORATION.test(text.slice(at.start, at.end))) rows.push({ at, cells });
      start = cursor;
    },
  });
  return rows;
}

/** The table beneath the first row that `isHeader` takes, with whichever delimiter gives that row most columns. */
export function tableInCsv(file: string, saved: string, isHeader: (titles: string[]) => boolean): Table | undefined {
  // Each line end keeps its length, so that offsets hold.
  const text = saved.replace(/\r\n?/g, (end) => (end.length > 1 ? " \n" : "\n"));
  const stated = /^"?sep=(.)"? ?$/im.exec(text.slice(0, 12))?.[1];
  const [best] = (stated ? [stated] : DELIMITERS)
    .flatMap((delimiter) => {
      const headers = rowsOf(file, text, delimiter, MAX_TITLE_ROWS).filter((row) => isHeader(titlesOf(row)));
      // A title such as "Permissions" stands alone in its row.
      const header = headers.find(({ cells }) => cells.filter(Boolean).length > 1) ?? headers.at(-1);
      return header ? { delimiter, header } : [];
    })
    .sort((a, b) => b.header.cells.filter(Boolean).length - a.header.cells.filter(Boolean).length);
  if (!best) return undefined;
  const { delimiter, header } = best;
  const isRepeat = (row: Row): boolean => `${titlesOf(row)}` === `${titlesOf(header)}`;
  const rows = rowsOf(file, text, delimiter).filter((row) => row.at.start > header.at.start && !isRepeat(row));
  return { header, rows, overflow: `Put a cell that holds ${delimiter === "\t" ? "a tab" : `"${delimiter}"`} in quotes.` };
}

/** Leaves out headings and notes: rows of one cell that is not written as the tokens are. */
function withoutText(table: Table, separator: string): Table {
  const column = tokenColumn(table, separator)!;
  const tokens = table.rows.flatMap(({ cells }) => (cells.filter(Boolean).length > 1 && cells[column]?.words()) || []);
  const [haveSeparator, haveNoSpace] = [tokens.some(({ text }) => text.includes(separator)), tokens.every(({ text }) => !/\s/.test(text))];
  const isText = ({ cells }: Row): boolean => {
    const words = cells[column]?.words() ?? [];
    if (cells.filter(Boolean).length > 1 || !tokens.length) return false;
    if (!words.length) return !yesOrNo(cells.find(Boolean)!.text);
    return words.some(({ text }) => (haveSeparator && !text.includes(separator)) || (haveNoSpace && /\s/.test(text)));
  };
  return { ...table, rows: table.rows.filter((row) => !isText(row)) };
}

/** Reads a table with a row for each token, as a catalog and as a matrix of roles. Throws an InputError at a fault. */
export function valueOfCsv(file: string, text: string, separator = ":"): Value {
  const table = tableInCsv(file, text, (titles) => titles.some(tokenTitleOf));
  if (!table) {
    throw new InputError(
      'This file has no header with a column called Token, Permission, Scope or Key. Rename the column of tokens, or name it, as in { "from": "…", "token": "code" }.',
      startOf(file),
    );
  }
  return valueOfGroups([groupOfTable(withoutText(table, separator), separator, true)!], file, text.length);
}
