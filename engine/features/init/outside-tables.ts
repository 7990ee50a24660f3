import { startOf } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { isCsv, isMarkdown, relativePath } from "../../files/paths.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import { tableInCsv } from "../../policy/definitions/csv.ts";
import { readCatalog, type SourceContext } from "../../policy/definitions/read-catalog.ts";
import { readRoles } from "../../policy/definitions/read-roles.ts";
import { contentOf } from "../../policy/definitions/source.ts";
import { fieldsOfRows } from "../../policy/definitions/table-rows.ts";
import type { RoleEntry, TokenEntry } from "../../policy/definitions/types.ts";
import type { Value } from "../../eval/value.ts";
import type { Reading } from "../../syntax/modules.ts";
import { attempt, type ReadOptions } from "./declarations.ts";
import { couldBeToken, separatorOf } from "./words.ts";

/** One way to read a file as a catalog, and as roles if it has any. */
export interface OutsideTable {
  file: string;
  catalog: string | WrittenSource;
  tokens: TokenEntry[];
  roles?: { source: string | WrittenSource; entries: RoleEntry[] };
}

const MAX_SIZE = 500_000;
const MAX_COLUMNS = 12;
const NAMES_TOKENS = /\|[\s*_`]*(token|permission|scope|key)/i;

function readAs<T>(
  kind: "catalog" | "roles",
  read: (value: Value, context: SourceContext) => T[],
  [file, options, separator]: [string, ReadOptions, string],
  reading: Reading,
): T[] | undefined {
  return attempt(() => {
    const { value, source } = contentOf({ ...options, file, selector: [], place: startOf(file) }, kind, new Evaluator(reading), separator);
    return read(value, { source, separator, files: reading.files, problems: [], step: () => undefined });
  });
}

/** For a CSV file whose columns have other names than the usual ones: each that may hold the tokens, with one that may hold roles. */
function columnsOf(file: string, text: string): ReadOptions[] {
  const { header } = attempt(() => tableInCsv(file, text, (titles) => titles.length > 0)) ?? {};
  const titles = header?.cells.slice(0, MAX_COLUMNS).flatMap((cell) => cell?.text ?? []) ?? [];
  const role = titles.find((title) => /role|group|profile/i.test(title) && !/id$/i.test(title));
  const description = titles.find((title) => /^(description|label|title|display.?name)$/i.test(title));
  return titles.flatMap((token) => (token === role || token === description ? [] : { token, role, description }));
}

/** The tables of tokens among some files. */
export function tablesIn(files: string[], root: string, reading: Reading): OutsideTable[] {
  return files.flatMap((file) => {
    const text = isCsv(file) || isMarkdown(file) ? reading.files.text(file) : "";
    if (!text || text.length > MAX_SIZE || (isMarkdown(file) && !NAMES_TOKENS.test(text))) return [];
    const from = relativePath(root, file);
    const tableOf = ({ role, ...columns }: ReadOptions): OutsideTable[] => {
      const tokens = readAs("catalog", readCatalog, [file, columns, ":"], reading) ?? [];
      if (!tokens.length || tokens.filter(({ token }) => couldBeToken(token)).length < tokens.length * 0.9) return [];
      const separator = separatorOf(tokens.map(({ token }) => token));
      const fields = columns.token ? role && { role, token: columns.token } : attempt(() => fieldsOfRows(file, text, separator));
      const entries = columns.token && !role ? undefined : readAs("roles", readRoles, [file, fields || {}, separator], reading);
      const roles = entries?.some(({ grants }) => grants.length) ? { source: fields ? { from, ...fields } : from, entries } : undefined;
      return [{ file, catalog: columns.token ? { from, ...columns } : from, tokens, roles }];
    };
    const plain = tableOf({});
    return plain.length || !isCsv(file) ? plain : columnsOf(file, text).flatMap(tableOf);
  });
}
