import { didYouMean } from "../../base/nearest.ts";
import { InputError, startOf } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { type Entry, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { basename, isMarkdown } from "../../files/paths.ts";
import type { Source } from "../config/types.ts";
import { tableInCsv } from "./csv.ts";
import { tablesInMarkdown } from "./markdown.ts";
import { type Cell, isRoleTitle, type Row, type Table, titleOf, titlesOf, tokenColumn, tokenTitleOf } from "./table.ts";

/** How databases export a missing value. */
const NULL = /^(null|\\N|\(null\))$/i;

type Fields = Pick<Source, "token" | "role" | "description">;

function tablesWith(file: string, text: string, isHeader: (titles: string[]) => boolean): Table[] {
  if (isMarkdown(file)) return tablesInMarkdown(file, text).filter(({ header }) => isHeader(titlesOf(header)));
  const table = tableInCsv(file, text, isHeader);
  return table ? [table] : [];
}

/** For a table with a column of roles and one of tokens: their titles. */
export function fieldsOfRows(file: string, text: string, separator: string): Fields | undefined {
  const [table] = tablesWith(file, text, (titles) => titles.some(isRoleTitle) && titles.some(tokenTitleOf));
  if (!table) return undefined;
  const titles = titlesOf(table.header);
  const ofRoles = titles.flatMap((title, column) => (isRoleTitle(title) ? column : []));
  const columns = [ofRoles.find((column) => !titles[column]!.endsWith(" id")) ?? ofRoles[0]!, tokenColumn(table, separator)!];
  const [role, token] = columns.map((column) => table.header.cells[column]!.text);
  return { role, token };
}

/** A cell that lists several tokens is a list. A comma may be part of one grant, as in `printer:print,query`. */
function namesIn(cell: Cell, separator: string | undefined): Value {
  const words = cell.words();
  const isList = /^[[{]/.test(cell.text) || words.length < 2 || !separator || words.every(({ text }) => text.includes(separator));
  if (!isList && cell.text.includes(separator)) return literal(cell.text, cell.at);
  const names = words.map(({ text, at }) => literal(text, at));
  return names.length === 1 ? names[0]! : list(names, cell.at);
}

function rowOf({ at, cells }: Row, table: Table, { token, role }: Fields, separator: string): Value[] {
  const titles = titlesOf(table.header);
  const [tokens, roles] = [token, role].map((field) => (field === undefined ? -1 : titles.indexOf(titleOf(field)))) as [number, number];
  const isNote = titles.length > 1 && cells.length === 1 && /\s/.test(cells[0]!.text) && (tokens !== 0 || roles > 0);
  if (isNote) return [];
  if (cells.length > titles.length) throw new InputError(`This row has more cells than its table has columns. ${table.overflow}`, at);
  // A spreadsheet saves merged cells as one full cell and empty ones beneath it.
  if (roles >= 0 && roles < tokens && !cells[roles] && cells[tokens])
    throw new InputError(`This row has no ${quote(role!)}. Fill it in, or write NULL if no role holds the token.`, at);
  const valueAt = (column: number): Value => {
    const cell = cells[column] && !NULL.test(cells[column].text) ? cells[column] : undefined;
    if (column !== tokens && column !== roles) return literal(cell?.text ?? "", cell?.at ?? at);
    if (!cell) return list([], at);
    return column === tokens || /^[[{]/.test(cell.text)
      ? namesIn(cell, column === tokens ? separator : undefined)
      : literal(cell.text, cell.at);
  };
  const entries = Array.from(table.header.cells, (title, column): Entry[] =>
    title ? [{ key: title.text, at: title.at, value: () => valueAt(column) }] : [],
  ).flat();
  const get = (key: string): Value | undefined => (titles.includes(titleOf(key)) ? valueAt(titles.indexOf(titleOf(key))) : undefined);
  return [{ ...objectOf(entries, at), get }];
}

/** The rows of the tables that have the fields which a source names. A field's name is matched in any case. */
export function valueOfRows(source: Source, text: string, separator = ":"): Value {
  const { file, place } = source;
  const fields = [source.role, source.token].flatMap((field) => field ?? []);
  const tables = tablesWith(file, text, (titles) => fields.every((field) => titles.includes(titleOf(field))));
  if (!tables.length) {
    const [near] = tablesWith(file, text, (titles) => titles.length > 1);
    const titles = near?.header.cells.flatMap((cell) => cell?.text ?? []) ?? [];
    const missing = fields.find((field) => !titles.map(titleOf).includes(titleOf(field))) ?? fields[0]!;
    const hint = didYouMean(missing, titles) || (titles.length ? ` Its columns are ${titles.map(quote).join(", ")}.` : "");
    throw new InputError(`${quote(basename(file))} has no column ${quote(missing)}.${hint}`, place);
  }
  for (const { header } of tables) {
    const twice = fields.find((field) => titlesOf(header).filter((title) => title === titleOf(field)).length > 1);
    if (twice) throw new InputError(`This table has two ${quote(twice)} columns.`, header.at);
  }
  return list(
    tables.flatMap((table) => table.rows.flatMap((row) => rowOf(row, table, source, separator))),
    startOf(file),
  );
}
