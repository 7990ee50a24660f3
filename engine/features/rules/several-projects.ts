import { comparePlaces } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Finding } from "./finding.ts";
import { allFindings, compareFindings } from "./run.ts";

/** Joins each project's findings. Where configs share a catalog, a use in any of them counts for all. */
export function withoutUsedElsewhere(lists: Finding[][], projects: Project[]): Finding[] {
  const unused = lists.map((findings) => new Set(findings.filter(({ rule }) => rule === "no-unused-token").map(({ token }) => token)));
  const isUsedElsewhere = ({ rule, token, place }: Finding): boolean =>
    rule === "no-unused-token" &&
    projects.some(({ sets }, index) => {
      const judging = unused[index]!.has(token) ? [] : sets.filter((set) => set.config.severities[rule] !== "off");
      return judging.flatMap((set) => set.catalog.tokens.get(token!) ?? []).some((entry) => !comparePlaces(entry.place, place));
    });
  return lists.flat().filter((finding) => !isUsedElsewhere(finding));
}

/** As `allFindings`, for configs that may share a catalog: each of its faults counts once. */
export function findingsOfProjects(projects: Project[], paths?: string[]): Finding[] {
  const lists = projects.map((project) => allFindings(project, paths));
  const all = withoutUsedElsewhere(lists, projects).sort(compareFindings);
  return all.filter((finding, index) => index === 0 || compareFindings(all[index - 1]!, finding) !== 0);
}
