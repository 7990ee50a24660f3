import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { type Answer, answerFor, answersFor } from "../../analysis/guards/answer.ts";
import { elementAt, type Guarded } from "../../analysis/guards/elements.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import { stepsOf } from "../../analysis/guards/steps.ts";
import { concerns } from "../../analysis/guards/viewer.ts";
import { append, remember } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { counted, someOf } from "../../base/wording.ts";
import { type Markup, paragraphs } from "./markup.ts";
import { type RoleLine, roleLines } from "./role-lines.ts";
import type { Hover } from "./token-hover.ts";

const MAX_STEPS = 6;
const MAX_PLACES = 2;
const MAX_CONDITION = 100;

/** The sets whose roles have a say in an element. */
export const setsDeciding = ({ shown }: Guarded, { sets }: Project): TokenSet[] =>
  sets.filter((set) => set.roles.size && permissionAtoms(shown).some((atom) => concerns(atom, set, sets)));

export const markOf = ({ access, disabled }: Answer): RoleLine["mark"] => (disabled && access === "yes" ? "disabled" : access);

/** The element whose name, in the opening or the closing tag, is at an offset. Its guard is not worked out yet. */
function tagAt(project: Project, file: string, offset: number): { element: Guarded; place: Place } | undefined {
  const element = project.governs(file) ? elementAt(project, file, offset) : undefined;
  if (!element) return undefined;
  const {
    tag,
    place: { end },
  } = element;
  const closing = { file, start: end - 1 - (tag.end - tag.start), end: end - 1 };
  const place = holds(tag, offset)
    ? tag
    : holds(closing, offset) && project.files.text(file).endsWith("</", closing.start)
      ? closing
      : undefined;
  return place && { element, place };
}

function lineOf(answer: Answer, role: Role, set: TokenSet, markup: Markup): RoleLine {
  const mark = markOf(answer);
  // The guards below name the token, so a deny speaks for itself.
  const words = answer.because.replace(/\blacks \S+ \((denied by \S+)\)/g, "$1").split(/(?=[,;)](?:\s|$))| /);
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
  const because = written
    .join(" ")
    .replace(/ (?=[,;)](?:\s|$))/g, "")
    .replace(/(?<=(?:^|, )(lacks|holds) [^ ,]+), \1 /g, ", ");
  return { role: role.name, mark, because: answer.disabled ? `disabled: ${because}` : because, reason: answer.because };
}

/** A line for each guard, with the places that state it. */
function guardLines(element: Guarded, project: Project, markup: Markup): string[] {
  const places = new Map<string, string[]>();
  for (const { place, text, effect } of stepsOf(element, project, answersFor(element))) {
    const condition = markup.code(text.length > MAX_CONDITION ? `${text.slice(0, MAX_CONDITION)}…` : text);
    const label = project.files.label(place);
    append(places, `${effect === "disables" ? "Enabled" : "Shown"} if ${condition}`, markup.link(markup.text(label), place));
  }
  const lines = [...places].map(([guard, links]) => `${guard} · ${someOf([...new Set(links)], MAX_PLACES)}`);
  // The nearest guards are the ones to keep.
  return lines.length > MAX_STEPS + 1 ? [`${counted(lines.length - MAX_STEPS, "guard")} further out`, ...lines.slice(-MAX_STEPS)] : lines;
}

/** Which roles get an element, then its guards from outside in. An element with no guard has no hover. */
export function elementHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const { element, place } = tagAt(project, file, offset) ?? {};
  if (!element?.isGuarded || !place) return undefined;
  const texts = project.cached(markup, () => new WeakMap<Guarded, string>());
  return { place, text: remember(texts, element, () => textOf(element, project, markup)) };
}

function textOf(element: Guarded, project: Project, markup: Markup): string {
  const bySet = setsDeciding(element, project).map((set) => {
    return { set, rows: [...set.roles.values()].map((role) => lineOf(answerFor(element, set, [role]), role, set, markup)) };
  });
  const answers = bySet.map(({ set, rows }) =>
    markup.lines([...(project.sets.length > 1 ? [`In ${markup.text(set.name)}:`] : []), roleLines(rows, markup)]),
  );
  const guards = guardLines(element, project, markup);
  return paragraphs([`Who sees ${markup.strong(`<${element.name}>`)}`, ...answers, markup.lines(guards)]);
}
