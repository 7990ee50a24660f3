import type { Run } from "../command.ts";
import { UsageError } from "../context.ts";
import { accessMark, colors, columns, plain, print, printJson } from "../output.ts";
import { reportBrokenRoles } from "../warnings.ts";
import { didYouMean, quote } from "../../engine/nearest.ts";

export const run: Run<{ local?: boolean }> = (targets, { format }, context) => {
  const project = context.project();
  const answers = targets.map((target) => {
    const sets = project.sets.filter((set) => !set.judges || set.knows(target));
    if (!sets.length) throw new UsageError(`Unknown token ${quote(target)}.${didYouMean(target, project.sets.flatMap((set) => [...set.catalog.tokens.keys()]))}`);
    const roles = sets.flatMap((set) =>
      [...set.roles.values()].map((role) => {
        const { access, because } = set.holding(role, target);
        return { set: set.name, role: role.name, access, disabled: false, because };
      }),
    );
    return { target, roles };
  });
  if (format === "json") printJson({ targets: answers });
  else for (const { target, roles } of answers) print([colors.bold(plain(target)), ...columns(roles.map((row) => [accessMark(row.access), plain(row.role), plain(row.because)]))]);
  return reportBrokenRoles([project], context);
};
