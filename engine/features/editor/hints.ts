import type { Guarded } from "../../analysis/guards/elements.ts";
import { groupBy } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Project } from "../../project/project.ts";
import { type Audience, audiencesOfGuard, byMark, isEveryRole, type Marked } from "../explain/audience.ts";
import { PLAIN_TEXT } from "../explain/markup.ts";
import { isUnknown } from "../rules/no-unknown-token.ts";
import { heldBy } from "./holders.ts";
import { verdictLine } from "./role-lines.ts";

export interface Hint {
  /** A tag's name, or a token with its quotes. The hint follows it. */
  place: Place;
  label: string;
  tooltip: string;
}

/** VS Code cuts a line's hints off after this many characters. */
const ROOM = 43;

const LEADS = { yes: "✓", disabled: "disabled for", depends: "depends for", no: "hidden from" };
const REFUSALS = { disabled: "disabled", no: "hidden" };

/** Beside each token that a check asks for, the roles that hold it. */
export function tokenHints(project: Project, file: string): Hint[] {
  const text = project.files.text(file);
  const uses = project.facts(file).uses.filter(({ place }) => place.file === file);
  return [...groupBy(uses, ({ place }) => place.end).values()].flatMap(([use, ...others]) => {
    const { token, parts, place } = use!;
    const set = project.set(use!.set);
    const isPlain = token !== null && !parts && others.every((other) => other.token === token) && !isUnknown({ token }, set);
    const holders = isPlain ? heldBy(set, token) : undefined;
    if (!holders) return [];
    const isShared = project.sets.some((other) => other !== set && other.catalog.tokens.has(token!));
    const end = place.end + (/["'`]/.test(text[place.end] ?? "") ? 1 : 0);
    return { place: { ...place, end }, label: isShared ? `${holders} (${set.name})` : holders, tooltip: `${token} is held by ${holders}.` };
  });
}

/** The ways to put one set's answers, from the fullest to the shortest. */
function labelsOf({ rows }: Audience<Marked>): string[] {
  const groups = byMark(rows);
  const namesOf = (some: Marked[]): string => (isEveryRole(some, rows) ? "every role" : someOf(some.map(({ role }) => role)));
  const told = (some: typeof groups): string[] => some.map(([mark, own]) => `${LEADS[mark]} ${namesOf(own)}`);
  const [[best, first], ...others] = groups as [(typeof groups)[number], ...typeof groups];
  const refusals = others.flatMap(([mark]) => (mark === "no" || mark === "disabled" ? REFUSALS[mark] : []));
  const isPlain = best === "yes" && others.length > 0 && refusals.length === others.length;
  const last = groups.at(-1)![0];
  const forms = [
    told(groups),
    others.length > 0 && (last === "no" || last === "disabled") && [...told(groups.slice(0, -1)), `else ${REFUSALS[last]}`],
    isPlain && [`✓ ${namesOf(first)}`, `else ${refusals.join(" or ")}`],
    best === "yes" && others.length > 0 && told(others),
    isPlain && others.length === 1 && [`${last === "no" ? "shown to" : "enabled for"} ${namesOf(first)}`],
    (best === "yes" ? others : groups).map(
      ([mark, own]) => `${LEADS[mark]} ${own.length > 1 ? counted(own.length, "role") : namesOf(own)}`,
    ),
  ];
  return forms.flatMap((parts) => (parts ? parts.join(" · ") : []));
}

/** At an element where a guard starts, who gets it. Where all do, or all only may, a hint would say nothing. `beside` are the file's other hints. */
export function tagHint(element: Guarded, beside: Hint[]): Hint | undefined {
  const audiences = (element.isGate ? audiencesOfGuard(element) : []).filter(({ rows }) =>
    (["yes", "depends"] as const).every((plain) => rows.some(({ mark }) => mark !== plain)),
  );
  if (!audiences.length) return undefined;
  const lines = element.project.files.lines(element.tag.file);
  const neighbours = beside.filter(({ place }) => lines.position(place.end).line === lines.position(element.tag.end).line);
  const room = (ROOM - neighbours.reduce((sum, { label }) => sum + label.length, 0)) / audiences.length;
  const labels = audiences.map((audience) => {
    const [forms, inSet] = [labelsOf(audience), audience.set === undefined ? "" : ` (${audience.set})`];
    // Where nothing fits, it is the set's name that is cut short.
    const fitting = forms.find(({ length }) => length + inSet.length <= room) ?? forms.find(({ length }) => length <= room);
    return (fitting ?? forms.at(-1)!) + inSet;
  });
  const tooltip = audiences.map((audience) => verdictLine(audience, "hidden from", PLAIN_TEXT)).join("\n");
  return { place: element.tag, label: labels.join("; "), tooltip };
}
