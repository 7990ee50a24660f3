import { byScore } from "../../base/ranking.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import type { Source } from "../../policy/config/types.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { NumberedTokens } from "../../policy/definitions/numbered-tokens.ts";
import { roleReadingsOf, rolesRead } from "../../policy/definitions/readings.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import type { Declaration } from "./declarations.ts";
import { lists } from "./evidence.ts";
import { parentsOf } from "./language.ts";
import type { Study } from "./study.ts";
import { MIN_LISTED } from "./vocabularies.ts";
import { isNegative, isSegmented, isUsualRole, namesOtherList, suggestsRoles } from "./words.ts";

/** One way to read a declaration as roles with their grants. */
export interface RoleTable {
  declaration: Declaration;
  source: string | WrittenSource;
  roles: string[];
  entries: RoleEntry[];
  grants: string[];
}

/** Every reading of the declarations that gives some grants to things that are named like roles, or that are looked up by role. A numbered `catalog` names their numbers. */
export function roleTablesIn(declarations: Declaration[], { readers, reading }: Study, separator: string, catalog?: Source): RoleTable[] {
  const numbered = catalog && NumberedTokens.of([catalog], new Evaluator(reading));
  return declarations.flatMap((declaration) =>
    (isNegative(declaration.name) || namesOtherList(declaration.name)
      ? []
      : catalog
        ? [{ read: catalog.read }]
        : roleReadingsOf(declaration)
    ).flatMap((options) => {
      const { roles: entries, source } = rolesRead(declaration, options, separator, numbered);
      const roles = entries.map(({ name }) => name);
      const grants = entries.flatMap((entry) => entry.grants.map(({ name }) => name));
      const isNamedSo =
        (suggestsRoles(`${declaration.name} ${options.role ?? ""}`) || readers().tables.has(declaration.name) || !!declaration.readings) &&
        (options.read !== "holders" || !roles.some(isSegmented));
      return grants.length && (isNamedSo || roles.filter(isUsualRole).length >= roles.length / 2)
        ? [{ declaration, source, roles, entries, grants }]
        : [];
    }),
  );
}

/** The tables that may grant these tokens. One outside the code may be about anything, or out of date, so it must show more. */
export function tablesFor(tokens: Set<string>, separator: string, study: Study): RoleTable[] {
  const fits = (table: RoleTable): boolean =>
    !table.declaration.readings ||
    !strayGrants(table, tokens, separator).length ||
    [...tokens].filter((token) => table.grants.includes(token)).length >= tokens.size * MIN_LISTED;
  return study.roleTables(separator).filter(fits);
}

export const bestFirst = (tables: RoleTable[]): RoleTable[] =>
  byScore(tables, ({ declaration, grants }) => [+!declaration.readings, +!declaration.isSeed, grants.length]);

/** The table's grants that name nothing of these tokens, be it as a token, a parent or a wildcard. */
export function strayGrants({ grants }: RoleTable, tokens: Set<string>, separator: string): string[] {
  const parents = parentsOf(tokens, separator);
  return grants.map(pathOf).filter((path) => !/^[*:./]+$/.test(path) && !parents.has(path) && !lists(tokens, path));
}

/** The tables that fit, best first, without those that would define a role again. */
export function withoutRivals(tables: RoleTable[]): RoleTable[] {
  const taken = new Set<string>();
  const isInCode = tables.some(({ declaration }) => !declaration.readings);
  return bestFirst(tables)
    .filter(({ declaration }, index) => !declaration.isSeed || !index)
    .filter(({ declaration }, index) => !declaration.readings || (!isInCode && !index))
    .filter(({ roles }) => !roles.some((role) => taken.has(role)) && roles.every((role) => taken.add(role)));
}
