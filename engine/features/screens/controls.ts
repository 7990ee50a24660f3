import { endpointsOf } from "../../analysis/calls/endpoints.ts";
import { linksOfControl, linksTo } from "../../analysis/calls/links.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { type Chain, guardThrough } from "../../analysis/guards/through-tags.ts";
import { visibleLabel } from "../../analysis/markup/visible-label.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { once, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { and, bestOf, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import { labelsIn } from "../../logic/labels.ts";
import type { Project } from "../../project/project.ts";
import { hasChecks } from "../rules/refusal.ts";
import { candidatesOf, isControl } from "./gated.ts";
import type { Screen } from "./screens.ts";
import type { Whereabouts } from "./whereabouts.ts";

/** A control or a section, as one screen shows it. */
export interface GatedControl {
  /** Undefined for one that no route was seen to render. */
  screen: Screen | undefined;
  label: string | undefined;
  name: string;
  place: Place;
  isControl: boolean;
  shown: Formula;
  /** The guard is that of all the screens that show it, within this one's own. */
  isShared: boolean;
  calls: ListedEntry[];
}

/** The controls that call an endpoint in which permissions have a say, by file and start. */
function callersOfGuarded(project: Project): Map<string, Map<number, Set<ListedEntry>>> {
  const endpoints = endpointsOf(project);
  const files = new Map<string, Map<number, Set<ListedEntry>>>();
  for (const target of endpoints.served.flatMap((served) => endpoints.entriesOf(served)))
    for (const links of hasPermissions(endpoints.permitsOf(target).shown) ? linksTo(target, project) : [])
      for (const { control } of links) {
        const starts = remember(files, control.tag.file, () => new Map<number, Set<ListedEntry>>());
        remember(starts, control.start, () => new Set<ListedEntry>()).add(target);
      }
  return files;
}

/** One element may stand for many controls, as in a menu that is made of a list. Each label then has a guard of its own. */
function byLabel(element: Guarded, chains: Chain[]): [label: string | undefined, guard: Formula | undefined][] {
  const labels = new Set<string | undefined>();
  guardThrough(element, chains, (run) => !labels.add(visibleLabel(run)));
  return [...labels].map((label) => [label, guardThrough(element, chains, (run) => visibleLabel(run) === label)]);
}

function guardsOn(screen: Screen | undefined, element: Guarded, whereabouts: Whereabouts): Pick<GatedControl, "label" | "shown" | "isShared">[] {
  const { label, place } = element;
  const chains = whereabouts.chainsTo(place, screen, label ? 0 : 1);
  if (chains && label && !chains[0]!.length) return [{ label, shown: element.shown, isShared: false }];
  const guards = !chains ? [] : label ? [[label, guardThrough(element, chains)] as const] : byLabel(element, chains);
  if (guards.length && guards.every(([, shown]) => shown)) return guards.map(([own, shown]) => ({ label: own, shown: shown!, isShared: false }));
  const isShared = whereabouts.screensAt(place).length > 1;
  const permits = isShared && !screen!.isLayout ? screen!.pages[0]!.permits() : TRUE;
  // Each is judged alone, since two evaluators may have given different conditions one name.
  return [{ label, shown: hasPermissions(permits) ? and(bestOf([permits]), bestOf([element.shown])) : element.shown, isShared }];
}

/** What permissions decide on each screen. A guard holds much memory, so take what you need of one before you ask for the next. */
export function* gatedControls(project: Project, whereabouts: Whereabouts): Generator<GatedControl> {
  if (!hasChecks(project)) return;
  const callers = callersOfGuarded(project);
  for (const { element, isReached } of candidatesOf(project, whereabouts.screens, callers)) {
    const { name, place } = element;
    const called = callers.get(place.file)?.get(place.start);
    if (!called && !element.isGuarded && !isReached) continue;
    const screens = whereabouts.screensAt(place);
    // One page may gate what another shows to all, and a menu may gate some of its entries.
    if (!called && !element.isGuarded && screens.length < 2 && element.label) continue;
    const calls = once(() => [
      ...new Set([...(called ?? []), ...(isControl(element) ? linksOfControl(place, project) : []).map(({ target }) => target)]),
    ]);
    // What is named by data, as a table's rows are, is worth a line only where a guard of its own starts.
    const isOwn = (guard: Formula): boolean => {
      const inherited = new Set(labelsIn(element.parent?.shown ?? TRUE).map(({ key }) => key));
      return labelsIn(guard).some(({ key, at }) => at.file === place.file && !inherited.has(key));
    };
    for (const screen of screens.length ? screens : [undefined])
      for (const own of guardsOn(screen, element, whereabouts))
        if (called || (element.label ? hasPermissions(own.shown) : isOwn(own.shown)))
          yield { ...own, screen, name, place, isControl: isControl(element) || !!called, calls: calls() };
  }
}
