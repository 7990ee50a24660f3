import type { Use } from "../../checks/facts.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { isInNamespaces, malformation, namespacesOf } from "../../policy/definitions/tokens.ts";
import { remember } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import type { Project } from "../../project/project.ts";
import { quote } from "../../base/wording.ts";
import { respelled } from "../editor/segment-edits.ts";
import { type FileRule, missingMember, orMeant, replacements, type Report } from "./finding.ts";

/** Whether a check's token is one that its set rejects. */
export function isUnknown({ token, parts }: Pick<Use, "token" | "parts">, set: TokenSet): boolean {
  if (token === null || !set.judges) return false;
  if (parts) return !set.catalog.fitting(parts).length;
  if (set.catalog.aliases.has(token) || set.catalog.tokens.get(token)?.origin === "extra") return false;
  return !!malformation(token, set.grammar) || !isInNamespaces(token, set.grammar) || !set.knows(token);
}

const nearLists = new WeakMap<TokenSet, (token: string) => string[]>();
/** Bounds the memory of a long-lived server, in which each keystroke may make a new typo. */
const MAX_TYPOS = 1_000;

function nearIn({ catalog }: TokenSet): (token: string) => string[] {
  const current = [...catalog.tokens.values()].flatMap(({ token, deprecated }) => (deprecated === undefined ? token : []));
  const known = new Map<string, string[]>();
  return (token) => {
    if (known.size > MAX_TYPOS) known.clear();
    return remember(known, token, () => nearest(token, catalog.tokens.has(token) ? current.filter((other) => other !== token) : current));
  };
}

function reportOf(use: Use, token: string, set: TokenSet, project: Project): Report {
  if (use.missing) return { ...missingMember("token", use.missing, use.place), siteStart: use.siteStart, set, token };
  const near = use.parts ? [] : remember(nearLists, set, () => nearIn(set))(token);
  const fault = malformation(token, set.grammar);
  const elsewhere = project.sets.find((other) => other !== set && other.catalog.tokens.has(token));

  let message = `Unknown token ${quote(token)}.${orMeant(near, " Add it to the catalog, or check another.")}`;
  if (use.parts) message = `The pattern ${quote(token)} matches no token of the catalog.`;
  else if (fault) message = `Malformed token ${quote(token)}: ${fault}.${orMeant(near)}`;
  else if (elsewhere)
    message = `Unknown token ${quote(token)}: it is in the set ${quote(elsewhere.name)}, but ${use.check} asks in ${quote(set.name)}.`;
  else if (!isInNamespaces(token, set.grammar))
    message = `Unknown namespace in the token ${quote(token)}.${orMeant(near, ` ${namespacesOf(set.grammar)}`)}`;
  const ofResource = misspeltResource(use, token, near, set, project);
  if (ofResource) return { message, siteStart: use.siteStart, set, token, ...ofResource };
  return { message, place: use.place, siteStart: use.siteStart, set, token, suggestions: suggestionsFor(use, token, near, project) };
}

/** Of a token in two halves, the resource is at fault when the catalog has nothing of it. */
function misspeltResource(
  { segments }: Use,
  token: string,
  near: string[],
  set: TokenSet,
  { files }: Project,
): Pick<Report, "place" | "suggestions"> | undefined {
  const resourceOf = (name: string): string => name.split(set.grammar.separator, 1)[0]!;
  const [place] = segments?.length === 2 ? segments : [];
  if (!place || files.slice(place) !== resourceOf(token) || set.catalog.under(resourceOf(token)).length) return undefined;
  const names = [...new Set(near.map(resourceOf))];
  return {
    place,
    suggestions: names.map((name) => ({ title: `Replace with ${quote(name)}`, edits: [respelled(place, name, files.text(place.file))] })),
  };
}

/** Where a check takes a token in two halves, only the action stands at its place. */
function suggestionsFor({ literal, place, segments }: Use, token: string, near: string[], { files }: Project): Report["suggestions"] {
  const written = files.slice(place);
  if (segments && token.endsWith(written) && !/["'`]/.test(files.text(place.file)[place.start - 1]!)) {
    const lead = token.slice(0, -written.length);
    const names = near.flatMap((name) => (name.startsWith(lead) ? name.slice(lead.length) : []));
    return names.map((name) => ({ title: `Replace with ${quote(name)}`, edits: [respelled(place, name, files.text(place.file))] }));
  }
  if (literal || !written || !token.endsWith(written) || !/["'`]/.test(files.text(place.file)[place.start - 1]!))
    return replacements(literal, near);
  const lead = token.slice(0, -written.length);
  return replacements(
    place,
    near.flatMap((name) => (name.startsWith(lead) ? name.slice(lead.length) : [])),
  );
}

export const noUnknownToken: FileRule = (project, _file, { uses }) =>
  uses.filter((use) => isUnknown(use, project.set(use.set))).map((use) => reportOf(use, use.token!, project.set(use.set), project));
