import { type Formula, TRUE } from "../guards/formula.ts";
import type { Project } from "../project.ts";
import { Reading } from "../syntax/modules.ts";
import { findApps } from "./apps.ts";
import { findRoutes } from "./find.ts";

/** When the router renders a file's default export. Undefined when the file is no page or layout. */
export function routeGuardOf(project: Project, file: string): Formula | undefined {
  const entries = project.cached("route files", () => {
    const routes = findApps(project.root, project.sourceFiles(), new Reading(project.modules)).flatMap((app) => findRoutes(app, project.files));
    return new Set(routes.flatMap((route) => [route.file, ...route.layouts]));
  });
  return entries.has(file) ? TRUE : undefined;
}
