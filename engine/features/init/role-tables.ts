import type { WrittenSource } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { readRoles } from "../../policy/definitions/read-roles.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import { stringIn } from "../../eval/value.ts";
import { attempt, contextFor, type Declaration, fieldsOf, type ReadOptions, sourceFor } from "./declarations.ts";
import { lists } from "./evidence.ts";
import { DESCRIPTION_FIELDS } from "./vocabularies.ts";
import { parentsOf } from "./language.ts";
import { isNegative, isSegmented, isUsualRole, namesOtherList, suggestsRoles } from "./words.ts";

/** One way to read a declaration as roles with their grants. */
export interface RoleTable {
  declaration: Declaration;
  source: string | WrittenSource;
  roles: string[];
  entries: RoleEntry[];
  grants: string[];
}

function optionsFor({ value }: Declaration): ReadOptions[] {
  const fields = fieldsOf(value);
  const rows = fields.flatMap((role) =>
    fields.filter((token) => token !== role && !DESCRIPTION_FIELDS.includes(token)).map((token) => ({ role, token })),
  );
  const named = rows.filter(({ role }) => suggestsRoles(role) || /^(name|id|key|slug|code|value)$/.test(role));
  return value.kind === "object"
    ? [
        {},
        ...fields.filter((field) => !DESCRIPTION_FIELDS.includes(field)).map((token) => ({ token })),
        { read: "pairs" },
        { read: "keys" },
        ...(attempt(() => value.entries().some((entry) => !/^\w+$/.test(stringIn(entry.value()) ?? "") || isSegmented(entry.key)))
          ? [{ read: "holders" as const }]
          : []),
        ...named.filter(({ role }) => suggestsRoles(role)),
      ]
    : value.kind === "function"
      ? [{}, { read: "pairs" }, { read: "keys" }]
      : named;
}

/** Every reading of the declarations that gives some grants to things that are named like roles, or that are `lookedUp` by role. */
export function roleTablesIn(declarations: Declaration[], separator: string, lookedUp = new Set<string>()): RoleTable[] {
  return declarations.flatMap((declaration) =>
    (isNegative(declaration.name) || namesOtherList(declaration.name) ? [] : optionsFor(declaration)).flatMap((options) => {
      const context = contextFor(declaration, options, separator);
      const entries = attempt(() => readRoles(declaration.value, context)) ?? [];
      const roles = entries.map(({ name }) => name);
      const grants = entries.flatMap((entry) => entry.grants.map(({ name }) => name));
      const isNamedSo =
        (suggestsRoles(`${declaration.name} ${options.role ?? ""}`) || lookedUp.has(declaration.name)) &&
        (options.read !== "holders" || !roles.some(isSegmented));
      const areRoles = isNamedSo || roles.filter(isUsualRole).length >= roles.length / 2;
      return grants.length && areRoles && !context.problems.length
        ? [{ declaration, source: sourceFor(declaration, options), roles, entries, grants }]
        : [];
    }),
  );
}

/** The table's grants that name nothing of these tokens, be it as a token, a parent or a wildcard. */
export function strayGrants({ grants }: RoleTable, tokens: Set<string>, separator: string): string[] {
  const parents = parentsOf(tokens, separator);
  return grants.map(pathOf).filter((path) => !/^[*:./]+$/.test(path) && !parents.has(path) && !lists(tokens, path));
}

/** The tables that fit, best first, without those that would define a role again. */
export function withoutRivals(tables: RoleTable[]): RoleTable[] {
  const taken = new Set<string>();
  return tables
    .toSorted((a, b) => b.grants.length - a.grants.length)
    .filter(({ roles }) => !roles.some((role) => taken.has(role)) && roles.every((role) => taken.add(role)));
}
