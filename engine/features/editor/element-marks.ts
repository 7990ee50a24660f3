import { answerFor } from "../../analysis/guards/answer.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { someOf } from "../../base/wording.ts";
import { markOf, setsDeciding } from "./element-hover.ts";

export interface Hint {
  /** The tag's name. The hint follows it. */
  place: Place;
  label: string;
}

export interface Dimming {
  place: Place;
  reason: "hidden" | "disabled" | "depends";
}

const MAX_NAMES = 3;

/** At an element where a guard starts, the roles that pass, then those that may. Where all only may, a hint would say nothing. */
export function hintFor(element: Guarded, project: Project): Hint | undefined {
  const bySet = (element.isGate ? setsDeciding(element, project) : []).flatMap((set) => {
    const answers = [...set.roles.values()].map((role) => ({ name: role.name, ...answerFor(element, set, [role]) }));
    const named = (wanted: string): string[] =>
      answers.filter(({ access, disabled }) => access === wanted && !disabled).map(({ name }) => name);
    const [passing, open] = [named("yes"), named("depends")];
    if (open.length === answers.length) return [];
    const isForAll = passing.length === answers.length && answers.length > 1;
    const lead = answers.some(({ disabled }) => disabled) ? "enabled for" : passing.length ? "✓" : "✗";
    const certain = passing.length || !open.length ? `${lead} ${isForAll ? "every role" : someOf(passing, MAX_NAMES) || "no role"}` : "";
    return { set, isForAll, text: `${certain}${open.length ? ` ? ${someOf(open, MAX_NAMES)}` : ""}`.trim() };
  });
  const telling = bySet.every(({ isForAll }) => isForAll) ? bySet : bySet.filter(({ isForAll }) => !isForAll);
  const label = telling.map(({ set, text }) => (telling.length > 1 ? `${set.name}: ${text}` : text)).join(" · ");
  return label ? { place: element.tag, label } : undefined;
}

/** The roles that one user holds. */
export type Viewing = { set: string; role: string }[];

function reasonFor(element: Guarded | undefined, project: Project, viewing: Viewing): Dimming["reason"] | undefined {
  const marks = (element?.isGuarded ? project.sets : []).flatMap((set) => {
    const roles = viewing.flatMap(({ set: name, role }) => (name === set.name && set.roles.get(role)) || []);
    return roles.length ? markOf(answerFor(element!, set, roles)) : [];
  });
  return marks.includes("no") ? "hidden" : (["disabled", "depends"] as const).find((reason) => marks.includes(reason));
}

/** How an element is marked for a user who does not plainly get it. A note is not repeated on the elements inside. */
export function dimmingFor(element: Guarded, project: Project, viewing: Viewing): Dimming | undefined {
  const reason = reasonFor(element, project, viewing);
  return reason && (reason === "hidden" || reason !== reasonFor(element.parent, project, viewing))
    ? { place: element.place, reason }
    : undefined;
}

/** Cuts the elements that the user does see, such as the fallback of a gate, out of the hidden ones. */
export function dimmedRanges(marked: { element: Guarded; dimming: Dimming | undefined }[]): Dimming[] {
  const results: Dimming[] = [];
  const open: { end: number; isHidden: boolean }[] = [];
  let from = 0;
  const advance = (file: string, to: number): void => {
    const last = results.at(-1);
    if (open.at(-1)?.isHidden && from < to) {
      if (last?.reason === "hidden" && last.place.end === from) last.place.end = to;
      else results.push({ place: { file, start: from, end: to }, reason: "hidden" });
    }
    from = Math.max(from, to);
  };
  const closeUpTo = (file: string, offset: number): void => {
    for (; open.length && open.at(-1)!.end <= offset; open.pop()) advance(file, open.at(-1)!.end);
  };
  for (const {
    element: { place },
    dimming,
  } of marked) {
    closeUpTo(place.file, place.start);
    advance(place.file, place.start);
    open.push({ end: place.end, isHidden: dimming?.reason === "hidden" });
    if (dimming && dimming.reason !== "hidden") results.push(dimming);
  }
  closeUpTo(marked[0]?.element.place.file ?? "", Infinity);
  return results;
}
