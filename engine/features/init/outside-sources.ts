import { startOf } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { list } from "../../eval/value.ts";
import { isCsv, isInside, isTable, relativePath, stemOf } from "../../files/paths.ts";
import { columnsOf, type ReadOptions, rolesRead, tokensRead } from "../../policy/definitions/readings.ts";
import { isWorkbook } from "../../policy/definitions/source.ts";
import { type Declaration, MAX_DATA_SIZE } from "./declarations.ts";
import type { Study } from "./study.ts";
import { isAbout, namesPermissions } from "./words.ts";

const NAMES_TOKENS = /\|[\s*_`]*(token|permission|scope|key)/i;

/** The tables, and the enums of a database's or an API's schema, that may define tokens or roles. */
export function outsideDeclarationsIn({ survey: { root, others }, reading }: Study): Declaration[] {
  return others.flatMap((file) => {
    const text = isTable(file) || /\.(prisma|graphqls?|gql)$/.test(file) ? reading.files.text(file) : "";
    if (!text || text.length > MAX_DATA_SIZE) return [];
    const from = relativePath(root, file);
    const declare = (name: string, options: ReadOptions): Declaration => ({
      file,
      selector: [],
      name,
      from,
      value: list([], startOf(file)),
      evaluator: new Evaluator(reading),
      readings: { catalog: [options], roles: [options] },
      isRemote: true,
    });
    if (!isTable(file))
      return [...text.matchAll(/^enum (\w+) \{/gm)].flatMap(([, name = ""]) =>
        isAbout(name) || /Action/.test(name) ? declare(name, { pattern: String.raw`^[ \t]+(\w+)(?<=enum ${name} \{[^}]*)` }) : [],
      );
    const isInPlace = isCsv(file) ? isAbout(from) : isAbout(stemOf(file)) || namesPermissions(from) || /\bcatalog\.\w+$/.test(from);
    if (!isCsv(file) && !isInPlace && !NAMES_TOKENS.test(text)) return [];
    const table = declare("permissions", {});
    if (isCsv(file) && !tokensRead(table, {}, ":").length) table.readings = columnsOf(file, text);
    const grants = table.readings!.roles.some((options) => rolesRead(table, options, ":").roles.some((role) => role.grants.length));
    return { ...table, isRemote: !isInside(root, file) || !(isInPlace || grants) };
  });
}

/** For an app whose roles were not found. */
export const workbookDoubts = ({ survey: { root, others } }: Study): string[] =>
  others
    .filter(isWorkbook)
    .map((file) => relativePath(root, file))
    .filter(isAbout)
    .map((path) => `${path} may hold the roles, but it is a workbook. Save its sheet as CSV, and run init again.`);
