import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { linksOfControl, linksTo } from "../../analysis/calls/links.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { type ListedEntry, permittedBy } from "../../analysis/routes/permitted.ts";
import { append } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Project } from "../../project/project.ts";
import type { Lens } from "./lenses.ts";
import type { Markup } from "../explain/markup.ts";
import { audiencesOf, byMark, isEveryRole } from "../explain/audience.ts";

const MAX_NAMES = 5;

/** Who may call an endpoint, in the sets that decide. */
function callersOf(target: ListedEntry, project: Project): string {
  const answers = permittedBy(endpointsOf(project).permitsOf(target).shown, project);
  const audiences = audiencesOf(
    answers.map(({ set, role, access }) => ({ set, role, mark: access })),
    project,
  );
  const parts = audiences.map(({ set, rows }) => {
    const told = byMark(rows).flatMap(([mark, some]) => {
      const names = isEveryRole(some, rows)
        ? "every role"
        : someOf(
            some.map(({ role }) => role),
            MAX_NAMES,
          );
      return mark === "no" ? [] : mark === "yes" ? names : `depends for ${names}`;
    });
    return `${told.join(" · ") || "no role"}${set !== undefined && audiences.length > 1 ? ` (${set})` : ""}`;
  });
  return parts.join("; ");
}

/** For a control's hover: a line for each endpoint that it calls. */
export function callLines({ place, project }: Guarded, markup: Markup): string[] {
  return [...new Set(linksOfControl(place, project).map(({ target }) => target))].map((target) => {
    const name = markup.link(markup.code(nameOfEndpoint(target)), target.entry.at);
    return [`Calls ${name}`, markup.text(callersOf(target, project))].filter(Boolean).join(" · ");
  });
}

/** On each endpoint of a file that controls call, their number. It yields between its steps, and a click lists them. */
export function* controlLensesIn(project: Project, file: string): Generator<void, Lens[]> {
  const endpoints = project.governs(file) && project.modules.parses(file) ? endpointsOf(project) : undefined;
  const controls = new Map<ListedEntry, Place[]>();
  for (const served of endpoints?.served.filter(({ route }) => route.file === file) ?? [])
    for (const links of linksTo(served, project, () => endpoints!.entriesOf(served))) {
      for (const { control, target } of links) append(controls, target, control.tag);
      yield;
    }
  return [...controls].map(([{ entry }, tags]) => {
    const places = [...new Map(tags.map((tag) => [`${tag.file} ${tag.start}`, tag])).values()];
    return { place: entry.at, title: counted(places.length, "control"), places };
  });
}
