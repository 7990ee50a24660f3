import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Access } from "../../analysis/routes/answers.ts";
import { namedAnswers, routesIn, type Visitors } from "../../analysis/routes/reach.ts";
import { someOf } from "../../base/wording.ts";
import type { Lens } from "./lenses.ts";

const MAX_NAMES = 5;

/** Who reaches a route, in a few words. One whom something else always turns away is not named. */
function audienceOf(visitors: Visitors): string {
  const [, ...users] = namedAnswers(visitors);
  const group = (wanted: Access): string => {
    const names = users.filter(([, { access, permitted }]) => access !== "no" && permitted === wanted).map(([name]) => name);
    const [isAll, withGuests] = [names.length === users.length, visitors.signedOut.access === wanted];
    if (isAll && withGuests) return "everyone";
    // Every role is not yet anyone: a user may have none.
    const isAnyUser = isAll && visitors.signedIn.access === wanted;
    const named = isAnyUser ? "anyone signed in" : isAll && names.length > 2 ? "every role" : someOf(names, MAX_NAMES);
    return [withGuests && "signed-out visitors", named].filter(Boolean).join(", ");
  };
  const [sure, unsure] = [group("yes"), group("depends")];
  const isGuardedBesides = users.some(([, answer]) => answer.permitted === "yes" && answer.access === "depends");
  return [sure, unsure && `depends for ${unsure}`, isGuardedBesides && "other guards too"].filter(Boolean).join(" · ") || "nobody";
}

/** On a page, and on each method of a handler, who reaches it. A click lists the guards that decide. */
export function routeLensesIn(project: Project, file: string): Lens[] {
  // Half-typed code would turn every answer into `depends`.
  if (!project.governs(file) || !("program" in (project.modules.get(file) ?? {}))) return [];
  return routesIn(project, file).flatMap(({ path, entries }) =>
    entries
      .filter(({ at }) => at.file === file)
      .map((entry) => {
        const guards = namedAnswers(entry).flatMap(([, { at }]) => (at?.file ? at : []));
        const places = [...new Map<string, Place>(guards.map((at) => [`${at.file} ${at.start}`, at])).values()];
        return {
          place: entry.at,
          title: `${entry.method ? `${entry.method} ` : ""}${path.replace(/.*#/, "")} · ${audienceOf(entry)}`,
          places,
        };
      }),
  );
}
