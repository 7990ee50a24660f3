import { counted } from "../engine/api/base.ts";
import { isInside } from "../engine/api/files.ts";
import { baselineFileOf, baselineText, compareWithKnown, type Finding, isJudged, mayBeExcused, readBaseline } from "../engine/api/rules.ts";
import type { Project } from "../engine/api/workspace.ts";
import type { Context } from "./context.ts";
import { plain } from "./output.ts";
import { warn } from "./warnings.ts";
import { writeFiles } from "./write.ts";

/** A finding belongs to the innermost project around it. One in a catalog outside of them all belongs to the first. */
function findingsOf(project: Project, findings: Finding[], projects: Project[]): Finding[] {
  const innermostFirst = projects.toSorted((a, b) => b.root.length - a.root.length);
  return findings.filter(({ place }) => (innermostFirst.find(({ root }) => isInside(root, place.file)) ?? projects[0]) === project);
}

export async function writeBaselines(
  findings: Finding[],
  projects: Project[],
  paths: string[] | undefined,
  context: Context,
): Promise<void> {
  for (const project of projects) {
    const [own, file] = [findingsOf(project, findings, projects).filter(mayBeExcused), baselineFileOf(project)];
    await writeFiles([{ file, text: baselineText(own, project, paths) }]);
    context.workspace.changed([file]);
    process.stderr.write(`Wrote ${counted(own.length, "finding")} to ${plain(context.relative(file))}.\n`);
  }
}

/** The findings that no baseline lists. It warns of each entry that is no longer needed. */
export function beyondBaselines(findings: Finding[], projects: Project[], paths: string[] | undefined, context: Context): Finding[] {
  const excused = new Set<Finding>();
  for (const project of projects) {
    const own = findingsOf(project, findings, projects).filter(mayBeExcused);
    const { fresh, gone } = compareWithKnown(own, readBaseline(project), project);
    const isFresh = new Set(fresh);
    for (const finding of own) if (!isFresh.has(finding)) excused.add(finding);
    const unneeded = gone
      .filter((entry) => isJudged(entry, project, paths))
      .map(({ rule, file, place }) => ({
        place,
        message: `This entry is no longer needed: ${rule} in ${file} is gone. Remove it, or run with --write-baseline.`,
      }));
    warn(unneeded, "warning", context);
  }
  return findings.filter((finding) => !excused.has(finding));
}
