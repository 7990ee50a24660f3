import { audienceOf, keyOfUsers, type User } from "../../analysis/guards/viewer.ts";
import { remember } from "../../base/memo.ts";
import { topic } from "../../base/topics.ts";
import { isInside } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import { graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { Flow } from "../../analysis/flow/flow.ts";
import { isShipped } from "../../analysis/flow/imports.ts";
import type { Shown } from "../../analysis/guards/answer.ts";
import { type Target, targetsIn, whenOffered } from "../../analysis/pages/links.ts";
import { publicPath, type Route } from "../../analysis/router.ts";
import { type KeptTable, keptTablesOf } from "../../analysis/kept-tables.ts";
import { inBatch } from "./batch.ts";
import type { Report } from "./finding.ts";
import { hasChecks, lackingDataAt, refusalsOf, refusedRolesOf, refusesAnyRole } from "./refusal.ts";

const LINKS = topic("refused links");

const MAY_LINK = /\b(to|href|path|url|link|route)\b|[a-z](To|Href|Path|Url|Link)\b|\b(navigate|navigateTo|push|replace)\(/;

/** The files that may spell a page's address or name, and those that may import it from one. */
export function filesNaming(route: Route, project: Project): Set<string> {
  const word = route.path.split("/").findLast((part) => /^[\w.-]+$/.test(part));
  const spelling = word ? project.mentions.matching(word, new RegExp(`/${escapeRegExp(word)}`)) : [...project.sourceFiles()];
  const files = new Set([...spelling, ...(route.name ? project.mentions.of(route.name) : [])]);
  const constants = new Set(word ? spelling.filter((file) => /\.[cm]?[jt]s$/.test(file)) : []);
  for (const file of constants) for (const edge of graphOf(project).importsOf(file)) (edge.exported ? constants : files).add(edge.file);
  return files;
}

/** The app that a file's links lead into: the innermost one around it, or the only one. */
function tablesFor(file: string, tables: KeptTable[]): KeptTable[] {
  const around = tables.filter(({ app }) => isInside(app.root, file));
  const innermost = Math.max(...around.map(({ app }) => app.root.length));
  return around.length ? around.filter(({ app }) => app.root.length === innermost) : tables.length === 1 ? tables : [];
}

function pageOf({ url, name }: Target, table: KeptTable): Route | undefined {
  const route = url === undefined ? table.routes.find((each) => each.name === name) : table.fromSource(table.source().routeAt(url));
  return route?.kind === "page" && !route.isExtraSlot ? route : undefined;
}

const pageTablesOf = (project: Project): KeptTable[] =>
  keptTablesOf(project).filter(({ routes }) => routes.some(({ kind }) => kind === "page"));

function permitsOf(table: KeptTable, route: Route, url: string, project: Project): Shown {
  if (url === route.path) return { project, shown: table.permits(route, table.entries(route)[0]!) };
  const source = table.source();
  const own = table.inSource(route);
  return { project, shown: source.permits(own, source.entries(own)[0]!, url) };
}

/** A link to a page that refuses some role. */
interface Link {
  target: Target;
  table: KeptTable;
  route: Route;
  permits: Shown;
}

function reportsOf({ target, table, route, permits }: Link, flow: Flow): Report[] {
  const { project } = flow;
  return refusalsOf(whenOffered(target, flow), permits, project, lackingDataAt([target.place], project)).map(
    ({ set, roles, cause, related }) => ({
      message: `${roles} can follow this link, but ${publicPath(table.app, route.path)} ${cause}.`,
      place: target.place,
      subject: `${route.path} for ${roles}`,
      set,
      related,
    }),
  );
}

function* reportsIn(file: string, project: Project): Generator<void, Report[]> {
  const tables = pageTablesOf(project);
  const guards = new Map<Route, Map<string, Shown>>();
  const guardOf = (table: KeptTable, route: Route, url = route.path): Shown =>
    remember(
      remember(guards, route, () => new Map<string, Shown>()),
      url,
      () => permitsOf(table, route, url, project),
    );

  const byUsers = new Map<string, { users: User[]; links: Link[] }>();
  const finder = new Flow(project, "project");
  const module = finder.evaluator.reading.module(file);
  for (const target of module ? targetsIn(module, finder) : [])
    for (const table of tablesFor(file, tables)) {
      const route = pageOf(target, table);
      if (!route || !refusesAnyRole(guardOf(table, route))) continue;
      const permits = guardOf(table, route, target.isExact ? target.url : undefined);
      const users = refusedRolesOf(permits);
      if (users.length) remember(byUsers, keyOfUsers(users), () => ({ users, links: [] })).links.push({ target, table, route, permits });
    }
  const reports: Report[] = [];
  for (const { users, links } of byUsers.values()) {
    const flow = new Flow(project, "project", { audience: audienceOf(users) });
    for (const link of links) {
      yield;
      reports.push(...reportsOf(link, flow));
    }
  }
  return reports;
}

export function* noRefusedLink(project: Project, isWanted: (file: string) => boolean): Generator<Report[]> {
  if (!project.sets.some(({ roles }) => roles.size) || !hasChecks(project)) return;
  const mayLink = (file: string): boolean => project.textTests.passes(MAY_LINK.source, () => MAY_LINK.test(project.files.text(file)), file);
  const files = new Set<string>();
  for (const table of pageTablesOf(project))
    for (const route of table.routes.filter(({ kind, isExtraSlot }) => kind === "page" && !isExtraSlot)) {
      const naming = [...filesNaming(route, project)].filter((file) => isWanted(file) && mayLink(file));
      if (naming.length && refusesAnyRole(permitsOf(table, route, route.path, project))) for (const file of naming) files.add(file);
      yield [];
    }
  const shipped = [...files].filter((file) => isShipped(file, project)).sort();
  for (const file of shipped) yield yield* inBatch(project, LINKS, file, () => reportsIn(file, project));
}
