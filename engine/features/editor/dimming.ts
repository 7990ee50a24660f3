import { answerFor } from "../../analysis/guards/answer.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { markOf } from "../explain/audience.ts";

export interface Dimming {
  place: Place;
  reason: "hidden" | "disabled" | "depends";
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
    ? { place: reason === "hidden" ? element.place : element.tag, reason }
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
