import { pathOf } from "../../policy/definitions/grants.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { comparePlaces, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { rank } from "./completion.ts";
import { checksIn, definitionsIn, type Mention, mentionsInSet } from "./mentions.ts";

export interface SetOf {
  project: Project;
  set: TokenSet;
}

const MAX_SYMBOLS = 500;

/** The token or branch that a mention names: a grant without its `!`, and up to its first wildcard. */
export function subjectOf({ kind, name, set: { grammar, catalog } }: Mention): string {
  if (kind === "role" || catalog.tokens.has(name)) return name;
  const segments = pathOf(name).split(grammar.separator);
  const wild = segments.findIndex((segment) => segment.includes("*"));
  return segments.slice(0, wild < 0 ? undefined : wild).join(grammar.separator);
}

const meaningOf = (mention: Mention): string =>
  (mention.kind === "token" ? mention.set.catalog.aliases.get(subjectOf(mention))?.token : undefined) ?? subjectOf(mention);

export function distinct(places: Place[]): Place[] {
  return places.toSorted(comparePlaces).filter((place, index, all) => !index || comparePlaces(all[index - 1]!, place));
}

/** A token's catalog entry or a role's. A branch or a wildcard leads to the entries that it covers. */
export function definitionsOf(mention: Mention): Place[] {
  const { kind, name, set, grant } = mention;
  if (kind === "role") return set.roles.has(name) ? [set.roles.get(name)!.place] : [];
  const entry = set.catalog.tokens.get(pathOf(name)) ?? set.catalog.aliases.get(pathOf(name));
  const covered = grant?.parsed ? set.catalog.coveredBy(grant.parsed) : name.includes("*") ? set.catalog.fitting(name.split("*")) : [];
  return (entry ? [entry] : covered).map(({ place }) => place);
}

/** The mention's own set, and the sets of any project that read the same entry. */
export function setsSharing(mention: Mention, projects: Project[]): SetOf[] {
  const subject = meaningOf(mention);
  const entryIn = (set: TokenSet): Place | undefined =>
    (mention.kind === "role" ? set.roles.get(subject) : set.catalog.under(subject)[0])?.place;
  const own = entryIn(mention.set);
  const shares = (set: TokenSet): boolean => {
    const other = own && entryIn(set);
    return set === mention.set || (!!other && !comparePlaces(own, other));
  };
  return projects.flatMap((project) => project.sets.filter(shares).map((set) => ({ project, set })));
}

const isSame = (a: Mention, b: Mention): boolean => a.kind === b.kind && meaningOf(a) === meaningOf(b);

/** Every check, grant and alias that names what a mention does, and its definition. */
export function referencesTo(mention: Mention, projects: Project[]): Mention[] {
  return setsSharing(mention, projects).flatMap(({ project, set }) => {
    const checks = project.index.all().flatMap(([file]) => checksIn(project, file));
    return [...(project.error ? [] : mentionsInSet(set)), ...checks].filter((other) => other.set === set && isSame(mention, other));
  });
}

export function referencesIn(project: Project, file: string, mention: Mention): Mention[] {
  return [...definitionsIn(project, file), ...checksIn(project, file)].filter(
    (other) => other.set === mention.set && isSame(mention, other),
  );
}

/** The tokens and roles whose name fits a query, best first. */
export function symbolsIn(projects: Project[], query: string): Mention[] {
  const all = projects.flatMap((project) => project.sets.flatMap((set) => [...mentionsInSet(set)].filter(({ as }) => as === "definition")));
  const unique = new Map(all.map((mention) => [`${mention.name} ${mention.place.start} ${mention.place.file}`, mention]));
  return [...unique.values()]
    .map((mention) => ({ mention, order: rank(mention.name.toLowerCase(), query.toLowerCase()) }))
    .filter(({ order }) => order !== undefined)
    .sort((a, b) => a.order! - b.order! || comparePlaces(a.mention.place, b.mention.place))
    .slice(0, MAX_SYMBOLS)
    .map(({ mention }) => mention);
}

/** The checks of a token, and those of its aliases. */
export function checksOf({ project, set }: SetOf, token: string): Place[] {
  const names = [token, ...(set.catalog.tokens.get(token)?.aliases.map(({ name }) => name) ?? [])];
  return distinct(names.flatMap((name) => project.usesOf(name, set.name).map(({ place }) => place)));
}
