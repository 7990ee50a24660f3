import { endpointsOf, type Served } from "../../analysis/calls/endpoints.ts";
import { linksOfControl, linksTo } from "../../analysis/calls/links.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { guardThrough } from "../../analysis/guards/through-tags.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import { appsOf } from "../../analysis/router.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { LimitError } from "../../base/limits.ts";
import { once, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { reportProgress } from "../../base/progress.ts";
import { and, bestOf, type Formula, hasPermissions, TRUE, unresolved } from "../../logic/formula.ts";
import { childrenIn } from "../../eval/objects.ts";
import type { Project } from "../../project/project.ts";
import { attributeOf, stringOf, unwrap } from "../../syntax/ast.ts";
import { hasChecks } from "../rules/refusal.ts";
import type { Allowance } from "./allowance.ts";
import { descriptionOf } from "./descriptions.ts";
import { entriesOf, type Entry, startsAt } from "./entries.ts";
import { candidatesOf, isControl } from "./gated.ts";
import type { Screen } from "./screens.ts";
import type { Whereabouts } from "./whereabouts.ts";

/** A control or a section, as one screen shows it. */
export interface GatedControl {
  /** Undefined for one that no route was seen to render. */
  screen: Screen | undefined;
  label: string | undefined;
  /** For one without a label: what it looks like. */
  description: string | undefined;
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
  const guardedOf = (served: Served): ListedEntry[] =>
    endpoints.entriesOf(served).filter((target) => hasPermissions(endpoints.permitsOf(target).shown));
  for (const [index, served] of endpoints.served.entries()) {
    reportProgress("Finding the controls of endpoints", index, endpoints.served.length);
    const guarded = guardedOf(served);
    for (const links of guarded.length ? linksTo(served, project, () => guarded) : [])
      for (const { control, target } of links) {
        const starts = remember(files, control.tag.file, () => new Map<number, Set<ListedEntry>>());
        remember(starts, control.start, () => new Set<ListedEntry>()).add(target);
      }
  }
  return files;
}

/** A plain link may lead to an endpoint, as a download's does. */
function linkedBy({ node, place }: Guarded, project: Project): ListedEntry[] {
  const href = attributeOf(node, "href")?.value;
  const url = href ? stringOf(unwrap(href)) : undefined;
  const target = url === undefined ? undefined : endpointsOf(project).at({ kind: "url", url, method: "GET" }, place.file);
  return target && !appsOf(project).some((table) => table.routeAt(url!)?.kind === "page") ? [target] : [];
}

function entriesOn(screen: Screen | undefined, element: Guarded, whereabouts: Whereabouts): (Entry & { isShared: boolean })[] {
  const { label, place } = element;
  const chains = element.flow.reach === "local" ? undefined : whereabouts.chainsTo(place, screen, label ? 0 : 1);
  const shown = chains && label ? (chains[0]!.length ? guardThrough(element, chains) : element.shown) : undefined;
  const entries = shown ? [{ label, shown }] : chains && !label ? entriesOf(element, chains) : undefined;
  if (entries) return entries.map((entry) => ({ ...entry, isShared: false }));
  const isShared = whereabouts.screensAt(place).length > 1;
  const permits = isShared && !screen!.isLayout ? screen!.pages[0]!.permits() : TRUE;
  // Each is judged alone, since two evaluators may have given different conditions one name.
  const onPage = (guard: Formula): Formula => (hasPermissions(permits) ? and(bestOf([permits]), bestOf([guard])) : guard);
  const anywhere = (label ? undefined : entriesOf(element)) ?? [{ label, shown: element.shown }];
  return anywhere.map((entry) => ({ label: entry.label, shown: onPage(entry.shown), isShared }));
}

/** What permissions decide on each screen. A guard holds much memory, so take what you need of one before you ask for the next. */
export function* gatedControls(project: Project, whereabouts: Whereabouts, allowance: Allowance): Generator<GatedControl> {
  if (!hasChecks(project)) return;
  const callers = callersOfGuarded(project);
  for (const { element, isReached } of candidatesOf(project, whereabouts.screens, callers, allowance)) {
    const { name, place } = element;
    const called = callers.get(place.file)?.get(place.start);
    if (!called && !element.isGuarded && !isReached) continue;
    // The page's own line stands for the tag that its route renders.
    if (!isControl(element) && !hostNameOf(element.node) && whereabouts.isInRoute(place)) continue;
    // An empty box, such as an overlay, tells a reader nothing.
    if (!isControl(element) && /^(div|span)$/.test(name) && !childrenIn(element.node).length && !element.label) continue;
    const screens = whereabouts.screensAt(place);
    // One page may gate what another shows to all, and a menu may gate some of its entries.
    if (!called && !element.isGuarded && screens.length < 2 && element.label) continue;
    const calls = once(() => {
      const own = isControl(element) ? linksOfControl(place, project).map(({ target }) => target) : [];
      return [...new Set([...(called ?? []), ...own, ...linkedBy(element, project)])];
    });
    // What is named by data, as a table's rows are, is worth a line only where a guard of its own starts.
    const counts = ({ shown }: Entry): boolean => !!called || (element.label ? hasPermissions(shown) : startsAt(element, shown));
    // A component that was read alone does not show who is kept from the places that render it.
    const rest =
      element.flow.reach === "local" && unresolved({ kind: "limit", limit: new LimitError("dashboardSteps", "steps").message }, place);
    const own = { name, place, isControl: isControl(element) || !!called };
    for (const screen of screens.length ? screens : [undefined])
      for (const { label, shown, isShared } of entriesOn(screen, element, whereabouts).filter(counts)) {
        const description = label ? undefined : descriptionOf(element);
        yield { ...own, screen, label, description, isShared, shown: rest ? and(shown, rest) : shown, calls: calls() };
      }
  }
}
