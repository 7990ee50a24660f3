import type { SetConfig } from "../config/types.ts";
import { DAMAGED, NOT_UTF8 } from "../../files/encoding.ts";
import { limitOf } from "../../base/limits.ts";
import { InputError, startOf } from "../../base/place.ts";
import { RULE_SEMANTICS } from "../presets/rules.ts";
import { valueInLibraryShape } from "../presets/sources.ts";
import type { Reading } from "../../syntax/modules.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Value } from "../../eval/value.ts";
import { Catalog } from "./catalog.ts";
import { grantIn, pathOf } from "./grants.ts";
import { grantAll } from "./holding-all.ts";
import { NumberedTokens } from "./numbered-tokens.ts";
import { readCatalog, type SourceContext } from "./read-catalog.ts";
import { readRoles } from "./read-roles.ts";
import { resolveRoles } from "./roles.ts";
import { contentOf } from "./source.ts";
import { TokenSet } from "./token-set.ts";
import { malformation } from "./tokens.ts";
import type { Problem, RoleEntry, TokenEntry } from "./types.ts";

function withinLimits<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`This source is ${limitOf(error)}.`, startOf(file));
  }
}

/** Code in a legacy code page parses, so only what we take from it shows the damage. */
const isDamaged = (entry: TokenEntry | RoleEntry): boolean =>
  [entry.description, ...("token" in entry ? [entry.token, entry.deprecated] : [entry.name])].some((text) => text?.includes(DAMAGED));

/** Reads one set's catalog and roles. Throws an InputError when a source cannot be read at all. */
export function loadSet(config: SetConfig, reading: Reading): TokenSet {
  const { grammar, library } = config;
  const readAll = <T extends TokenEntry | RoleEntry>(
    kind: "catalog" | "roles",
    read: (value: Value, context: SourceContext, evaluator: Evaluator) => T[],
    problems: Problem[],
  ): T[] =>
    config[kind].flatMap((written) =>
      withinLimits(written.file, () => {
        const evaluator = new Evaluator(reading, config.catalog, kind === "catalog" && library?.hasRules ? RULE_SEMANTICS : undefined);
        const context = {
          source: written,
          separator: grammar.separator,
          files: reading.files,
          problems,
          numbered: kind === "roles" ? NumberedTokens.of(config.catalog, evaluator) : undefined,
          step: (count?: number) => evaluator.step(count),
        };
        const module = library?.readers ? reading.module(written.file) : undefined;
        const own = module && written.pattern === undefined ? library?.readers?.[kind].read(module, context, reading) : undefined;
        if (own) return own as T[];
        const handed = library && valueInLibraryShape(written, kind, library, evaluator);
        const { value, source } = handed ? { value: handed, source: written } : contentOf(written, kind, evaluator, grammar.separator);
        const entries = read(value, { ...context, source }, evaluator);
        const damaged = entries.find(isDamaged);
        if (damaged) problems.push({ message: NOT_UTF8, place: damaged.place });
        return entries;
      }),
    );

  const [catalogProblems, roleProblems]: [Problem[], Problem[]] = [[], []];
  const tokensIn = (value: Value, context: SourceContext, evaluator: Evaluator): TokenEntry[] => {
    const module = library && reading.module(context.source.file);
    return (
      library?.readCatalog?.(value, context, { set: config.name, frame: module && evaluator.top(module) }) ?? readCatalog(value, context)
    );
  };
  const listed = readAll("catalog", tokensIn, catalogProblems);
  const [first] = config.catalog;
  if (
    first &&
    !listed.length &&
    !config.extraTokens?.length &&
    !/^\s*(\[\s*\]|\{\s*\})\s*$|tokens\W{1,4}[{[]\s*[}\]]/.test(reading.text(first.file))
  ) {
    throw new InputError(
      catalogProblems[0]?.message ?? "No token was found in this catalog.",
      catalogProblems[0]?.place ?? startOf(first.file),
    );
  }
  const rolesIn = (named: RoleEntry[]): RoleEntry[] =>
    readAll("roles", (value, context) => library?.readRoles?.(value, context) ?? readRoles(value, { ...context, named }), roleProblems);
  let entries = rolesIn([]);
  // A function of the role also answers for those that only a list beside it names.
  const leftOut = entries.filter(({ name, value }) => value === undefined && entries.every((other) => other.isBare || other.name !== name));
  if (leftOut.length && entries.some(({ isBare }) => !isBare)) {
    roleProblems.length = 0;
    entries = rolesIn(leftOut);
  }
  const namesAllHolders = config.roles.some((source) => source.read === "holders" || (!!source.role && !!source.token));
  const roles = withinLimits(config.roles[0]?.file ?? "", () => resolveRoles(entries, grammar, roleProblems, namesAllHolders));

  const named = [...roles.values()].flatMap(({ own, conditional = [] }) => [
    ...own.flatMap(({ text, place, parsed }) => (parsed ? { name: text, place } : [])),
    ...conditional,
  ]);
  // With `parents` and no wildcards, `ui:*` is a mistake rather than a token.
  const isMistake = (name: string): boolean => !!library && grammar.parents && name.includes(`${grammar.separator}*`);
  const granted = (first && !library?.namesAreTokens ? [] : named.filter(({ name }) => !isMistake(name))).map(
    ({ name, place }): TokenEntry => {
      return { token: pathOf(name), place, aliases: [], origin: "granted", grouped: true };
    },
  );
  const extra = (config.extraTokens ?? []).map((entry): TokenEntry => ({ ...entry, aliases: [], origin: "extra" }));
  const rolesDefine = config.rolesDefineTokens && granted.length > 0;
  const all = [...listed, ...(rolesDefine || !config.extraTokens ? granted : []), ...extra];

  // Where the lists of grants serve as the catalog, a wildcard among them is no malformed token.
  const isWild = ({ token, grouped }: TokenEntry): boolean =>
    !!grouped && token.includes("*") && !!grantIn(token, config.grammar) && (token === "*" || !!malformation(token, grammar));
  // Where a grant covers its descendants, it speaks for them as a wildcard would.
  const isWide = (entry: TokenEntry): boolean => isWild(entry) || (rolesDefine && grammar.parents && entry.origin === "granted");
  const wide = all.filter((entry) => isWide(entry) && !/^\*+$/.test(entry.token));
  const vouching = [...new Set([...wide.map(({ token }) => token), ...(library?.open ?? [])])].flatMap(
    (text) => grantIn(text, config.grammar) ?? [],
  );
  const catalog = new Catalog(
    all.filter((entry) => !isWild(entry)),
    grammar,
    catalogProblems,
  );
  grantAll(roles, config, catalog);
  return new TokenSet({ config, catalog, roles, roleProblems, judges: !!first || !!config.extraTokens || rolesDefine, vouching });
}
