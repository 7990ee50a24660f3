import { relativePath } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { allRoutes, namedAnswers, rowsOf } from "../../analysis/routes/reach.ts";
import type { RoutesData } from "./data.ts";

/** Undefined for a project without routes. */
export function routesData(project: Project): RoutesData | undefined {
  const { root, files } = project;
  const all = allRoutes(project);
  if (!all.length) return undefined;
  const label = (place: Place): string => files.label(place, root);
  const rows = all.flatMap((reach) =>
    rowsOf(reach).map(([name, visitors]) => ({
      name,
      file: relativePath(root, reach.route!.file),
      middleware: reach.route!.app.middleware ? reach.middleware : undefined,
      answers: namedAnswers(visitors).map(([, { access, permitted, because, at }]) => ({
        access: permitted,
        isPartial: access !== permitted,
        because,
        at: at?.file ? label(at) : undefined,
      })),
    })),
  );
  return { visitors: namedAnswers(all[0]!).map(([name]) => name), rows };
}
