import { TREE_GRAMMAR } from "../../policy/config/presets.ts";
import type { WrittenSet } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { ancestorsOf } from "../../policy/definitions/tokens.ts";
import { namingFault } from "../rules/token-naming.ts";

type Language = Pick<WrittenSet, "preset" | "grammar">;

export const parentsOf = (tokens: Set<string>, separator: string): Set<string> =>
  new Set([...tokens].flatMap((token) => ancestorsOf(token, separator)));

/** The `tree` preset where the app is written in it, or else exact matching with whatever more the grants show. */
export function languageOf(tokens: Set<string>, grants: string[], separator: string, usesRuntime: boolean): Language {
  const paths = grants.map(pathOf);
  const parents = parentsOf(tokens, separator);
  const wild = paths.filter((path) => path !== "*" && path.includes("*")).map((path) => path.split(separator));
  const grantsParents = paths.some((path) => parents.has(path) && !tokens.has(path));
  const denies = grants.some((grant) => grant.startsWith("!"));
  const extras = {
    ...(paths.includes("*") && { rootWildcard: true }),
    ...(wild.some((segments) => segments.includes("**")) && { deepWildcard: true }),
  };

  const isNamedAsTree = separator === ":" && [...tokens].every((token) => token.includes("*") || !namingFault(token, TREE_GRAMMAR));
  const isUi = [...tokens].every((token) => token.startsWith("ui:"));
  const showsTree = grantsParents || denies || [...tokens].some((token) => parents.has(token));
  if ((usesRuntime && separator === ":") || (isNamedAsTree && ((isUi && (showsTree || !grants.length)) || (grantsParents && denies))))
    return { grammar: extras };

  const isInner = wild.some((segments) => segments.slice(0, -1).includes("*") || segments.includes("**"));
  const grammar: Language["grammar"] = {
    ...(separator !== ":" && { separator }),
    ...(grantsParents && { parents: true }),
    ...(denies && { deny: "always" }),
    ...((wild.length > 0 || paths.includes("*")) && { wildcard: isInner ? "segment" : "trailing" }),
    ...extras,
  };
  return { preset: "exact", grammar };
}
