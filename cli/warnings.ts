import type { Project } from "../engine/api/workspace.ts";
import type { Place } from "../engine/api/base.ts";
import { EXIT } from "./command.ts";
import type { Context } from "./context.ts";
import { plain } from "./output.ts";

export function warn(faults: { message: string; place?: Place }[], word: string, context: Context): void {
  for (const { place, message } of faults)
    process.stderr.write(`${place ? `${plain(context.label(place))}: ` : ""}${word}: ${plain(message)}\n`);
}

/** Names the files whose checks are missing from an answer. */
export function warnOfUnreadFiles(projects: Project[], context: Context): void {
  warn(
    projects.flatMap((project) => project.index.all().flatMap(([, { error }]) => error ?? [])),
    "warning",
    context,
  );
}

/** Names the faults that leave a role's grants unknown, and gives the exit status. */
export function reportBrokenRoles(projects: Project[], context: Context): number {
  const faults = projects.flatMap((project) => project.sets.flatMap((set) => set.roleProblems));
  warn(faults, "error", context);
  return faults.length ? EXIT.errorsFound : EXIT.fine;
}
