import type { Place } from "../../base/place.ts";

export interface Word {
  text: string;
  at: Place;
}

/** Its text has no blanks around it. */
export interface Cell extends Word {
  /** It holds only a dash, "n/a" or the like. */
  isBlank: boolean;
  /** The names that it lists. */
  words(): Word[];
}

export interface Row {
  at: Place;
  /** A row may be shorter or longer than the header. */
  cells: (Cell | undefined)[];
}

/** A table of a Markdown page, or a CSV file. */
export interface Table {
  header: Row;
  rows: Row[];
  /** What to do about a row with too many cells. */
  overflow: string;
}

export const BLANK = /^([-–—]*|n\/a|none)$/i;

/** A column's title as we compare it: `Permission_Key` is `permission key`. */
export const titleOf = (text: string | undefined): string =>
  (text ?? "")
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .trim();

export const titlesOf = ({ cells }: Row): string[] => Array.from(cells, (cell) => titleOf(cell?.text));

/** What the column of tokens may be called, the surest first. */
const TOKEN_TITLES = ["token", "permission", "scope", "key"];

/** `permission` for Permissions, Permission key or permission_name. Undefined for a title of anything else. */
export const tokenTitleOf = (title: string): string | undefined =>
  TOKEN_TITLES.find((known) => title.startsWith(known) && /^(s| (key|name|code|slug|id))?$/.test(title.slice(known.length)));

export const isRoleTitle = (title: string): boolean => /^roles?( (key|name|code|slug|id))?$/.test(title);

/** Of several columns that could hold the tokens, as Permission and Key, the one whose cells look like them. */
export function tokenColumn({ header, rows }: Table, separator: string): number | undefined {
  const titles = titlesOf(header);
  const columns = TOKEN_TITLES.flatMap((known) => titles.flatMap((title, column) => (tokenTitleOf(title) === known ? column : [])));
  if (columns.length < 2 || titles[columns[0]!] === "token") return columns[0];
  const has = (test: (text: string) => boolean) => (column: number) => rows.some(({ cells }) => cells[column] && test(cells[column].text));
  const isName = (column: number): boolean => has((text) => /\D/.test(text))(column) && !has((text) => /\s/.test(text))(column);
  return columns.find(has((text) => text.includes(separator))) ?? columns.find(isName) ?? columns[0];
}
