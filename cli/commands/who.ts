import { isCode } from "../../engine/api/files.ts";
import { answersFor, elementAt, entryAt, permittedAt, type RoleAnswer, stepsOf } from "../../engine/api/answers.ts";
import { didYouMean, InputError, type Place, quote } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import type { Run } from "../command.ts";
import { type Context, UsageError } from "../context.ts";
import { accessMark, colors, columns, excerpt, plain, print, printJson } from "../output.ts";
import { reportBrokenRoles } from "../warnings.ts";

interface Target {
  target: string;
  project: Project;
  roles: RoleAnswer[];
  /** For people: what stands above the roles, and below them. */
  head: string[];
  foot: string[];
}

function ofToken(token: string, context: Context): Target {
  const project = context.project();
  const knowing = project.sets.filter((set) => set.knows(token));
  const sets = knowing.length ? knowing : project.sets.filter((set) => !set.judges);
  if (!sets.length) {
    const hint = didYouMean(
      token,
      project.sets.flatMap((set) => [...set.catalog.tokens.keys()]),
    );
    throw new UsageError(
      `Unknown token ${quote(token)}.${hint || (isCode(token.replace(/:\d+$/, "")) ? " An element is named as FILE:LINE:COLUMN." : "")}`,
    );
  }
  const roles = sets.flatMap((set) =>
    [...set.roles.values()].map((role) => {
      const { access, because } = set.holding(role, token);
      return { set: set.name, role: role.name, access, disabled: false, because };
    }),
  );
  const canonical = sets[0]!.catalog.aliases.get(token)?.token;
  const about =
    canonical === undefined ? sets[0]!.catalog.tokens.get(token)?.description : `An alias of ${canonical}, answered as it is written.`;
  return { target: token, project, roles, head: [`${colors.bold(plain(token))}  ${plain(about ?? "")}`.trimEnd()], foot: [] };
}

function ofEntry(target: string, project: Project, place: Place, context: Context): Target {
  const found = entryAt(project, place.file, place.start);
  if (!found) throw new InputError("There is no element here. Point at a tag, or at a handler's name.", place);
  const roles = permittedAt(found, project).map(({ set, role, access, because }) => ({ set, role, access, disabled: false, because }));
  return { target, project, roles, head: [`${colors.bold(plain(found.title))}  ${plain(context.label(found.entry.at))}`], foot: [] };
}

function ofElement(target: string, path: string, line: number, column: number, local: boolean, context: Context): Target {
  const file = context.absolute(path);
  const project = context.project(file);
  const parsed = project.modules.get(file);
  if (parsed instanceof InputError) throw parsed;
  if (!parsed) throw new UsageError(`${quote(path)} does not exist.`);
  const offset = project.files.lines(file).offset({ line, column });
  if (offset === undefined) throw new UsageError(`${quote(path)} has no line ${line} with a column ${column}.`);
  const element = elementAt(project, file, offset, { local });
  if (!element) return ofEntry(target, project, { file, start: offset, end: offset }, context);

  const roles = answersFor(element);
  const steps = stepsOf(element, project, roles).map(({ place, text, effect }) => [
    `  ${plain(effect === "disables" ? `enabled by ${text}` : text)}`,
    colors.dim(plain(context.label(place))),
  ]);
  const head = [
    `${colors.bold(plain(`<${element.name}>`))}  ${plain(context.label(element.place))}`,
    ...excerpt(element.tag, context, colors.dim),
  ];
  return { target, project, roles, head, foot: steps.length ? ["", "Guards, from outside in:", ...columns(steps)] : [] };
}

function linesOf({ project, roles, head, foot }: Target): string[] {
  const rows = roles.map(({ set, role, access, disabled, because }) => [
    `  ${accessMark(access)} ${colors.bold(plain(role))}${project.sets.length > 1 ? colors.dim(plain(` in ${set}`)) : ""}`,
    plain(disabled ? `sees it disabled: ${because}` : because),
  ]);
  return [...head, "", ...(rows.length ? columns(rows) : ['  The config names no "roles".']), ...foot];
}

export const run: Run<{ local?: boolean }> = (args, { format, local = false }, context) => {
  const targets = args.map((target) => {
    const [, path, line, column] = /^(.+):(\d+):(\d+)$/s.exec(target) ?? [];
    return path && isCode(path) ? ofElement(target, path, Number(line), Number(column), local, context) : ofToken(target, context);
  });
  if (format === "json") printJson({ targets: targets.map(({ target, roles }) => ({ target, roles })) });
  else print(targets.flatMap((target, index) => [...(index ? [""] : []), ...linesOf(target)]));
  return reportBrokenRoles([...new Set(targets.map(({ project }) => project))], context);
};
