import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { type Answer, answersFor, type ReasonedAnswer, reasonedAnswerFor } from "../../analysis/guards/answer.ts";
import { elementAt, type Guarded } from "../../analysis/guards/elements.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import { type Fact, listed, wordsOfQuestions, wordsOfFact } from "../../analysis/guards/reasons.ts";
import { stepsOf } from "../../analysis/guards/steps.ts";
import { concerns } from "../../analysis/guards/viewer.ts";
import { append, remember } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { counted, someOf } from "../../base/wording.ts";
import { callLines } from "./calls.ts";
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

function lineOf(answer: ReasonedAnswer, role: Role, { files }: Project, markup: Markup): RoleLine {
  const mark = markOf(answer);
  const { facts } = answer.reasons;
  const linkTo = (text: string): string => {
    const grant = role.grants.find((own) => own.text === text);
    return grant ? markup.link(markup.code(grant.text), grant.place) : markup.text(text);
  };
  // The guards stand below, so for a role that passes them only its grants are news.
  if (mark === "yes" && facts.every((fact) => fact.kind === "token" && fact.isHeld)) {
    const grants = facts.flatMap((fact) =>
      fact.kind === "token" && fact.grant !== fact.token && role.grants.some(({ text }) => text === fact.grant) ? linkTo(fact.grant!) : [],
    );
    return { role: role.name, mark, because: grants.length ? `by ${[...new Set(grants)].join(", ")}` : "", reason: answer.because };
  }
  const verbOf = (fact: Fact | undefined): string | undefined =>
    fact?.kind === "token" && (fact.isHeld || !fact.grant) ? (fact.isHeld ? "holds" : "lacks") : undefined;
  const isBare = (fact: Fact | undefined): boolean => fact?.kind === "token" && !fact.rule && (!fact.grant || fact.grant === fact.token);
  const phraseOf = (fact: Fact, index: number, all: Fact[]): string => {
    if (fact.kind === "role") return markup.text(wordsOfFact(fact));
    // The guards below name the token, so a deny speaks for itself.
    if (!verbOf(fact)) return `denied by ${linkTo(fact.grant!)}`;
    const verb = verbOf(all[index - 1]) === verbOf(fact) && isBare(all[index - 1]) ? "" : `${verbOf(fact)} `;
    return verb + markup.code(fact.token) + (fact.rule ? markup.text(` (${fact.rule})`) : isBare(fact) ? "" : ` by ${linkTo(fact.grant!)}`);
  };
  const known = listed([...new Map(facts.map((fact) => [wordsOfFact(fact), fact])).values()].map(phraseOf));
  const doubt = answer.access === "depends" ? markup.text(wordsOfQuestions(answer.reasons, files)) : "";
  const because = [known, doubt].filter(Boolean).join("; ") || markup.text(answer.because);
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

/** Which roles get an element, then its guards from outside in. Last come the endpoints that it calls. With neither, it has no hover. */
export function elementHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const { element, place } = tagAt(project, file, offset) ?? {};
  if (!element || !place) return undefined;
  const texts = project.store.volatile(markup, () => new WeakMap<Guarded, string>());
  const text = remember(texts, element, () => textOf(element, project, markup));
  return text ? { place, text } : undefined;
}

function textOf(element: Guarded, project: Project, markup: Markup): string {
  const calls = callLines(element, markup);
  if (!element.isGuarded)
    return calls.length ? paragraphs([`No check guards ${markup.strong(`<${element.name}>`)}`, markup.lines(calls)]) : "";
  const bySet = setsDeciding(element, project).map((set) => {
    return { set, rows: [...set.roles.values()].map((role) => lineOf(reasonedAnswerFor(element, set, [role]), role, project, markup)) };
  });
  const answers = bySet.map(({ set, rows }) =>
    markup.lines([...(project.sets.length > 1 ? [`In ${markup.text(set.name)}:`] : []), roleLines(rows, markup)]),
  );
  const guards = guardLines(element, project, markup);
  return paragraphs([`Who sees ${markup.strong(`<${element.name}>`)}`, ...answers, markup.lines([...guards, ...calls])]);
}
