import { grantIn } from "../../policy/definitions/grants.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { Holding, TokenSet } from "../../policy/definitions/token-set.ts";
import type { TokenEntry } from "../../policy/definitions/types.ts";
import { type Place, startOf } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { isUnknown } from "../rules/no-unknown-token.ts";
import { counted, quote, someOf } from "../../base/wording.ts";
import { type Markup, paragraphs } from "../explain/markup.ts";
import { type Mention, mentionsAt } from "./mentions.ts";
import { roleLines } from "./role-lines.ts";
import { useLines } from "./token-uses.ts";
import { basename } from "../../files/paths.ts";
import type { Expected } from "./expected.ts";

export interface Hover {
  place: Place;
  text: string;
}

const MAX_TOKENS = 12;
const MAX_MENTIONS = 3;

const lacksGrants = (set: TokenSet): boolean => !set.knowsGrants && !set.config.library?.isTokenless;

function reasonOf({ role, grant, access, because, missing }: Holding, token: string, isPlural: boolean, markup: Markup): string {
  if (missing) return `${isPlural ? "have" : "has"} no ${missing}`;
  if (!grant) return access === "yes" && !role.holdsAll ? markup.text(because) : `(${markup.text(because)})`;
  // Where each role lists the token itself, naming the grant would only repeat the heading.
  if (grant.text === token) return "";
  return `${access === "yes" ? "by" : "denied by"} ${markup.link(markup.code(grant.text), grant.place)}`;
}

/** What a token unlocks, which roles hold it, and why. */
export function aboutToken(set: TokenSet, token: string, markup: Markup, note = ""): string {
  const canonical = set.catalog.aliases.get(token);
  const entry = canonical ?? set.catalog.tokens.get(token);
  const rows = [...set.roles.values()].map((role) => {
    const holding = set.holding(role, token);
    const { grant, access } = holding;
    const place = grant?.text === token ? grant.place : undefined;
    const because = (isPlural: boolean): string => reasonOf(holding, token, isPlural, markup);
    return { set: set.name, role: role.name, mark: access, because, reason: grant?.text, place };
  });
  return paragraphs([
    [markup.strong(token), note, markup.text(entry?.description ?? "")].filter(Boolean).join(" "),
    canonical && `An alias of ${markup.link(markup.code(canonical.token), canonical.place)}. A running app answers it as written.`,
    entry?.deprecated !== undefined && `Deprecated. ${markup.text(entry.deprecated)}`.trim(),
    roleLines(rows, markup),
  ]);
}

const tokenList = (entries: TokenEntry[], markup: Markup): string =>
  someOf(
    entries.map(({ token, place }, index) => (index > MAX_TOKENS ? "" : markup.link(markup.code(token), place))),
    MAX_TOKENS,
    " · ",
  );

function aboutGrant({ name, set, grant }: Mention, markup: Markup): string | undefined {
  const parsed = grantIn(name, set.grammar);
  if (!parsed) return undefined; // Its diagnostic says what is wrong.
  const covered = set.catalog.coveredBy(parsed);
  const role = grant && set.roles.get(grant.role);
  const overruled = role?.complete ? covered.filter(({ token }) => set.holding(role, token).access === (parsed.deny ? "yes" : "no")) : [];
  const description = set.catalog.tokens.get(name.slice(+parsed.deny))?.description;
  return paragraphs([
    `${markup.strong(name)} ${parsed.deny ? "denies" : "covers"} ${counted(covered.length, "token")}. ${markup.text(description ?? "")}`.trim(),
    tokenList(covered, markup),
    overruled.length > 0 && `${markup.strong(role!.name)} is ${parsed.deny ? "still allowed" : "denied"} ${tokenList(overruled, markup)}`,
  ]);
}

function aboutRole(set: TokenSet, role: Role, markup: Markup, note: string): string {
  const tokens = set.tokensOf(role);
  const parents = role.extends.map(({ name }) => markup.strong(name)).join(", ");
  const holds = role.complete ? `Holds ${tokens.length} of ${counted(set.catalog.tokens.size, "token")}.` : "Its grants are not all known.";
  return paragraphs([
    [markup.strong(role.name), note, markup.text(role.description ?? "")].filter(Boolean).join(" "),
    `${parents && `Extends ${parents}. `}${holds}`,
    tokenList(tokens, markup),
  ]);
}

/** Where no role's grants are known, a token's uses are the next best thing to tell. */
function insteadOfRoles({ name, set, place }: Mention, project: Project, markup: Markup, soFar: boolean): string {
  const config = markup.link(markup.text(basename(project.configFile)), startOf(project.configFile));
  const owner = project.sets.length > 1 ? `the set ${markup.code(set.name)} in ${config}` : config;
  return markup.lines([
    ...(soFar ? [] : useLines(name, { project, set }, place.file, markup)),
    `To see who holds it, add ${markup.code('"roles": "roles.json"')} to ${owner}.`,
    `That file lists each role's tokens: ${markup.code(`{ "admin": [${quote(name)}] }`)}`,
  ]);
}

function about(mention: Mention, project: Project, markup: Markup, soFar: boolean): string | undefined {
  const { kind, name, set } = mention;
  const note = project.sets.length > 1 ? `(${markup.text(set.name)})` : "";
  if (kind === "role") return set.roles.has(name) ? aboutRole(set, set.roles.get(name)!, markup, note) : undefined;
  if (mention.as === "grant") {
    const isJustOne = !set.grammar.parents && set.catalog.tokens.has(name);
    return isJustOne ? aboutToken(set, name, markup, note) : aboutGrant(mention, markup);
  }
  const fitting = name.includes("*") && !set.knows(name) ? set.catalog.fitting(name.split("*")) : [];
  if (fitting.length && set.config.checks.some(({ patterns }) => patterns)) {
    return paragraphs([`${markup.strong(name)} matches ${counted(fitting.length, "token")}.`, tokenList(fitting, markup)]);
  }
  if (isUnknown({ token: name }, set)) return undefined;
  return paragraphs([aboutToken(set, name, markup, note), lacksGrants(set) && insteadOfRoles(mention, project, markup, soFar)]);
}

/** The hover of a token, a grant or a role's name. See `Project.facts` for `soFar`. */
export function mentionHover(project: Project, file: string, offset: number, markup: Markup, soFar = false): Hover | undefined {
  const mentions = mentionsAt(project, file, offset, soFar);
  if (soFar && mentions.some(({ kind, set }) => kind === "token" && lacksGrants(set))) return undefined;
  const rest = mentions.slice(MAX_MENTIONS).map(({ name }) => markup.code(name));
  const parts = mentions.slice(0, MAX_MENTIONS).map((mention) => about(mention, project, markup, soFar));
  const text = paragraphs([...parts, rest.length > 0 && `Also ${someOf(rest, MAX_TOKENS, " · ")}`]);
  return text ? { place: mentions[0]!.place, text } : undefined;
}

/** The hover of a string in which a token is expected, from the definitions alone. */
export function tokenHover({ kind, half, sets, place, lead = "" }: Expected, project: Project, markup: Markup): Hover | undefined {
  const name = lead + project.files.slice(place);
  const meant = kind === "token" && !half ? project.setsFor(name, sets) : [];
  const text = paragraphs(meant.map((set) => about({ kind: "token", as: "check", name, set, place }, project, markup, true)));
  return text ? { place, text } : undefined;
}
