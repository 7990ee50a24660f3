import { isOneSlipFrom, nearest } from "../../base/nearest.ts";
import { comparePlaces } from "../../base/place.ts";
import type { Use } from "../../checks/facts.ts";
import { isUnknown } from "../rules/no-unknown-token.ts";
import { stringFinder } from "../search/token-strings.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import type { Project } from "../../project/project.ts";
import type { Study } from "./study.ts";
import { couldBeToken } from "./words.ts";

/* Tells a misspelt token, which `check` is there to report, from one that the catalog merely lacks. */

/** What `check` would reject, or where nothing judges tokens, what can hardly be one. */
export const isStrange = (use: Use, set: TokenSet): boolean =>
  set.judges || use.token === null
    ? isUnknown(use, set)
    : !couldBeToken(use.token) || (!use.parts && !!malformation(use.token, set.grammar));

export function isSlip(token: string, { catalog, grammar, config }: TokenSet): boolean {
  const listed = [...catalog.tokens.values()];
  // Rules name few of the tokens that their wildcards allow, so only a near miss is a slip.
  if (config.library?.ruling && listed.every(({ origin, lead }) => origin === "granted" && lead))
    return token.split(grammar.separator).some((half, index) => {
      const known = listed.map((entry) => entry.token.split(grammar.separator)[index] ?? "");
      return !known.includes(half) && known.some((name) => isOneSlipFrom(half, name));
    });
  // Where the lists of grants serve as the catalog, it lacks the tokens that only a shortcut gives.
  const isWhole = listed.some(({ grouped }) => !grouped);
  return (
    nearest(token, catalog.tokens.keys()).length > 0 ||
    (isWhole && token.includes(grammar.separator) && catalog.under(token.split(grammar.separator)[0]!).length > 0)
  );
}

/** Whether the string stands anywhere but in checks, where the app may well define it. */
export function isDefinedElsewhere(token: string, uses: Use[], set: TokenSet, project: Project, { survey }: Study): boolean {
  if (uses.some(({ place, segments }) => !segments && !`:${token}`.endsWith(`:${project.files.slice(place)}`))) return true;
  const stringsIn = stringFinder([token], set, project);
  return survey.definitions.some((file) => stringsIn(file).some((found) => uses.every(({ place }) => comparePlaces(place, found))));
}
