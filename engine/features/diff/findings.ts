import { groupBy } from "../../base/memo.ts";
import { join } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { compareWithKnown, knownFindingOf } from "../rules/baseline.ts";
import type { Finding } from "../rules/finding.ts";
import { allFindings } from "../rules/run.ts";

/** The findings that a change brings. One that has only moved, within its file or with it, is not among them. */
export function newFindings(past: Project, now: Project): Finding[] {
  const findings = allFindings(now);
  const files = new Set(findings.map(({ place }) => place.file));
  const isNewFile = (file: string): boolean => !past.files.kind(file);
  const removed = [...files].some(isNewFile) ? [...past.sourceFiles()].filter((file) => !now.files.kind(file)) : [];
  const known = files.size ? allFindings(past, [...files, ...removed]).map((finding) => knownFindingOf(finding, past)) : [];
  const { fresh, gone } = compareWithKnown(findings, known, now);
  const moved = groupBy(
    gone.filter(({ file }) => removed.includes(join(past.root, file))),
    ({ rule, about }) => `${rule} ${about}`,
  );
  return fresh.filter(
    (finding) => !isNewFile(finding.place.file) || !moved.get(`${finding.rule} ${knownFindingOf(finding, now).about}`)?.pop(),
  );
}
