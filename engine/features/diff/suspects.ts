import { endpointsOf, type Served, writes } from "../../analysis/calls/endpoints.ts";
import { callersOf, judgeLocally, linksFrom, linksOfControl, type WrittenLink } from "../../analysis/calls/links.ts";
import { answerFor } from "../../analysis/guards/answer.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { comparePlaces } from "../../base/place.ts";
import { type Formula, hasPermissions } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { filesNaming } from "../rules/no-refused-link.ts";
import { lackingDataAt } from "../rules/refusal.ts";
import type { Pair } from "./match.ts";
import { roleKey } from "./snapshots.ts";

/** One role, as a guard of the old side meets it on each side. */
interface Shift {
  key: string;
  wasRefused(guard: Formula): boolean;
  isRefused(guard: Formula): boolean;
  lackedDataAt(link: WrittenLink): boolean;
}

function shiftsOf(past: Project, now: Project): Shift[] {
  return past.sets.flatMap((set) =>
    [...set.roles.values()].flatMap((role): Shift | [] => {
      const [newSet, newRole] = [now.set(set.name), now.set(set.name).roles.get(role.name)!];
      if (`${role.grants.map(({ text }) => text)}` === `${newRole.grants.map(({ text }) => text)}`) return [];
      return {
        key: roleKey(set.name, role.name),
        wasRefused: (shown) => hasPermissions(shown) && answerFor({ project: past, shown }, set, [role]).access === "no",
        isRefused: (shown) => hasPermissions(shown) && answerFor({ project: now, shown }, newSet, [newRole]).access === "no",
        lackedDataAt: ({ control, element }) => lackingDataAt([control.tag, element], past)(set, role),
      };
    }),
  );
}

function linksInto(served: Served, project: Project): WrittenLink[] {
  const search = callersOf(served, project);
  let step = search.next();
  while (!step.done) step = search.next();
  return step.value.flatMap((element) => linksFrom(element, project));
}

/** The files in which each rule may find something that it did not find before. */
export interface Suspects {
  actions: Set<string>;
  links: Set<string>;
}

/**
 * After a change of grants alone, a role is newly offered what refuses it in three ways: the endpoint or page has closed, the control
 * has opened, or the data above the control now loads. All three show in the old side's guards. `reached` are the files that the change reaches.
 */
export function suspectsOf(past: Project, now: Project, pairs: Pair[], reached: Set<string>): Suspects {
  const endpoints = endpointsOf(past, keptTablesOf);
  const permitsOf = ({ target }: Pick<WrittenLink, "target">): Formula => endpoints.permitsOf(target).shown;
  const pages = keptTablesOf(past).flatMap((table) =>
    table.routes.filter(({ kind }) => kind === "page").map((route) => ({ route, permits: table.permits(route, table.entries(route)[0]!) })),
  );
  const suspects: Suspects = { actions: new Set(), links: new Set() };
  for (const { key, wasRefused, isRefused, lackedDataAt } of shiftsOf(past, now)) {
    const servedWhere = (meets: (permits: Formula, isWrite: boolean) => boolean): Served[] =>
      endpoints.served.filter((served) => endpoints.entriesOf(served).some((target) => meets(permitsOf({ target }), writes(target))));
    const hasClosed = (permits: Formula): boolean => isRefused(permits) && !wasRefused(permits);
    const loadsMore = servedWhere((permits, isWrite) => !isWrite && wasRefused(permits) && !isRefused(permits)).length > 0;
    const opened = pairs.flatMap(({ before, after }) =>
      after?.views.get(key) === "yes" && before?.views.get(key) !== "yes" ? after.place : [],
    );

    const closing = servedWhere(hasClosed).flatMap((served) => linksInto(served, past));
    const isClosing = ({ control }: WrittenLink): boolean =>
      closing.some((link) => hasClosed(permitsOf(link)) && !comparePlaces(link.control.tag, control.tag));
    const links = [
      ...closing.filter(isClosing),
      ...opened.flatMap((place) => linksOfControl(place, past)),
      ...(loadsMore ? servedWhere(isRefused).flatMap((served) => linksInto(served, past).filter(lackedDataAt)) : []),
    ];
    for (const link of links) {
      const { file } = link.control.tag;
      if (!suspects.actions.has(file) && isRefused(permitsOf(link)) && !isRefused(judgeLocally(link, past).guard))
        suspects.actions.add(file);
    }
    for (const { route, permits } of pages.filter((page) => isRefused(page.permits)))
      for (const file of filesNaming(route, past)) if (hasClosed(permits) || loadsMore || reached.has(file)) suspects.links.add(file);
  }
  return suspects;
}
