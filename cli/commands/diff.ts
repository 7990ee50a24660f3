import {
  accessChanges,
  type ElementChange,
  GitError,
  isBeforeAdoption,
  newFindings,
  routeChanges,
  sidesOf,
} from "../../engine/api/diff.ts";
import { counted, type Place, someOf } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import { EXIT, type Run } from "../command.ts";
import { type Context, UsageError } from "../context.ts";
import { changesAsMarkdown, changesAsText } from "../formats/changes.ts";
import { diagnosticOf } from "../formats/diagnostic.ts";
import { plain, print, printJson } from "../output.ts";
import { reportBrokenRoles, warnOfUnreadFiles } from "../warnings.ts";

function compare(
  ref: string,
  { format, routes: withRoutes, findings: withFindings }: { format: string; routes: boolean; findings: boolean },
  project: Project,
  context: Context,
): void {
  const { past, now, unfetched } = sidesOf(ref, project);
  if (now.error) throw now.error;
  const oldLabel = (place: Place): string => context.label(place, past.files);
  const fault = past.error ?? past.sets.flatMap((set) => set.roleProblems)[0];
  const isNew = !!past.error && isBeforeAdoption(past, now);
  if (fault && !isNew) throw new UsageError(`Cannot compare with ${ref}. There, ${oldLabel(fault.place)} has an error: ${fault.message}`);

  const changes = accessChanges(isNew ? undefined : past, now);
  const { roles, shortfalls } = changes;
  const partial = [...shortfalls].map(([file, omitted]) => ({ file: context.relative(file), omitted }));
  const routes = isNew || !withRoutes ? [] : routeChanges(past, now);
  const findings = (isNew || !withFindings ? [] : newFindings(past, now, changes)).map((finding) =>
    diagnosticOf(finding, context, now.files),
  );
  warnOfUnreadFiles([now], context);
  if (unfetched.length) {
    const names = someOf(unfetched.map((file) => plain(context.relative(file))));
    process.stderr.write(
      `warning: Not compared, since this sparse clone has not fetched them: ${counted(unfetched.length, "file")}, ${names}.\n`,
    );
  }
  for (const [file, { error }] of isNew ? [] : past.index.all()) {
    if (error && !now.facts(file).error)
      process.stderr.write(`${plain(`${oldLabel(error.place)}: warning: In ${ref}: ${error.message}`)}\n`);
  }

  const position = ({ place, isRemoved }: ElementChange): string => (isRemoved ? oldLabel(place) : context.label(place, now.files));
  if (format !== "json")
    return print(
      (format === "markdown" ? changesAsMarkdown : changesAsText)({
        ref,
        roles,
        routes,
        findings,
        partial,
        position,
        hasSets: now.sets.length > 1,
      }),
    );
  printJson({
    roles: roles.map(({ set, role, gained, lost, shown, hidden, altered }) => ({
      ...{ set, role, gained, lost },
      shown: shown.map(position),
      hidden: hidden.map(position),
      altered: altered.map((element) => ({ position: position(element), before: element.before, after: element.after })),
    })),
    elements: roles.flatMap(({ set, role, shown, hidden, altered }) =>
      [...shown, ...hidden, ...altered].map((element) => {
        const { name, labels, pages, before, after } = element;
        return { set, role, position: position(element), tag: name, labels, pages, before, after };
      }),
    ),
    routes: routes.flatMap(({ path, method = null, file, before, after, visitors }) =>
      visitors.map((visitor) => ({
        ...{ path, method, file: context.relative(file) },
        ...(typeof visitor === "string" ? { visitor, set: null, role: null } : { visitor: "role", ...visitor }),
        ...{ before, after },
      })),
    ),
    findings,
    partial,
  });
}

export const run: Run<{ routes: boolean; findings: boolean }> = ([ref], options, context) => {
  const now = context.project();
  // A role whose grants cannot be read would seem to have lost them all.
  if (reportBrokenRoles([now], context)) return EXIT.couldNotRun;
  try {
    return compare(ref!, options, now, context);
  } catch (error) {
    throw error instanceof GitError ? new UsageError(error.message) : error;
  }
};
