import { append, isNew, remember } from "../../base/memo.ts";
import { InputError, type Place, startOf } from "../../base/place.ts";
import { type Entry, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { type Cell, isRoleTitle, type Row, type Table, titlesOf, tokenColumn, tokenTitleOf, type Word } from "./table.ts";
import { yesOrNo } from "./yes-no.ts";

const COLUMNS = ["token", "description", "aliases", "deprecated"] as const;
const SYNONYMS = new Map(Object.entries({ descriptions: "description", alias: "aliases" }));

/** Columns that people add beside the roles. */
const ABOUT_ROW =
  /^(#|no\.?|nr\.?|id|row|(display )?name|title|label|notes?|comments?|remarks?|details?|category|group|area|module|section|feature|page|resource|action|type|status|since|version|(created|updated|modified)( (at|on|by))?|total|count)$/;

/** The tokens of one table or list. `title` is that of a table's column of them. */
export interface Group {
  entries: Entry[];
  title?: string;
  /** For a matrix: each role's column, with what it says of each token. */
  roles?: { name: Word; says: Entry[] }[];
  isDescribed?: boolean;
}

export function entryOf({ text, at }: Word, fields: Record<string, Value | undefined>): Entry {
  const entries = Object.entries(fields).flatMap(([key, value]) => (value ? [{ key, at: value.at, value: () => value }] : []));
  const value = objectOf(entries, at);
  return { key: text, at, value: () => value };
}

function deprecationIn(cell: Cell | undefined): Value | undefined {
  const flag = !cell || cell.isBlank ? false : yesOrNo(cell.text);
  return flag === false ? undefined : literal(flag ?? cell!.text, cell!.at);
}

/** Any column is a role's, unless its title or its prose shows that it describes the row. */
function roleColumns(titles: string[], rows: Row[]): number[] {
  const textsIn = (column: number): string[] => rows.flatMap(({ cells }) => cells[column]?.text || []);
  const isMarked = (column: number): boolean => textsIn(column).some((text) => yesOrNo(text) !== undefined);
  const others = titles.flatMap((title, column) =>
    (COLUMNS as readonly string[]).includes(title) || tokenTitleOf(title) || isRoleTitle(title) || (!title && !column) ? [] : column,
  );
  const isAllMarks = (column: number): boolean => textsIn(column).every((text) => yesOrNo(text) !== undefined);
  const isNumbered = (column: number): boolean => /^(#|no\.?|nr\.?|id|row|version|total|count)$/.test(titles[column]!);
  const named = others.filter(
    (column) => !ABOUT_ROW.test(titles[column]!) || (isMarked(column) && isAllMarks(column) && !isNumbered(column)),
  );
  const first = named.find(isMarked) ?? 0;
  const isProse = (column: number): boolean =>
    !isMarked(column) && textsIn(column).some((text) => column < first || text.split(/\s+/).length > 3 || !titles[column]);
  return named.filter((column) => !isProse(column) && (titles[column] || isMarked(column)));
}

/** Undefined when the table is about something else. With `isMeant`, a column of tokens is enough. */
export function groupOfTable(table: Table, separator: string, isMeant = false): Group | undefined {
  const { header, rows } = table;
  const titles = titlesOf(header).map((title) => SYNONYMS.get(title) ?? title);
  const own = tokenColumn(table, separator);
  if (own === undefined) return undefined;
  const title = tokenTitleOf(titles[own]!);
  titles[own] = "token";
  const columns = roleColumns(titles, rows);
  const isDescribed = titles.includes("description");
  const isMatrix = columns.some((column) => rows.some(({ cells }) => yesOrNo(cells[column]?.text ?? "")));
  if (!isDescribed && !isMatrix && !isMeant) return undefined;
  const mayRepeat = titles.some(isRoleTitle);
  const seen = new Set<string>();
  const twice = COLUMNS.find((column) => titles.indexOf(column) !== titles.lastIndexOf(column));
  if (twice) throw new InputError(`This table has two "${twice}" columns.`, header.at);

  const roles = columns.map((column) => ({ column, name: header.cells[column] ?? { text: "", at: header.at }, says: [] as Entry[] }));
  const entries = rows.flatMap(({ at, cells }) => {
    const [token, description, aliases, deprecated] = COLUMNS.map((column) => cells[titles.indexOf(column)]);
    if (cells.length > titles.length) throw new InputError(`This row has more cells than its table has columns. ${table.overflow}`, at);
    const [tokens, text] = [token?.words() ?? [], description?.text ?? ""];
    if (!tokens.length && description && !description.isBlank) throw new InputError("This row has a description but no token.", at);
    if (!tokens.length && columns.some((column) => yesOrNo(cells[column]?.text ?? "")))
      throw new InputError("This row has a mark for a role, but no token.", at);
    for (const { column, says } of roles) {
      const mark = literal(cells[column]?.text ?? "", cells[column]?.at ?? at);
      says.push(...tokens.map((word) => ({ key: word.text, at: word.at, value: () => mark })));
    }
    const others = (aliases?.words() ?? []).map((alias) => literal(alias.text, alias.at));
    const fields = {
      description: text ? literal(text, description!.at) : undefined,
      aliases: others.length ? list(others, aliases!.at) : undefined,
      deprecated: deprecationIn(deprecated),
    };
    // A row such as `ui:*` is a grant, and no token.
    const listed = tokens.filter((word) => !isMatrix || !word.text.split(separator).includes("*"));
    return listed.filter((word) => !mayRepeat || isNew(seen, word.text)).map((word) => entryOf(word, fields));
  });
  return { entries, title, roles, isDescribed };
}

function rolesOf(groups: Group[], whole: Place): Value {
  const [names, says] = [new Map<string, Word>(), new Map<string, Entry[]>()];
  for (const { roles = [] } of groups) {
    for (const [index, role] of roles.entries()) {
      const { text, at } = role.name;
      if (!text) throw new InputError("A column of marks has no title. Name its role.", at);
      if (roles.findIndex(({ name }) => name.text === text) < index) throw new InputError(`This table has two "${text}" columns.`, at);
      remember(names, text, () => role.name);
      for (const entry of role.says) append(says, text, entry);
    }
  }
  const entries = [...names.values()].map(({ text, at }) => ({ key: text, at, value: () => objectOf(says.get(text) ?? [], whole) }));
  return objectOf(entries, whole);
}

/** `{ tokens: { token: { description, aliases, deprecated } }, roles: { role: { token: mark } } }`. */
export function valueOfGroups(groups: Group[], file: string, length: number): Value {
  // Beside a table that describes the tokens, a matrix only grants them.
  const hasDescriptions = groups.some(({ isDescribed }) => isDescribed);
  const listed = new Set(groups.flatMap(({ entries, roles }) => (roles ? [] : entries.map(({ key }) => key))));
  const entries = groups.flatMap((group) =>
    !group.roles || group.isDescribed ? group.entries : group.entries.filter(({ key }) => !hasDescriptions && !listed.has(key)),
  );
  const [at, whole] = [startOf(file), { file, start: 0, end: length }];
  const tokens = objectOf(entries, whole);
  const isMarked = ({ roles = [] }: Group): boolean =>
    roles.some(({ says }) => says.some(({ value }) => yesOrNo(String((value() as { value?: string }).value))));
  const matrices = groups.filter((group) => isMarked(group) || (groups.length === 1 && group.roles?.length));
  const names = new Set(matrices.flatMap(({ roles }) => roles!.map(({ name }) => name.text)));
  const alike = groups.filter((group) => matrices.includes(group) || group.roles?.some(({ name }) => names.has(name.text)));
  const parts: Entry[] = [{ key: "tokens", at, value: () => tokens }];
  return objectOf(matrices.length ? [...parts, { key: "roles", at, value: () => rolesOf(alike, whole) }] : parts, at);
}
