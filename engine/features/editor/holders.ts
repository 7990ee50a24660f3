import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { someOf } from "../../base/wording.ts";

/** The roles that hold a token, in a few words. Undefined when no role's grants are known. */
export function heldBy(set: TokenSet, token: string): string | undefined {
  const holders = new Set(set.holders(token));
  const roles = [...set.roles.values()];
  if (!holders.size) return set.knowsGrants ? "no role" : undefined;
  return holders.size === roles.length && roles.length > 2
    ? "every role"
    : someOf(
        roles.filter((role) => holders.has(role)).map(({ name }) => name),
        4,
      );
}
