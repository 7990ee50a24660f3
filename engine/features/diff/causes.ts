import type { RoleUse, Use } from "../../checks/facts.ts";
import { answersFor } from "../../analysis/guards/answer.ts";
import type { Project } from "../../project/project.ts";
import { routersOf } from "../../analysis/router.ts";
import { relevanceFrom, relevanceOf } from "../../project/relevance.ts";
import { usersOf } from "./neighbours.ts";

/** Equal on both sides when a check gives every role what it did. */
function outcomeOf(use: Use | RoleUse, project: Project): string {
  const key = JSON.stringify("role" in use ? [use.set, use.role] : [use.set, use.token, use.parts]);
  return project.store.query(`outcome ${key}`, () => {
    const sets = project.sets.filter(({ name }) => (use.set ?? name) === name);
    const bySet = sets.map((set) => {
      const tokens = "role" in use ? [] : use.parts ? set.catalog.fitting(use.parts).map(({ token }) => token) : (use.token ?? []);
      const checks = set.config.checks.filter(({ name }) => "role" in use || name === use.check);
      const roles = [...set.roles.values()].map(({ name, complete }) => [name, complete]);
      const holders = [tokens].flat().map((token) =>
        set
          .holders(token)
          .map(({ name }) => name)
          .sort(),
      );
      return [checks, set.config.roleExpressions, roles.sort(), holders];
    });
    return JSON.stringify([key, bySet]);
  });
}

function checksIn(file: string, project: Project): (Use | RoleUse)[] {
  const facts = project.sourceFiles().has(file) ? project.facts(file) : undefined;
  return facts ? [...facts.uses, ...facts.roleUses] : [];
}

function viewsOfRoute(project: Project, file: string): string {
  const [shown] = project.sourceFiles().has(file) ? routersOf(project).flatMap((router) => router.guardOf(project, file) ?? []) : [];
  const limited = shown ? answersFor({ shown, project }).filter(({ access }) => access !== "yes") : [];
  return limited
    .map(({ set, role, access }) => [set, role, access])
    .sort()
    .join();
}

/** The pages and layouts that the router now renders for other roles, given the files that a change has touched. */
export function reroutedFiles(touched: string[], past: Project, now: Project): string[] {
  const suspects = routersOf(now).some((router) => touched.some(router.servesManyRoutes)) ? [...now.sourceFiles()] : touched;
  return suspects.filter((file) => viewsOfRoute(past, file) !== viewsOfRoute(now, file));
}

/** The files of one side in which a change starts: by an edit, or by a check with another outcome. */
function causesIn(project: Project, other: Project | undefined): { file: string; isEdited: boolean }[] {
  return [...project.sourceFiles()].flatMap((file) => {
    if (project.files.text(file) !== (other?.files.text(file) ?? "")) return { file, isEdited: true };
    const same = new Set(other ? checksIn(file, other).map((use) => `${use.place.start} ${outcomeOf(use, other)}`) : []);
    return checksIn(file, project).some((use) => !same.has(`${use.place.start} ${outcomeOf(use, project)}`))
      ? { file, isEdited: false }
      : [];
  });
}

/** Those files, and the ones that their permission values may reach. */
export function touchedFiles(project: Project, other: Project | undefined): string[] {
  const causes = causesIn(project, other);
  const edited = causes.flatMap(({ file, isEdited }) => (isEdited ? file : []));
  // A wrapper, a rule function or a flag needs no check of its own to change what its users' checks do.
  const users = edited.flatMap((file) => usersOf(file, project)).filter((file) => relevanceOf(project).reachesFile(file));
  const reached = relevanceFrom(project, [
    ...causes.map(({ file, isEdited }) => ({ file, anyValue: isEdited })),
    ...[...new Set(users)].map((file) => ({ file, anyValue: true })),
  ]);
  return [...causes.map(({ file }) => file), ...[...project.sourceFiles()].filter((file) => reached.reachesFile(file))];
}
