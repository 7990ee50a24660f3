import { type Grant, parseGrant } from "../../runtime/grant.ts";
import type { SetConfig, Source } from "../config/types.ts";
import { limitOf } from "../limits.ts";
import { InputError, startOf } from "../place.ts";
import type { Reading } from "../syntax/modules.ts";
import { Evaluator } from "../values/evaluator.ts";
import type { Value } from "../values/value.ts";
import { Catalog } from "./catalog.ts";
import { readCatalog, type SourceContext } from "./read-catalog.ts";
import { readRoles } from "./read-roles.ts";
import { resolveRoles } from "./roles.ts";
import { valueOfSource } from "./source.ts";
import { TokenSet } from "./token-set.ts";
import { malformation } from "./tokens.ts";
import type { Problem, TokenEntry } from "./types.ts";

function withinLimits<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`This source is ${limitOf(error)}.`, startOf(file));
  }
}

/** Reads one set's catalog and roles. Throws an InputError when a source cannot be read at all. */
export function loadSet(config: SetConfig, reading: Reading): TokenSet {
  const { grammar } = config;
  const readAll = <T>(sources: Source[], read: (value: Value, context: SourceContext) => T[], problems: Problem[]): T[] =>
    sources.flatMap((source) =>
      withinLimits(source.file, () => {
        const evaluator = new Evaluator(reading, config.catalog);
        const context = { source, separator: grammar.separator, files: reading.files, problems, step: () => evaluator.step() };
        return read(valueOfSource(source, evaluator, grammar.separator), context);
      }),
    );

  const [catalogProblems, roleProblems]: [Problem[], Problem[]] = [[], []];
  const listed = readAll(config.catalog, readCatalog, catalogProblems);
  const [first] = config.catalog;
  if (first && !listed.length && !config.extraTokens?.length && !/^\s*(\[\s*\]|\{\s*\})\s*$|tokens\W{1,4}[{[]\s*[}\]]/.test(reading.text(first.file))) {
    throw new InputError(catalogProblems[0]?.message ?? "No token was found in this catalog.", catalogProblems[0]?.place ?? startOf(first.file));
  }
  const entries = readAll(config.roles, readRoles, roleProblems);
  const roles = withinLimits(config.roles[0]?.file ?? "", () => resolveRoles(entries, grammar, roleProblems));

  const granted = (first ? [] : [...roles.values()].flatMap((role) => role.own)).flatMap(({ text, place, parsed }): TokenEntry[] =>
    parsed ? [{ token: text.slice(+parsed.deny), place, aliases: [], origin: "granted", grouped: true }] : [],
  );
  const extra = (config.extraTokens ?? []).map((entry): TokenEntry => ({ ...entry, aliases: [], origin: "extra" }));
  const rolesDefine = config.rolesDefineTokens && granted.length > 0;
  const all = [...listed, ...(rolesDefine || !config.extraTokens ? granted : []), ...extra];

  // Where the lists of grants serve as the catalog, a wildcard among them is no malformed token.
  const isWild = ({ token, grouped }: TokenEntry): boolean => !!grouped && token.includes("*") && !!grantIn(token, config) && (token === "*" || !!malformation(token, grammar));
  const vouching = all.filter((entry) => isWild(entry) && !/^\*+$/.test(entry.token)).map(({ token }) => grantIn(token, config)!);
  const catalog = new Catalog(all.filter((entry) => !isWild(entry)), grammar, catalogProblems);
  return new TokenSet({ config, catalog, roles, roleProblems, judges: !!first || !!config.extraTokens || rolesDefine, vouching });
}

function grantIn(text: string, { grammar }: SetConfig): Grant | undefined {
  try {
    return parseGrant(text, grammar);
  } catch {
    return undefined;
  }
}
