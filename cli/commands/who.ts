import { isCode } from "../../engine/api/files.ts";
import {
  answersFor,
  audiencesOf,
  audiencesOfGuard,
  doubtPhrase,
  elementAt,
  entryAt,
  keyOfDoubt,
  labelOf,
  permitsAt,
  requirementsOf,
  type RoleAnswer,
  type Shown,
  wordsOfFacts,
  wordsOfRequirement,
} from "../../engine/api/answers.ts";
import { didYouMean, InputError, mapWithProgress, type Place, quote, someOf } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import type { Run } from "../command.ts";
import { type Context, UsageError } from "../context.ts";
import { audienceLines, terminalMarkup } from "../formats/audience.ts";
import { colors, columns, excerpt, plain, print, printJson, wrapped } from "../output.ts";
import { reportBrokenRoles } from "../warnings.ts";

interface Target {
  target: string;
  project: Project;
  roles: RoleAnswer[];
  /** For people. */
  lines(): string[];
}

const MAX_PLACES = 3;
const NO_ROLES = ['  The config names no "roles".'];

const heading = (title: string, detail: string): string[] => wrapped("", `${colors.bold(plain(title))}  ${plain(detail)}`, 2);

function answerLines(guard: Shown, verb: "see" | "reach", context: Context): string[] {
  const audiences = audiencesOfGuard(guard);
  const isBesideOthers = audiences.some(({ rows }) => rows.some(({ mark }) => mark === "yes"));
  const lines = audienceLines(audiences, {
    keyOf: ({ mark, reasons }) => (mark === "depends" ? keyOfDoubt(reasons, guard) : wordsOfFacts(reasons)),
    because({ mark, reasons }, isPlural) {
      if (mark === "depends") return doubtPhrase(reasons, guard, { isPlural, verb, isBesideOthers }, terminalMarkup(context));
      const facts = plain(wordsOfFacts(reasons, isPlural));
      if (mark === "disabled") return `disabled${facts && `: ${facts}`}`;
      return facts || (mark === "no" ? "its guard never holds" : "no check stands in the way");
    },
  });
  return lines.length ? lines : NO_ROLES;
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
  const rows = sets.flatMap((set) =>
    [...set.roles.values()].map((role) => {
      const { access, because, missing } = set.holding(role, token);
      return { set: set.name, role: role.name, mark: access, because, missing };
    }),
  );
  const roles = rows.map(({ set, role, mark, because }) => ({ set, role, access: mark, disabled: false, because }));
  const answers = audienceLines(
    audiencesOf(rows, project, () => true),
    {
      keyOf: ({ because }) => because,
      because: ({ because, missing }, isPlural) => (missing && isPlural ? `have no ${missing}` : plain(because)),
    },
  );
  const canonical = sets[0]!.catalog.aliases.get(token)?.token;
  const about =
    canonical === undefined ? sets[0]!.catalog.tokens.get(token)?.description : `An alias of ${canonical}, answered as it is written.`;
  return { target: token, project, roles, lines: () => [...heading(token, about ?? ""), "", ...(answers.length ? answers : NO_ROLES)] };
}

function ofEntry(target: string, project: Project, place: Place, context: Context): Target {
  const found = entryAt(project, place.file, place.start);
  if (!found) throw new InputError("There is no element here. Point at a tag, or at a handler's name.", place);
  const guard = permitsAt(found, project);
  const roles = answersFor(guard).map((answer) => ({ ...answer, disabled: false }));
  const lines = (): string[] => [...heading(found.title, context.label(found.entry.at)), "", ...answerLines(guard, "reach", context)];
  return { target, project, roles, lines };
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
  const lines = (): string[] => {
    const [label, markup] = [labelOf(element), terminalMarkup(context)];
    const isDoubtTold = roles.some(({ access }) => access === "depends");
    const guards = requirementsOf(element).map((requirement) => [
      `  ${wordsOfRequirement(requirement, isDoubtTold, markup)}`,
      someOf(
        requirement.places.map((place) => markup.place(place, project.files)),
        MAX_PLACES,
        "\n",
      ),
    ]);
    return [
      ...heading(`${label ? `${quote(label)} ` : ""}<${element.name}>`, context.label(element.place)),
      ...excerpt(element.tag, context, colors.dim),
      "",
      ...answerLines(element, "see", context),
      ...(guards.length ? ["", ...columns(guards)] : []),
    ];
  };
  return { target, project, roles, lines };
}

export const run: Run<{ local?: boolean }> = (args, { format, local = false }, context) => {
  const targets = mapWithProgress("Working out who sees it", args, (target) => {
    const [, path, line, column] = /^(.+):(\d+):(\d+)$/s.exec(target) ?? [];
    const { project, roles, lines } =
      path && isCode(path) ? ofElement(target, path, Number(line), Number(column), local, context) : ofToken(target, context);
    // An element holds all that was evaluated for it, so only its words are kept.
    return { target, project, roles, lines: format === "json" ? [] : lines() };
  });
  if (format === "json") printJson({ targets: targets.map(({ target, roles }) => ({ target, roles })) });
  else print(targets.flatMap((target, index) => [...(index ? [""] : []), ...target.lines]));
  return reportBrokenRoles([...new Set(targets.map(({ project }) => project))], context);
};
