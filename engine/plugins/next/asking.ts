import { isCode } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { relevanceOf } from "../../project/relevance.ts";
import { summaryOf } from "../../syntax/summary.ts";

/** Code that no permission value reaches treats all roles alike, so it is not read. */
export function mayAsk(file: string, project: Project): boolean {
  const passedOn = isCode(file) ? summaryOf(file, project.modules).imports.filter(({ exported }) => exported) : [];
  const homes = [file, ...passedOn.flatMap(({ specifier }) => project.modules.resolve(specifier, file) ?? [])];
  return homes.some((home) => relevanceOf(project).reachesFile(home));
}
