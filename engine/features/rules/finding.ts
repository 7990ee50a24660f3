import type { Facts } from "../../checks/facts.ts";
import type { MissingMember } from "../../checks/misspelt.ts";
import { nearest } from "../../base/nearest.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Edit, Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { quote } from "../../base/wording.ts";
import type { RuleId, Severity } from "../../policy/config/rule-ids.ts";

export interface Suggestion {
  title: string;
  edits: Edit[];
}

/** Another place that a finding is about, such as the check of the endpoint that a control calls. */
export interface Related {
  message: string;
  place: Place;
}

/** What a rule says. */
export interface Report {
  message: string;
  place: Place;
  /** The set whose preset and catalog it is about. */
  set?: TokenSet;
  token?: string;
  /** An edit that changes nobody's access. */
  fix?: Suggestion;
  /** Edits that are only a guess. */
  suggestions?: Suggestion[];
  related?: Related[];
  /** What a baseline knows it by, where its message may change while the fault stays the same. */
  subject?: string;
  /** Where a check that spans several lines starts: an ignore comment may stand before it. */
  siteStart?: number;
}

export interface Finding extends Report {
  /** `parse-error` and `valid-config` say that a file could not be read. They cannot be turned off. */
  rule: RuleId | "parse-error" | "valid-config";
  severity: Severity;
}

export type FileRule = (project: Project, file: string, facts: Facts) => Report[];
export type ProjectRule = (project: Project) => Report[];
/**
 * A rule that joins files by their entry points, which takes long. It gives its reports in short steps, between which an editor is
 * served, and need not look for those in files that are not wanted.
 */
export type SteppedRule = (project: Project, isWanted: (file: string) => boolean) => Iterable<Report[]>;
export type SetRule = (set: TokenSet, project: Project) => Report[];

/** Edits that put another name inside a string's quotes. A name that would need escaping is not offered. */
export function replacements(place: Place | undefined, names: string[]): Suggestion[] {
  const plain = names.filter((name) => !/["'`\\\r\n&<]|\$\{/.test(name));
  return place ? plain.map((name) => ({ title: `Replace with ${quote(name)}`, edits: [{ ...place, text: name }] })) : [];
}

export const orMeant = ([best]: string[], otherwise = ""): string => (best === undefined ? otherwise : ` Did you mean ${quote(best)}?`);

export function missingMember(asks: "token" | "role", { owner, name, members }: MissingMember, place: Place): Report {
  const near = nearest(name, members);
  return {
    message: `Unknown ${asks}: ${owner} has no member ${quote(name)}.${orMeant(near)}`,
    place,
    suggestions: replacements(place, near),
  };
}
