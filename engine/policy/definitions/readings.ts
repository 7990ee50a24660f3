import { attempt } from "../../base/limits.ts";
import { startOf } from "../../base/place.ts";
import { wordsOf } from "../../base/wording.ts";
import type { Evaluator } from "../../eval/evaluator.ts";
import { stringIn, type Value } from "../../eval/value.ts";
import { dirname } from "../../files/paths.ts";
import type { WrittenSource } from "../config/schema.ts";
import type { Source } from "../config/types.ts";
import { tableInCsv } from "./csv.ts";
import type { NumberedTokens } from "./numbered-tokens.ts";
import { readCatalog, type SourceContext } from "./read-catalog.ts";
import { readRoles } from "./read-roles.ts";
import { contentOf } from "./source.ts";
import { separatorOf } from "./tokens.ts";
import type { RoleEntry, TokenEntry } from "./types.ts";

/* The ways in which a source can be read, for one that no config describes yet. */

export type ReadOptions = Omit<WrittenSource, "from">;

/** What a source names. */
export interface Readable {
  file: string;
  selector: string[];
  /** As a config names it. */
  from: string;
  /** For a table or a schema, which has no one value: the ways to read it. */
  readings?: Record<"catalog" | "roles", ReadOptions[]>;
  value: Value;
  evaluator: Evaluator;
}

const MAX_COLUMNS = 12;
const DESCRIPTION_FIELDS = ["description", "label", "title", "displayName"];

const namesRoles = (field: string): boolean => / roles? /.test(wordsOf(field));

/** Reads it as the config would, and gives the source that says so. A fault leaves it without entries. */
function readAs<T>(
  kind: "catalog" | "roles",
  read: (value: Value, context: SourceContext) => T[],
  ...[readable, options, separator, numbered]: Way
) {
  const { file, selector, from, evaluator, readings } = readable;
  const asked: Source = { ...options, file, selector, glob: { text: from, root: dirname(file) }, place: startOf(file) };
  const problems: SourceContext["problems"] = [];
  const { entries = [], source: { role, token } = asked } =
    attempt(() => {
      const { value, source } = readings ? contentOf(asked, kind, evaluator, separator) : { value: readable.value, source: asked };
      return {
        source,
        entries: read(value, { source, separator, numbered, files: evaluator.reading.files, problems, step: () => evaluator.step() }),
      };
    }) ?? {};
  const told = kind === "roles" && role && !options.pattern ? { ...options, role, token } : options;
  // A slip in a sheet is for `check` to report. In code, it shows that this is the wrong way to read it.
  return { entries, faults: readings ? 0 : problems.length, source: Object.keys(told).length ? { from, ...told } : from };
}

type Way = [readable: Readable, options: ReadOptions, separator: string, numbered?: NumberedTokens];

export function tokensRead(...way: Way): TokenEntry[] {
  const { entries, faults } = readAs("catalog", readCatalog, ...way);
  return faults > entries.length / 10 ? [] : entries;
}

export function rolesRead(...way: Way): { roles: RoleEntry[]; source: string | WrittenSource } {
  const { entries, faults, source } = readAs("roles", readRoles, ...way);
  return { roles: faults ? [] : entries, source };
}

/** The fields of the first row, when a value is a list or an object of rows. */
function fieldsOf(value: Value): string[] {
  const first = attempt(() =>
    value.kind === "list" ? value.items[0]?.value : value.kind === "object" ? value.entries()[0]?.value() : undefined,
  );
  return first?.kind === "object"
    ? (attempt(() => first.entries().map(({ key }) => key)) ?? []).filter((key) => /^\w+$/.test(key)).slice(0, 12)
    : [];
}

