import type { RoleUse, Use } from "../../checks/facts.ts";
import { answersFor } from "../../analysis/guards/answer.ts";
import type { Project } from "../../project/project.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { appsOf, routersOf } from "../../analysis/router.ts";
import { permittedBy } from "../../analysis/routes/permitted.ts";
import { relevanceFrom, relevanceOf, type Start } from "../../project/relevance.ts";
import { levelsOf } from "../screens/screens.ts";
import { usersOf } from "./neighbours.ts";
import { isPlainDefinition, type Regrant } from "./regrant.ts";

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
  const [shown] = project.sourceFiles().has(file) ? routersOf(project).flatMap((router) => router.guardOf?.(project, file) ?? []) : [];
  const limited = shown ? answersFor({ shown, project }).filter(({ access }) => access !== "yes") : [];
  return limited
    .map(({ set, role, access }) => [set, role, access])
    .sort()
    .join();
}

/** For the routers that declare their routes in code: the files of each page's views, with what the roles get of that page. */
function viewsOfDeclaredPages(project: Project): Set<string> {
  const keys = appsOf(project).flatMap((table) =>
    (table.levels ? table.routes : []).flatMap((route) => {
      const answers = permittedBy(table.permits(route, table.entries(route)[0]!), project).filter(({ access }) => access !== "yes");
      const limits = answers.map(({ set, role, access }) => [set, role, access]).sort();
      return table.levels!(route).flatMap(({ views }) => views.map(({ file }) => `${file}\0${route.path} ${limits}`));
    }),
  );
  return new Set(keys);
}

/** The pages and layouts that the router now renders for other roles, given the files that a change has touched. */
export function reroutedFiles(touched: string[], past: Project, now: Project): string[] {
  const suspects = routersOf(now).some((router) => touched.some((file) => router.servesManyRoutes?.(file)))
    ? [...now.sourceFiles()]
    : touched;
  const [before, after] = [past, now].map((project) => (touched.length ? viewsOfDeclaredPages(project) : new Set<string>()));
  const declared = [...before!, ...after!].filter((key) => before!.has(key) !== after!.has(key)).map((key) => key.split("\0")[0]!);
  return [...declared, ...suspects.filter((file) => viewsOfRoute(past, file) !== viewsOfRoute(now, file))];
}

/** The files of one side in which a change starts: by an edit, or by a check with another outcome. */
function causesIn(project: Project, other: Project | undefined): Start[] {
  return [...project.sourceFiles()].flatMap((file) => {
    if (project.files.text(file) !== (other?.files.text(file) ?? "")) return { file };
    const same = new Set(other ? checksIn(file, other).map((use) => `${use.place.start} ${outcomeOf(use, other)}`) : []);
    const changed = checksIn(file, project).filter((use) => !same.has(`${use.place.start} ${outcomeOf(use, project)}`));
    return changed.length ? { file, offsets: changed.map(({ siteStart }) => siteStart) } : [];
  });
}

/** Those files, and the ones that their permission values may reach. */
export function touchedFiles(project: Project, other: Project | undefined): string[] {
  const causes = causesIn(project, other);
  const starts = causes.filter(({ file, offsets }) => offsets || !isPlainDefinition(file, project));
  // A wrapper, a rule function or a flag needs no check of its own to change what its users' checks do.
  const users = new Set(starts.flatMap(({ file, offsets }) => (offsets ? [] : usersOf(file, project))));
  const asking = [...users].flatMap((file) => (relevanceOf(project).reachesFile(file) ? { file } : []));
  return filesReachedFrom([...starts, ...asking], project);
}

function filesReachedFrom(starts: Start[], project: Project): string[] {
  const reached = relevanceFrom(project, starts);
  return [...starts.map(({ file }) => file), ...[...project.sourceFiles()].filter((file) => reached.reachesFile(file))];
}

/** For a change of grants alone, which needs no look at the new side's code: the touched files, and those of the rerouted pages. */
export function regrantedFiles(regrant: Regrant, past: Project, now: Project): { touched: string[]; rerouted: string[] } {
  const starts = past.index.all().flatMap(([file]): Start | [] => {
    const changed = checksIn(file, past).filter((use) => outcomeOf(use, past) !== outcomeOf(use, now));
    return changed.length ? { file, offsets: changed.map(({ siteStart }) => siteStart) } : [];
  });
  const rerouted = keptTablesOf(past).flatMap((table) =>
    table.routes.flatMap((route) => {
      if (route.kind !== "page" || !regrant.reaches(table.permits(route, table.entries(route)[0]!))) return [];
      return levelsOf(table.source(), table.inSource(route), past).flatMap(({ views }) => views.map(({ file }) => file));
    }),
  );
  return { touched: filesReachedFrom(starts, past), rerouted };
}
