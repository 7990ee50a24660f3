import { append } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { counted } from "../../base/wording.ts";
import { heldBy } from "./holders.ts";
import { definitionsIn } from "./mentions.ts";
import { checksOf, distinct, setsSharing } from "./references.ts";

export interface Lens {
  place: Place;
  title: string;
  /** What a click lists. */
  places: Place[];
}

/** On each token its uses and roles, and on each role its token count. */
export function lensesIn(project: Project, file: string, projects: Project[]): Lens[] {
  const byLine = new Map<number, (Lens & { name: string })[]>();
  for (const mention of definitionsIn(project, file)) {
    const { as, kind, name, set, place } = mention;
    if (as !== "definition") continue;
    const add = (title: string, places: Place[]): void =>
      append(byLine, project.files.lines(file).position(place.start).line, { name, place, title, places });
    if (kind === "role") {
      const role = set.roles.get(name)!;
      const tokens = set.tokensOf(role).map((entry) => entry.place);
      if (role.complete) add(counted(tokens.length, "token"), tokens);
    } else {
      const uses = distinct(setsSharing(mention, projects).flatMap((sharer) => checksOf(sharer, name)));
      add([counted(uses.length, "use"), heldBy(set, name)].filter(Boolean).join(" · "), uses);
    }
  }
  // Lenses stand above a line, so those that share one say what they are about.
  return [...byLine.values()].flatMap((lenses) =>
    lenses.map(({ name, ...lens }) => (lenses.length > 1 ? { ...lens, title: `${name}: ${lens.title}` } : lens)),
  );
}
