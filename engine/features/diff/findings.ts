import { groupBy } from "../../base/memo.ts";
import { join } from "../../files/paths.ts";
import type { RuleId } from "../../policy/config/rule-ids.ts";
import type { Project } from "../../project/project.ts";
import { compareWithKnown, knownFindingOf } from "../rules/baseline.ts";
import type { Finding } from "../rules/finding.ts";
import { allFindings, compareFindings, definitionFindings, entryPointFindings, fileFindings, projectFindings } from "../rules/run.ts";
import type { AccessChanges } from "./changes.ts";
import { Regrant } from "./regrant.ts";
import { roleKey, type Snapshot } from "./snapshots.ts";
import { suspectsOf } from "./suspects.ts";

/** Returns what gives one side's findings, as far as a change of grants alone can make them differ. Undefined for any other change. */
function regrantedFindings(
  past: Project,
  now: Project,
  { files, pairs, shortfalls }: AccessChanges,
): ((side: Project) => Finding[]) | undefined {
  const regrant = Regrant.of(past, now);
  if (!regrant) return undefined;
  const { actions, links } = suspectsOf(past, now, pairs, files);
  if (!regrant.holds) return undefined;
  const joining = (side: Project, rule: RuleId, wanted: Set<string>): Finding[] =>
    wanted.size ? [...entryPointFindings(side, (file) => wanted.has(file), rule)].flat() : [];
  // The new side's checks take seconds to find, and matter only where a token or some UI is now for nobody.
  const hasOrphan = past.sets.some((set) =>
    past.uses().some(({ token }) => token && set.isHeld(token) && !now.set(set.name).isHeld(token)),
  );
  const isForNobody = ({ views }: Snapshot): boolean =>
    now.sets.some(({ name, roles }) => roles.size && [...roles.keys()].every((role) => views.get(roleKey(name, role)) === "no"));
  const judged = new Set([...shortfalls.keys(), ...pairs.flatMap(({ after }) => (after && isForNobody(after) ? after.place.file : []))]);
  return (side) =>
    [
      ...(hasOrphan ? projectFindings(side) : definitionFindings(side)),
      ...[...judged].flatMap((file) => fileFindings(side, file)),
      ...joining(side, "no-refused-action", actions),
      ...joining(side, "no-refused-link", links),
    ].sort(compareFindings);
}

/** The findings that a change brings. One that has only moved, within its file or with it, is not among them. */
export function newFindings(past: Project, now: Project, changes: AccessChanges): Finding[] {
  const narrowed = regrantedFindings(past, now, changes);
  const findings = narrowed?.(now) ?? allFindings(now);
  const files = new Set(findings.map(({ place }) => place.file));
  const isNewFile = (file: string): boolean => !past.files.kind(file);
  const removed = [...files].some(isNewFile) ? [...past.sourceFiles()].filter((file) => !now.files.kind(file)) : [];
  const before = files.size ? (narrowed?.(past) ?? allFindings(past, [...files, ...removed])) : [];
  const known = before.map((finding) => knownFindingOf(finding, past));
  const { fresh, gone } = compareWithKnown(findings, known, now);
  const moved = groupBy(
    gone.filter(({ file }) => removed.includes(join(past.root, file))),
    ({ rule, about }) => `${rule} ${about}`,
  );
  return fresh.filter(
    (finding) => !isNewFile(finding.place.file) || !moved.get(`${finding.rule} ${knownFindingOf(finding, now).about}`)?.pop(),
  );
}
