import { covers, parseGrant } from "../../../runtime/grant.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import type { GrantEntry } from "../../policy/definitions/types.ts";
import { remember } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import { quote } from "../../base/wording.ts";
import { orMeant, replacements, type Report, type SetRule } from "./finding.ts";

export const validRoles: SetRule = (set, { files }) => {
  const hasCatalog = set.config.catalog.length > 0 || (set.judges && !set.config.rolesDefineTokens);
  const faults = new Map<string, ReturnType<typeof faultOf>>();
  const grants = [...set.roles.values()].flatMap((role) => [...role.own, ...conditionalGrants(role, set)]);
  // Where roles are the only definition, a `*` that the library takes for a name would else pass for a token.
  const ofGrants = grants
    .filter((grant) => hasCatalog || isMistakenWildcard(grant, set))
    .flatMap((grant): Report[] => {
      const fault = remember(faults, grant.text, () => faultOf(grant, set));
      const { place, text } = grant;
      const spelled = files.slice(place) === text ? place : undefined;
      return fault ? [{ message: fault.message, place, token: text, suggestions: replacements(spelled, fault.better) }] : [];
    });
  const ofRoles = set.roleProblems.map((problem) => ({ ...problem, suggestions: replacements(problem.place, problem.replacements ?? []) }));
  return [...ofRoles, ...ofGrants];
};

const conditionalGrants = ({ name: role, conditional = [] }: Role, { grammar }: TokenSet): GrantEntry[] =>
  conditional.flatMap(({ name: text, place }) =>
    malformation(pathOf(text), grammar) ? [] : { text, place, role, parsed: parseGrant(text, grammar) },
  );

const isMistakenWildcard = ({ text }: GrantEntry, { config, grammar }: TokenSet): boolean =>
  !!config.library && grammar.parents && grammar.wildcard === "off" && text.split(grammar.separator).slice(1).includes("*");

function faultOf(grant: GrantEntry, set: TokenSet): { message: string; better: string[] } | undefined {
  const [{ text, parsed }, { catalog, vouching, config, grammar }] = [grant, set];
  if (!parsed || config.catchAll.some(({ name }) => name === text)) return undefined;
  if (isMistakenWildcard(grant, set)) {
    const better = text.endsWith("*") ? [text.slice(0, -grammar.separator.length - 1)] : [];
    return {
      message: `${config.preset} takes the "*" in ${quote(text)} for a name, so this grant does nothing.${orMeant(better)}`,
      better,
    };
  }
  const signed = (token: string): string => (parsed.deny ? `!${token}` : token);
  const canonical = catalog.aliases.get(pathOf(text))?.token;
  if (canonical !== undefined) {
    return {
      message: `${quote(pathOf(text))} is an alias, which a running app does not know. Use ${quote(signed(canonical))}.`,
      better: [signed(canonical)],
    };
  }
  if (catalog.coveredBy(parsed).length || vouching.some(({ steps }) => covers(steps, parsed.steps))) return undefined;
  const better = nearest(pathOf(text), catalog.tokens.keys()).map(signed);
  return { message: `The grant ${quote(text)} covers no token of the catalog.${orMeant(better)}`, better };
}
