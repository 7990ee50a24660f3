import { reasonedAnswerFor } from "../../analysis/guards/answer.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { type Formula, replacePermissions, TRUE } from "../../logic/formula.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";

import { entriesOf, startsAt } from "../screens/entries.ts";
import { gateNamesOf, isControl } from "../screens/gated.ts";

/** What a role gets of an element. `disabled`: it may see it, but cannot use it. */
export type View = "yes" | "no" | "depends" | "disabled";

/** An element on one side of a change, without its syntax. */
export interface Snapshot {
  name: string;
  place: Place;
  /** For one of several controls that an element stands for, as in a menu: its label. */
  entry?: string;
  parent?: Snapshot;
  isGate: boolean;
  /** By `roleKey`, for the roles of this side. Elements that have the same views share one map. */
  views: Map<string, View>;
  /** The roles for which `depends` is only about whether it is enabled. */
  atTimesEnabled: Set<string>;
  /** Equal where every role that both sides have gets the same. */
  audience: string;
  /** The tokens and roles that its guard asks for. */
  asks: string;
}

export const roleKey = (set: string, role: string): string => JSON.stringify([set, role]);

export const roleKeysOf = (project: Project | undefined): string[] =>
  project?.sets.flatMap((set) => [...set.roles.keys()].map((role) => roleKey(set.name, role))) ?? [];

function asksOf(guard: Formula): string {
  const names = new Set<string>();
  replacePermissions(guard, (atom, positive) => {
    names.add((positive ? "" : "!") + ("token" in atom ? atom.token : "role" in atom ? atom.role : "?"));
    return atom;
  });
  return [...names].sort().join(" ");
}

type Outlook = Pick<Snapshot, "views" | "atTimesEnabled" | "audience" | "asks">;

/** Returns a reader of one side's elements, file by file. Their guards may come from the other side. */
export function snapshotsOf(project: Project, sharedRoles: string[]): (elements: Guarded[]) => Snapshot[] {
  const known = new Map<string, Outlook>();
  const outlookOf = (element: Pick<Guarded, "shown">): Outlook => {
    const guard = { project, shown: element.shown };
    const answers = project.sets.flatMap((set) =>
      [...set.roles.values()].map((role) => ({ key: roleKey(set.name, role.name), ...reasonedAnswerFor(guard, set, [role]) })),
    );
    const atTimesEnabled = new Set(answers.flatMap(({ key, reasons }) => (reasons.isAboutUse ? key : [])));
    const list = answers.map(({ access, disabled }): View => (disabled && access !== "no" ? "disabled" : access));
    const asks = asksOf(element.shown);
    return remember(known, `${list} ${asks} ${[...atTimesEnabled]}`, () => {
      const views = new Map(answers.map(({ key }, index) => [key, list[index]!]));
      return { views, atTimesEnabled, audience: sharedRoles.map((key) => views.get(key)).join(), asks };
    });
  };
  let open: Outlook | undefined;

  const gateNames = gateNamesOf(project);

  return (elements) => {
    // A gate such as <AccessGate> shows nothing of its own, so what it holds stands for it.
    const gates = new Set(elements.flatMap(({ parent }) => (parent && gateNames.has(parent.name) ? parent : [])));
    const made = new Map<Guarded, Snapshot>();
    const snapshotOf = (element: Guarded): Snapshot =>
      remember(made, element, () => {
        const { name, place, isGuarded } = element;
        let [above, isGate] = [element.parent, isGuarded && element.isGate];
        for (; above && gates.has(above); above = above.parent) isGate ||= above.isGate;
        const outlook = element.shown === TRUE ? (open ??= outlookOf(element)) : outlookOf(element);
        return { name, place, parent: above && snapshotOf(above), isGate, ...outlook };
      });
    const withEntries = (element: Guarded): Snapshot[] => {
      const { file } = element.place;
      const entries = isControl(element) && element.flow.relevance.reachesFile(file) && !element.label ? entriesOf(element) : undefined;
      if (!entries?.some(({ label }) => label)) return [snapshotOf(element)];
      return entries.map(({ label, shown }) => ({
        ...snapshotOf(element),
        ...outlookOf({ shown }),
        entry: label,
        isGate: startsAt(element, shown),
      }));
    };
    return elements.filter((element) => !gates.has(element) && !isIdiom("redirects", element.name)).flatMap(withEntries);
  };
}
