import type { Grammar } from "../../../runtime/grammar.ts";
import { type Grant, parseGrant } from "../../../runtime/grant.ts";

/** A grant without its `!`. */
export const pathOf = (grant: string): string => (grant[0] === "!" ? grant.slice(1) : grant);

/** The parsed grant, unless it is malformed. */
export function grantIn(text: string, grammar: Grammar): Grant | undefined {
  try {
    return parseGrant(text, grammar);
  } catch {
    return undefined;
  }
}
