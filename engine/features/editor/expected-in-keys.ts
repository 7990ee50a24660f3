import { memberChecksIn, nameOf } from "../../checks/members.ts";
import { wordOf } from "../../checks/names.ts";
import { sitesIn, slotsAtPath } from "../../checks/sites.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Check } from "../../policy/config/types.ts";
import type { Project } from "../../project/project.ts";
import { type CursorContext, cursorContext } from "./cursor.ts";
import type { Expected } from "./expected.ts";
import { knownAround, mendedWith } from "./mended.ts";

const WORD_BEFORE = /([.{,])\s*([\w$]*)$/;
const REACH = 200;

/** The name that is being typed after a dot or as a key, which may be a segment of a token. */
export function bareWordAt(text: string, offset: number): { start: number; end: number; isMember: boolean } | undefined {
  const [, mark, typed] = WORD_BEFORE.exec(text.slice(Math.max(0, offset - REACH), offset)) ?? [];
  const rest = /^[\w$]*/.exec(text.slice(offset, offset + REACH))![0];
  return typed === undefined ? undefined : { start: offset - typed.length, end: offset + rest.length, isMember: mark === "." };
}

const takesKeys = ({ kind, depth, read }: Check): boolean => (kind === "object" ? !!depth : read === "pairs");

/** From the config and the text alone: whether a key or a member in this file can be a part of a token. */
export const mayHaveTokenKeys = (project: Project, file: string): boolean =>
  project.usable &&
  project.config.sets.some(({ checks }) =>
    checks.some((check) => takesKeys(check) && (check.kind !== "object" || project.files.text(file).includes(wordOf(check.tail.at(-1)!)))),
  );

/** Where one segment of a token belongs: a flag's name, or the resource in `{ resource: [actions] }`. `quoted` is the string, if it is one. */
export function expectedInKey(project: Project, file: string, offset: number, quoted?: CursorContext): Expected | undefined {
  const text = project.files.text(file);
  const bare = quoted ? undefined : bareWordAt(text, offset);
  const { start, end } = quoted ?? bare ?? {};
  if (start === undefined || !mayHaveTokenKeys(project, file) || (project.index.isWhole && !project.index.mentionsCheck(file)))
    return undefined;
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const closers = (): string[] => cursorContext(file, `${before}"`, start + 1, project.modules.languages)?.closers ?? [];
  const mended = mendedWith(project, file, before, after, quoted ?? { missingQuote: "", closers: closers(), isKey: false }, !quoted);
  if (!mended) return undefined;
  const { module, reading } = mended;
  const known = knownAround(project, module, reading, quoted);
  const isHere = (node: { start: number }): boolean => node.start === start - +!!quoted;
  const found = (checks: Check[], lead: string | undefined, isLast: boolean): Expected | undefined =>
    checks[0] && {
      kind: "token",
      sets: project.sets.filter(({ name }) => checks.some(({ set }) => set === name)),
      lead,
      half: isLast ? undefined : "resource",
      place: { file, start, end: end! },
      missingQuote: quoted?.missingQuote ?? "",
      bare: bare && (bare.isMember ? "member" : "key"),
    };

  const steps = memberChecksIn(module, known, reading).steps.filter(({ keys }) => isHere(keys.at(-1)!.node));
  if (steps[0]) {
    const { check, keys } = steps[0];
    const lead = keys.slice(0, -1).map((key) => `${nameOf(key)}${check.separator}`);
    return found(
      steps.map((step) => step.check),
      lead.join(""),
      keys.length === check.depth,
    );
  }
  const statement = module.properties.find(({ key }) => isHere(key))?.parent;
  const top = new Evaluator(reading).top(module);
  const sites = sitesIn(module, known, reading).filter(
    (site) =>
      site.check.read === "pairs" &&
      site.node.start < start &&
      start < site.node.end &&
      slotsAtPath(site, site.check.path.join("."), top.around(site.node)).some(({ node }) => node === statement),
  );
  return found(
    sites.map(({ check }) => check),
    undefined,
    false,
  );
}
