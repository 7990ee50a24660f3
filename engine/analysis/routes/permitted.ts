import { holds } from "../../base/place.ts";
import { type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { reasonedAnswerFor, type Shown } from "../guards/answer.ts";
import { appsOf, type EntryPoint, publicPath, type Route, type PermitsTable } from "../router.ts";
import type { Ruling } from "./answers.ts";

export interface Permitted extends Ruling {
  set: string;
  role: string;
}

/** One entry point of a project. */
export interface ListedEntry {
  table: PermitsTable;
  route: Route;
  entry: EntryPoint;
  /** Such as `DELETE /api/orders/[id]`. */
  title: string;
}

/** What turns everyone away, as a page that only redirects does, is no matter of permissions. */
const asGuard = (permits: Formula, project: Project): Shown => ({ project, shown: hasPermissions(permits) ? permits : TRUE });

/** The verdict of checks and role tests alone, for every role of every set. */
export function permittedBy(permits: Formula, project: Project): Permitted[] {
  const guard = asGuard(permits, project);
  return project.sets.flatMap((set) =>
    [...set.roles.values()].map((role) => {
      const { access, because, reasons } = reasonedAnswerFor(guard, set, [role]);
      const at = reasons.questions.find((question) => question.kind === "condition")?.at ?? reasons.facts[0]?.at;
      return { set: set.name, role: role.name, access, because, at };
    }),
  );
}

/** It reads only what permission values reach, and so is far quicker than a route's `Reach`. */
export const permitsAt = ({ table, route, entry }: ListedEntry, project: Project): Shown => asGuard(table.permits(route, entry), project);

export const permittedAt = (entry: ListedEntry, project: Project): Permitted[] => permittedBy(permitsAt(entry, project).shown, project);

export function entryPointsOf(project: Project, isWanted = (route: Route): boolean => !route.isExtraSlot): ListedEntry[] {
  return appsOf(project).flatMap((table) =>
    table.routes.filter(isWanted).flatMap((route) =>
      table.entries(route).map((entry) => {
        const path = publicPath(table.app, route.path);
        return { table, route, entry, title: entry.method ? `${entry.method} ${path}` : path };
      }),
    ),
  );
}

/** The entry point whose name, or else whose first line, holds an offset. */
export function entryAt(project: Project, file: string, offset: number): ListedEntry | undefined {
  const own = entryPointsOf(project, (route) => route.file === file).filter(({ entry }) => entry.at.file === file);
  return own.find(({ entry }) => entry.name && holds(entry.name, offset)) ?? own.find(({ entry }) => holds(entry.at, offset));
}
