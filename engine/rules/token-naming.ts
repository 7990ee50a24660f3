import { KEBAB_CASE } from "../config/presets.ts";
import type { SetGrammar } from "../config/types.ts";
import { isInNamespaces, namespacesOf } from "../definitions/tokens.ts";
import { quote } from "../nearest.ts";
import type { SetRule } from "./finding.ts";

/** The naming rule that a token breaks, as a message. */
export function namingFault(token: string, grammar: SetGrammar): string | undefined {
  const { separator, minDepth = 1, maxDepth = Infinity, segmentPattern } = grammar;
  const segments = token.split(separator);
  if (segments.length < minDepth) return `The token ${quote(token)} needs a namespace and a resource, as in ${quote(`ui${separator}billing`)}.`;
  if (!isInNamespaces(token, grammar)) return `Unknown namespace in the token ${quote(token)}. ${namespacesOf(grammar)}`;
  if (segments.length > maxDepth) return `The token ${quote(token)} has ${segments.length} segments. The most is ${maxDepth}.`;
  const pattern = segmentPattern === undefined ? undefined : new RegExp(`^(?:${segmentPattern})$`);
  const odd = segments.find((segment) => pattern && !pattern.test(segment));
  const wanted = segmentPattern === KEBAB_CASE ? "be lowercase kebab-case" : `match /${segmentPattern}/`;
  return odd && `The segment ${quote(odd)} of ${quote(token)} must ${wanted}.`;
}

export const tokenNaming: SetRule = ({ catalog, grammar }) =>
  [...catalog.tokens.values()].flatMap(({ token, place, origin }) => {
    const message = origin === "data" || origin === "code" ? namingFault(token, grammar) : undefined;
    return message ? { message, place, token } : [];
  });
