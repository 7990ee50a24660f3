import { CONFIG_NAME, type Project } from "../../engine/api/workspace.ts";
import { foldersUp, isInside, join } from "../../engine/api/files.ts";
import {
  allRoutes,
  appsOf,
  MARK_MEANING,
  markOf,
  type Marked,
  type Reach,
  type RouteAnswer,
  routersNotRead,
  routesAt,
  routesIn,
  rowsOf,
  type Visitors,
} from "../../engine/api/answers.ts";
import { unusableMiddleware } from "../../engine/api/rules.ts";
import { groupBy, quote } from "../../engine/api/base.ts";
import type { Run } from "../command.ts";
import { type Context, UsageError } from "../context.ts";
import { audienceLines } from "../formats/audience.ts";
import { audiencesIn, routeLines } from "../formats/routes.ts";
import { accessMark, colors, plain, print, printJson, wrapped } from "../output.ts";
import { reportBrokenRoles, warn } from "../warnings.ts";

/** Signed in and signed out need no config, so an app without one gets an empty one. */
function projectsOf(context: Context): Project[] {
  try {
    return context.soundProjects();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const { workspace, cwd } = context;
    const file = join([...foldersUp(cwd)].find((folder) => workspace.files.list(folder).has("package.json")) ?? cwd, CONFIG_NAME);
    workspace.setText(file, "{}");
    if (!appsOf(workspace.project(file)).length) throw error;
    return [workspace.project(file)];
  }
}

interface Found {
  reach: Reach;
  project: Project;
}

const foundIn = (projects: Project[], find: (project: Project) => Reach[]): Found[] =>
  projects.flatMap((project) => find(project).map((reach) => ({ reach, project })));

/** An argument is a URL, its path, or a file or folder of routes. */
function reachAt(argument: string, projects: Project[], context: Context): Found[] {
  const file = context.absolute(argument);
  const isFile = !!context.workspace.files.kind(file) && (!argument.startsWith("/") || projects.some(({ root }) => isInside(root, file)));
  const path = argument
    .replace(/^https?:\/\/[^/?#]*\/?/, "/")
    .replace(/[?#].*/s, "")
    .replace(/\/+/g, "/")
    .replace(/(?<=.)\/$/, "");
  const inFiles = isFile ? foundIn(projects, (project) => routesIn(project, file)) : [];
  const found = inFiles.length ? inFiles : foundIn(projects, (project) => routesAt(project, path.startsWith("/") ? path : argument));
  if (found.length) return found.some(({ reach }) => reach.route) ? found.filter(({ reach }) => reach.route) : found;
  const basePaths = projects
    .flatMap(appsOf)
    .map(({ app }) => app.basePath)
    .filter(Boolean);
  const hint = !path.startsWith("/")
    ? " Give a URL's path, such as /billing/42, or a page's file."
    : basePaths.length
      ? ` Paths start with ${[...new Set(basePaths)].join(" or ")}.`
      : "";
  throw new UsageError(`No route is at ${quote(argument)}.${hint}`);
}

function explanation({ reach, project }: Found, context: Context): string[] {
  const { route, middleware } = reach;
  const where = route ? context.relative(route.file) : "no route serves this path, so only the middleware counts";
  const selection = middleware ? "The middleware runs here." : route?.app.middleware ? "The matcher skips this path." : undefined;
  const because = ({ because: words, at }: RouteAnswer): string =>
    plain(words) + (at?.file ? `  ${colors.dim(plain(context.label(at)))}` : "");
  const rowOf = (name: string, answer: RouteAnswer): string[] => [`  ${accessMark(answer.permitted)} ${name}`, because(answer)];
  return rowsOf(reach).flatMap(([label, visitors]) => [
    ...wrapped("", `${colors.bold(plain(label))}  ${colors.dim(plain(where))}`, 2),
    ...(selection ? [`  ${selection}`] : []),
    ...audienceLines<Marked & RouteAnswer>(audiencesIn(visitors, project), { keyOf: because, because }, [
      rowOf("signed out", visitors.signedOut),
      ...(visitors.roles.length ? [] : [rowOf("signed in", visitors.signedIn)]),
    ]),
    "",
  ]);
}

function listing(projects: Project[], context: Context): string[] {
  // The frameworks of one project stand in one table, unless each has a folder of its own.
  const shown = projects.flatMap((project) =>
    [...groupBy(allRoutes(project), ({ route }) => route!.app.root)].map(([root, routes]) => ({ root, routes, project })),
  );
  if (!shown.length) return ["No routes were found."];
  const isMarked = shown.some(({ routes }) => routes.flatMap(rowsOf).some(([, { roles }]) => roles.some(markOf)));
  return [
    ...shown.flatMap(({ root, routes, project }) => [
      ...(shown.length > 1 ? [colors.bold(plain(context.relative(root) || "."))] : []),
      ...routeLines(routes, project),
      "",
    ]),
    ...(isMarked ? [colors.dim(MARK_MEANING)] : []),
    colors.dim("Run `rbac-lens routes PATH` to see why."),
  ];
}

const jsonOfVisitors = ({ signedOut, signedIn, roles }: Visitors): object => ({
  signedOut: signedOut.access,
  signedIn: signedIn.access,
  roles: roles.map(({ set, role, access, permitted, because }) => ({ set, role, access, permitted, because })),
});

function jsonOf(reach: Reach, { files }: Project, context: Context): object {
  const { path, route, middleware, entries } = reach;
  const [first] = entries;
  const methods = entries.flatMap((entry) => (entry.method ? { method: entry.method, ...jsonOfVisitors(entry) } : []));
  return {
    path,
    kind: route?.kind ?? null,
    file: route ? context.relative(route.file) : null,
    line: first ? files.lines(first.at.file).position(first.at.start).line : null,
    middleware,
    ...jsonOfVisitors(reach),
    ...(methods.length ? { methods } : {}),
  };
}

export const run: Run = (paths, { format }, context) => {
  const projects = projectsOf(context);
  warn([...projects.flatMap(unusableMiddleware), ...projects.flatMap(routersNotRead)], "warning", context);
  const routes = paths.length ? paths.flatMap((path) => reachAt(path, projects, context)) : foundIn(projects, allRoutes);
  if (format === "json") {
    printJson({ routes: routes.map(({ reach, project }) => jsonOf(reach, project, context)) });
  } else print(paths.length ? routes.flatMap((found) => explanation(found, context)).slice(0, -1) : listing(projects, context));
  return reportBrokenRoles(projects, context);
};
