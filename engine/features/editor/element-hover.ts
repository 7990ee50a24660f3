import { elementAt, type Guarded } from "../../analysis/guards/elements.ts";
import { requirementsOf } from "../../analysis/guards/requirements.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Project } from "../../project/project.ts";
import { type Audience, audiencesOfGuard, type Reasoned } from "../explain/audience.ts";
import type { Markup } from "../explain/markup.ts";
import { wordsOfRequirement } from "../explain/requirement-words.ts";
import { callLines } from "./calls.ts";
import { doubtLines, namesOf, verdictLine } from "./role-lines.ts";
import type { Hover } from "./token-hover.ts";
import { titleOf } from "../explain/titles.ts";

const MAX_LINES = 8;
const MAX_PLACES = 2;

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

/** A role that lacks a token needs no words, but one that is denied it may surprise. */
function denyLines({ project }: Guarded, audiences: Audience<Reasoned>[], markup: Markup): string[] {
  const denied = audiences.flatMap(({ rows }) =>
    rows.flatMap((row) => {
      const { grants } = project.set(row.set).roles.get(row.role)!;
      const texts = row.mark === "yes" ? [] : row.reasons.facts.map((fact) => fact.kind === "token" && !fact.isHeld && fact.grant);
      return grants.filter(({ text }) => texts.includes(text)).map((grant) => ({ row, grant }));
    }),
  );
  return [...groupBy(denied, ({ grant }) => grant.text).values()].map((some) => {
    const [rows, { text, place }] = [[...new Set(some.map(({ row }) => row))], some[0]!.grant];
    return `${namesOf(rows, [], markup)} ${rows.length > 1 ? "are" : "is"} denied by ${markup.link(markup.code(text), place)}`;
  });
}

/** Each part gets a line, and then more in the order given, for as long as there is room. A part that is cut says so. */
function fitted(parts: { lines: string[]; noun: string }[], room: number): string[] {
  let left = room - parts.filter(({ lines }) => lines.length).length;
  return parts.flatMap(({ lines, noun }) => {
    const count = Math.min(lines.length, 1 + Math.max(0, left));
    left -= Math.max(0, count - 1);
    const rest = lines.length - count;
    return lines
      .slice(0, count)
      .map((line, index) => (rest && index === count - 1 ? `${line} (and ${counted(rest, `more ${noun}`)})` : line));
  });
}

function textOf(element: Guarded, markup: Markup): string {
  if (!element.isGuarded) return "";
  const audiences = audiencesOfGuard(element);
  const requirements = requirementsOf(element);
  const rows = audiences.flatMap((audience) => audience.rows);
  const isForAll = rows.every(({ mark }) => mark === "yes");
  if (isForAll && !requirements.length) return "";

  const doubts = doubtLines(element, audiences, "see", markup);
  const guards = requirements.map((requirement) => {
    const places = requirement.places.map((place) => markup.place(place, element.project.files));
    return [wordsOfRequirement(requirement, doubts.length > 0, markup), someOf(places, MAX_PLACES)].filter(Boolean).join(" · ");
  });
  const parts = [
    { lines: (isForAll ? [{ rows }] : audiences).flatMap((audience) => verdictLine(audience, "hidden from", markup) || []), noun: "set" },
    { lines: doubts, noun: "doubt" },
    { lines: guards, noun: "guard" },
    { lines: callLines(element, markup), noun: "endpoint" },
  ];
  const lines = [markup.strong(titleOf(element)), ...fitted(parts, MAX_LINES - 1)];
  return markup.lines([...lines, ...denyLines(element, audiences, markup)].slice(0, MAX_LINES));
}

/** Which roles get an element, what is in doubt, what it asks for, and what it calls. An element that no check decides has no hover. */
export function elementHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const { element, place } = tagAt(project, file, offset) ?? {};
  if (!element || !place) return undefined;
  const texts = project.store.volatile(markup, () => new WeakMap<Guarded, string>());
  const text = remember(texts, element, () => textOf(element, markup));
  return text ? { place, text } : undefined;
}