/** How to read permissions that are numbers, if these are. */
export function numberingOf(value: Value): ReadOptions | undefined {
  const members = (value.kind === "object" && attempt(() => value.entries().map((entry) => entry.value()))) || [];
  const numbers = members.flatMap((member) => (member.kind === "literal" && typeof member.value === "number" ? member.value : []));
  const isCounting = numbers.includes(3) && Math.max(...numbers) < 2 * numbers.length;
  const areBits =
    !isCounting && Math.max(...numbers) > 2 && numbers.filter((one) => Number.isInteger(Math.log2(one))).length >= numbers.length / 2;
  return numbers.length > 1 && numbers.length === members.length ? { read: areBits ? "bits" : "numbers" } : undefined;
}

/** Each way to read it as a catalog, with the separator that this assumes. */
export function catalogReadingsOf({ value, readings }: Readable): [ReadOptions, string][] {
  if (readings) return readings.catalog.map((options) => [options, ":"]);
  const fields = fieldsOf(value);
  const description = DESCRIPTION_FIELDS.find((field) => fields.includes(field));
  const rows = fields
    .filter((field) => !DESCRIPTION_FIELDS.includes(field) && !namesRoles(field))
    .map((token) => ({ token, ...(description && { description }) }));
  if (value.kind !== "object") return [{}, ...rows].map((options) => [options, ":"]);
  const holdsGroups = attempt(() => value.entries().some((entry) => entry.value().kind !== "literal"));
  const pairs = (holdsGroups ? [":", "."] : []).map((separator): [ReadOptions, string] => [{ read: "pairs" }, separator]);
  const separator = separatorOf(attempt(() => value.entries().map(({ key }) => key)) ?? []);
  return [
    ...[{}, { read: "keys" as const }, { read: "values" as const }, ...rows].map((options): [ReadOptions, string] => [options, separator]),
    ...pairs,
  ];
}

const holdsLists = (row: Value): boolean => row.kind === "object" && row.entries().some((entry) => entry.value().kind === "list");

/** Each way to read it as roles with their grants. */
export function roleReadingsOf({ value, readings }: Readable): ReadOptions[] {
  if (readings) return readings.roles;
  const fields = fieldsOf(value);
  const rows = fields.flatMap((role) =>
    fields.filter((token) => token !== role && !DESCRIPTION_FIELDS.includes(token)).map((token) => ({ role, token })),
  );
  const named = rows.filter(({ role }) => namesRoles(role) || /^(name|id|key|slug|code|value)$/.test(role));
  return value.kind === "object"
    ? [
        {},
        ...fields.filter((field) => !DESCRIPTION_FIELDS.includes(field)).map((token) => ({ token })),
        { read: "pairs" },
        // `{ post: ["read"] }` does not grant all of `post`.
        ...(attempt(() => value.entries().some((role) => holdsLists(role.value()))) ? [] : [{ read: "keys" as const }]),
        ...(attempt(() => value.entries().some((entry) => !/^\w+$/.test(stringIn(entry.value()) ?? "") || /[:./]/.test(entry.key)))
          ? [{ read: "holders" as const }]
          : []),
        ...named.filter(({ role }) => namesRoles(role)),
      ]
    : value.kind === "function"
      ? [{}, { read: "pairs" }, { read: "keys" }]
      : named;
}

/** For a CSV file whose columns have other names than the usual ones: each that may hold the tokens, with one that may hold roles. */
export function columnsOf(file: string, text: string): Readable["readings"] {
  const { header } = attempt(() => tableInCsv(file, text, (titles) => titles.length > 0)) ?? {};
  const titles = header?.cells.slice(0, MAX_COLUMNS).flatMap((cell) => cell?.text ?? []) ?? [];
  const role = titles.find((title) => /role|group|profile/i.test(title) && !/id$/i.test(title));
  const description = titles.find((title) => /^(description|label|title|display.?name)$/i.test(title));
  const tokens = titles.filter((title) => title !== role && title !== description);
  return { catalog: tokens.map((token) => ({ token, description })), roles: role ? tokens.map((token) => ({ role, token })) : [] };
}
