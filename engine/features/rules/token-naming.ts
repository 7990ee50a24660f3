import { KEBAB_CASE, segmentExpression } from "../../policy/config/presets.ts";
import type { SetGrammar } from "../../policy/config/types.ts";
import { isInNamespaces, namespacesOf } from "../../policy/definitions/tokens.ts";
import { limitOf } from "../../base/limits.ts";
import { startOf } from "../../base/place.ts";
import { withinRegexTime } from "../../eval/regex.ts";
import { quote } from "../../base/wording.ts";
import type { Report, SetRule } from "./finding.ts";

const BATCH = 100;

/** The naming rule that a token breaks, as a message. */
export function namingFault(token: string, grammar: SetGrammar): string | undefined {
  const { separator, minDepth = 1, maxDepth = Infinity, segmentPattern } = grammar;
  const segments = token.split(separator);
  if (segments.length < minDepth)
    return `The token ${quote(token)} needs a namespace and a resource, as in ${quote(`ui${separator}billing`)}.`;
  if (!isInNamespaces(token, grammar)) return `Unknown namespace in the token ${quote(token)}. ${namespacesOf(grammar)}`;
  if (segments.length > maxDepth) return `The token ${quote(token)} has ${segments.length} segments. The most is ${maxDepth}.`;
  const pattern = segmentPattern === undefined ? undefined : segmentExpression(segmentPattern);
  const odd = segments.find((segment) => pattern && !pattern.test(segment));
  const wanted = segmentPattern === KEBAB_CASE ? "be lowercase kebab-case" : `match /${segmentPattern}/`;
  return odd && `The segment ${quote(odd)} of ${quote(token)} must ${wanted}.`;
}

export const tokenNaming: SetRule = ({ catalog, grammar }, project) => {
  const entries = [...catalog.tokens.values()].filter(({ origin }) => origin === "data" || origin === "code");
  const judge = (some: typeof entries): Report[] =>
    some.flatMap(({ token, place }) => {
      const message = namingFault(token, grammar);
      return message ? { message, place, token } : [];
    });
  if (grammar.segmentPattern === undefined || grammar.segmentPattern === KEBAB_CASE) return judge(entries);
  try {
    // Setting a time limit costs more than judging a token does.
    const batches = Array.from({ length: Math.ceil(entries.length / BATCH) }, (_, at) => entries.slice(at * BATCH, (at + 1) * BATCH));
    return batches.flatMap((batch) => withinRegexTime(() => judge(batch)));
  } catch (error) {
    return [{ message: `The segmentPattern is ${limitOf(error)}.`, place: startOf(project.configFile) }];
  }
};
