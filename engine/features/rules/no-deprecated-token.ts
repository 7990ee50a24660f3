import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { comparePlaces } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { type FileRule, replacements, type Report } from "./finding.ts";

/** Whether every role, and every pool of roles, answers the same for two tokens. Roles that we cannot see may not. */
function haveSameAccess(a: string, b: string, set: TokenSet): boolean {
  if (!set.knowsGrants) return false;
  const answers = [...set.roles.values()].map((role) => [role.access().explain(a), role.access().explain(b)] as const);
  if (answers.every(([first, second]) => `${first.covering}` === `${second.covering}`)) return true;
  const isDenied = answers.flat().some(({ covering }) => covering.some((grant) => grant.startsWith("!")));
  return !isDenied && answers.every(([first, second]) => first.allowed === second.allowed);
}

export const noDeprecatedToken: FileRule = (project, _file, { uses }) =>
  uses.flatMap(({ token, place, literal, siteStart, set: name }): Report[] => {
    if (token === null) return [];
    const set = project.set(name);
    const report = { place, siteStart, set, token };
    const canonical = set.catalog.aliases.get(token)?.token;
    if (canonical === undefined) {
      const advice = set.catalog.tokens.get(token)?.deprecated;
      if (advice === undefined) return [];
      const named = advice
        .split(/[\s"'`,()]+/)
        .map((word) => word.replace(/\.$/, ""))
        .filter((word) => word !== token && set.catalog.tokens.has(word));
      const isInline = literal && !comparePlaces(literal, place);
      return [
        {
          ...report,
          message: `The token ${quote(token)} is deprecated. ${advice}`.trim(),
          suggestions: isInline ? replacements(place, named) : [],
        },
      ];
    }
    const [replacement] = replacements(literal, [canonical]);
    // Sets may share a check, and then the edit is made for all of them.
    const asking =
      project.sets.length > 1 ? uses.filter((use) => use.place.start === place.start).map((use) => project.set(use.set)) : [set];
    const isSame = asking.every(
      (other) => other.catalog.aliases.get(token)?.token === canonical && haveSameAccess(token, canonical, other),
    );
    const message = `${quote(token)} is an alias. Use ${quote(canonical)}${isSame || !set.knowsGrants ? "" : ", which changes who has access"}.`;
    // A constant may serve other code too, so only a string in the check itself is replaced unasked.
    const isSafe = isSame && literal && !comparePlaces(literal, place);
    return [{ ...report, message, ...(isSafe ? { fix: replacement } : { suggestions: replacement ? [replacement] : [] }) }];
  });
