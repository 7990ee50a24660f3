import { relativePath } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { allRoutes, ANY_USER, namedAnswers, rowsOf, SIGNED_OUT } from "../../analysis/routes/reach.ts";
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
      kind: reach.route!.kind,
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
  const { roles } = all[0]!;
  const hasGroups = roles.some(({ set }) => set !== roles[0]!.set);
  const users = roles.map(({ set, role }) => ({ name: role, group: hasGroups ? set : undefined }));
  return { visitors: [{ name: SIGNED_OUT }, ...(users.length ? users : [{ name: ANY_USER }])], rows };
}
