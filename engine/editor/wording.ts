import type { TokenSet } from "../definitions/token-set.ts";

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The first few names, and a count of the rest. */
export function someOf(names: string[], most: number, separator = ", "): string {
  return names.length <= most + 1 ? names.join(separator) : `${names.slice(0, most).join(separator)} and ${names.length - most} more`;
}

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
