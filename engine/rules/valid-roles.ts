import { pathOf } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";
import type { GrantEntry } from "../definitions/types.ts";
import { remember } from "../memo.ts";
import { nearest, quote } from "../nearest.ts";
import { orMeant, replacements, type Report, type SetRule } from "./finding.ts";

export const validRoles: SetRule = (set, { files }) => {
  const hasCatalog = set.config.catalog.length > 0 || (set.judges && !set.config.rolesDefineTokens);
  const faults = new Map<string, ReturnType<typeof faultOf>>();
  const ofGrants = (hasCatalog ? [...set.roles.values()].flatMap((role) => role.own) : []).flatMap((grant): Report[] => {
    const fault = remember(faults, grant.text, () => faultOf(grant, set));
    const { place, text } = grant;
    const spelled = files.slice(place) === text ? place : undefined;
    return fault ? [{ message: fault.message, place, token: text, suggestions: replacements(spelled, fault.better) }] : [];
  });
  const ofRoles = set.roleProblems.map((problem) => ({ ...problem, suggestions: replacements(problem.place, problem.replacements ?? []) }));
  return [...ofRoles, ...ofGrants];
};

function faultOf({ text, parsed }: GrantEntry, { catalog, vouching }: TokenSet): { message: string; better: string[] } | undefined {
  if (!parsed) return undefined;
  const signed = (token: string): string => (parsed.deny ? `!${token}` : token);
  const canonical = catalog.aliases.get(pathOf(text))?.token;
  if (canonical !== undefined) {
    return { message: `${quote(pathOf(text))} is an alias, which a running app does not know. Use ${quote(signed(canonical))}.`, better: [signed(canonical)] };
  }
  if (catalog.coveredBy(parsed).length || vouching.some((grant) => grant.text === pathOf(text))) return undefined;
  const better = nearest(pathOf(text), catalog.tokens.keys()).map(signed);
  return { message: `The grant ${quote(text)} covers no token of the catalog.${orMeant(better)}`, better };
}
