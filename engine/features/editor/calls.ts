import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { linksOfControl, linksTo } from "../../analysis/calls/links.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { type ListedEntry, permittedBy } from "../../analysis/routes/permitted.ts";
import { append, groupBy } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Project } from "../../project/project.ts";
import type { Lens } from "./lenses.ts";
import type { Markup } from "./markup.ts";

const MAX_CALLS = 3;
const MAX_NAMES = 5;

/** Who may call an endpoint, in the sets that make a difference. */
function audienceOf(target: ListedEntry, project: Project): string {
  const bySet = groupBy(permittedBy(endpointsOf(project).permitsOf(target).shown, project), ({ set }) => set);
  const parts = [...bySet].flatMap(([set, answers]) => {
    const group = (wanted: string): string =>
      someOf(
        answers.flatMap(({ role, access }) => (access === wanted ? role : [])),
        MAX_NAMES,
      );
    const words = [group("yes"), group("depends") && `depends for ${group("depends")}`].filter(Boolean).join(" · ") || "no role";
    return answers.every(({ access }) => access === "yes") ? [] : project.sets.length > 1 ? `in ${set}: ${words}` : words;
  });
  return parts.join(" · ") || (bySet.size ? "every role" : "");
}

/** For a control's hover: a line for each endpoint that it calls. */
export function callLines({ place, project }: Guarded, markup: Markup): string[] {
  const targets = [...new Set(linksOfControl(place, project).map(({ target }) => target))];
  const lines = targets.slice(0, MAX_CALLS).map((target) => {
    const name = markup.link(markup.code(nameOfEndpoint(target)), target.entry.at);
    return [`Calls ${name}`, markup.text(audienceOf(target, project))].filter(Boolean).join(" · ");
  });
  return targets.length > MAX_CALLS ? [...lines, `and ${counted(targets.length - MAX_CALLS, "more endpoint")}`] : lines;
}

/** On each endpoint of a file that controls call, their number. It yields between its steps, and a click lists them. */
export function* controlLensesIn(project: Project, file: string): Generator<void, Lens[]> {
  const endpoints = project.governs(file) && project.modules.parses(file) ? endpointsOf(project) : undefined;
  const own = endpoints?.served.filter(({ route }) => route.file === file).flatMap((served) => endpoints.entriesOf(served)) ?? [];
  const controls = new Map<ListedEntry, Place[]>();
  for (const target of own)
    for (const links of linksTo(target, project)) {
      for (const { control } of links) append(controls, target, control.tag);
      yield;
    }
  return [...controls].map(([{ entry }, tags]) => {
    const places = [...new Map(tags.map((tag) => [`${tag.file} ${tag.start}`, tag])).values()];
    return { place: entry.at, title: counted(places.length, "control"), places };
  });
}
