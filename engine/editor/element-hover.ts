import type { Role } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";
import { basename } from "../files/paths.ts";
import { type Answer, answerFor } from "../guards/answer.ts";
import { elementAt, type Guarded } from "../guards/elements.ts";
import { permissionAtoms } from "../guards/formula.ts";
import { stepsOf } from "../guards/steps.ts";
import { concerns } from "../guards/viewer.ts";
import { holds, type Place } from "../place.ts";
import type { Project } from "../project.ts";
import { type Markup, paragraphs } from "./markup.ts";
import { type RoleLine, roleLines } from "./role-lines.ts";
import type { Hover } from "./token-hover.ts";
import { counted } from "./wording.ts";

const MAX_STEPS = 6;

/** The sets whose roles have a say in an element. */
export const setsDeciding = ({ shown }: Guarded, { sets }: Project): TokenSet[] =>
  sets.filter((set) => set.roles.size && permissionAtoms(shown).some((atom) => concerns(atom, set, sets)));

export const markOf = ({ access, disabled }: Answer): RoleLine["mark"] => (disabled && access === "yes" ? "disabled" : access);

/** The element whose name, in the opening or the closing tag, is at an offset. Its guard is not worked out yet. */
export function tagAt(project: Project, file: string, offset: number): { element: Guarded; place: Place } | undefined {
  const element = project.governs(file) ? elementAt(project, file, offset) : undefined;
  if (!element) return undefined;
  const { tag, place: { end } } = element;
  const closing = { file, start: end - 1 - (tag.end - tag.start), end: end - 1 };
  const place = holds(tag, offset) ? tag : holds(closing, offset) && project.files.text(file).endsWith("</", closing.start) ? closing : undefined;
  return place && { element, place };
}

function lineOf(answer: Answer, role: Role, set: TokenSet, markup: Markup): RoleLine {
  const mark = markOf(answer);
  const words = answer.because.split(/(?=[,;)](?:\s|$))| /);
  const grantAt = (index: number): string | undefined => {
    const grant = /\bby$/.test(words[index - 1] ?? "") ? role.grants.find(({ text }) => text === words[index]) : undefined;
    return grant && markup.link(markup.code(grant.text), grant.place);
  };
  // The guards stand below, so for a role that passes them only its grants are news.
  if (mark === "yes" && !/(^|, )(lacks|is) /.test(answer.because)) {
    const grants = [...new Set(words.flatMap((_, index) => grantAt(index) ?? []))];
    return { role: role.name, mark, because: grants.length ? `by ${grants.join(", ")}` : "", reason: answer.because };
  }
  const written = words.map((word, index) => grantAt(index) ?? (set.catalog.tokens.has(word) ? markup.code(word) : markup.text(word)));
  const because = written.join(" ").replace(/ (?=[,;)](?:\s|$))/g, "");
  return { role: role.name, mark, because: answer.disabled ? `disabled: ${because}` : because, reason: answer.because };
}

/** Which roles get an element, then its guards from outside in. An element with no guard has no hover. */
export function elementHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const { element, place } = tagAt(project, file, offset) ?? {};
  if (!element?.isGuarded || !place) return undefined;
  const answers = setsDeciding(element, project).map((set) => {
    const rows = [...set.roles.values()].map((role) => lineOf(answerFor(element, set, [role]), role, set, markup));
    return markup.lines([...(project.sets.length > 1 ? [`In ${markup.text(set.name)}:`] : []), roleLines(rows, markup)]);
  });
  const steps = stepsOf(element, project).map(({ place: at, text, effect }) => {
    const where = markup.link(markup.text(`${basename(at.file)}:${project.files.lines(at.file).position(at.start).line}`), at);
    return `${effect === "disables" ? "Enabled" : "Shown"} if ${markup.code(text)} · ${where}`;
  });
  // The nearest guards are the ones to keep.
  const shown = steps.length > MAX_STEPS + 1 ? [`${counted(steps.length - MAX_STEPS, "guard")} further out`, ...steps.slice(-MAX_STEPS)] : steps;
  return { place, text: paragraphs([`Who sees ${markup.strong(`<${element.name}>`)}`, ...answers, markup.lines(shown)]) };
}
