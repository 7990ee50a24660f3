import { malformation } from "../../policy/definitions/tokens.ts";
import { comparePlaces } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Finding, Suggestion } from "../rules/finding.ts";
import { namingFault } from "../rules/token-naming.ts";
import { quote } from "../../base/wording.ts";
import { addToken, removeGrant } from "./definition-edits.ts";
import { ignoreEdit } from "./ignore-edit.ts";

export interface QuickFix extends Suggestion {
  /** The one to take without looking further. */
  isPreferred: boolean;
}

export function quickFixes(finding: Finding, project: Project): QuickFix[] {
  const { rule, set, token, place, fix, suggestions = [] } = finding;
  const fixes = [...(fix ? [fix] : []), ...suggestions].map((one, index) => ({
    ...one,
    isPreferred: !index && (!!fix || rule !== "no-deprecated-token"),
  }));
  const offer = (title: string, edits: Suggestion["edits"] | undefined, isPreferred = false): unknown =>
    edits && fixes.push({ title, edits, isPreferred });
  // The places of a last good version may no longer fit the files.
  const editable = project.error ? undefined : set;

  if (rule === "no-unknown-token" && editable && token && !/["'`\\*]/.test(token)) {
    const isGood = !malformation(token, editable.grammar) && !namingFault(token, editable.grammar);
    if (isGood) offer(`Add ${quote(token)} to the catalog`, addToken(token, editable, project));
  }
  if (rule === "no-ineffective-grant" && editable) {
    const grant = [...editable.roles.values()].flatMap((role) => role.own).find((own) => !comparePlaces(own.place, place));
    if (grant) offer(`Remove the grant ${quote(grant.text)}`, removeGrant(grant, editable, project), true);
  }
  if (rule !== "parse-error" && rule !== "valid-config") offer(`Ignore ${rule} here`, ignoreEdit(finding, project));
  return fixes;
}
