import { counted } from "../../base/wording.ts";
import { LIMITS } from "../../base/limits.ts";
import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { shortened } from "../../analysis/markup/visible-label.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { remember } from "../../base/memo.ts";
import { compareText } from "../../base/place.ts";
import { relativePath } from "../../files/paths.ts";
import { type Atom, type Formula, hasPermissions, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { Allowance } from "../screens/allowance.ts";
import { gatedControls } from "../screens/controls.ts";
import type { Screen } from "../screens/screens.ts";
import { inEnglish } from "../screens/translations.ts";
import { Whereabouts } from "../screens/whereabouts.ts";
import type { AppData, GuardData, ScreenData } from "./data.ts";
import { guardData } from "./guards.ts";
import { LETTERS } from "./outcomes.ts";

/** An element's own check comes last in its guard. Undefined for UI that is for those who fail it. */
function ownCheckOf(guard: Formula): Atom | undefined {
  let last: Atom | undefined;
  replacePermissions(guard, (atom, positive) => {
    last = positive ? atom : undefined;
    return atom;
  });
  return last;
}

function aboutToken(check: Atom | undefined, { sets }: Project): string | undefined {
  const entry = check?.kind === "token" ? sets.find(({ name }) => name === check.set)?.catalog.tokens.get(check.token) : undefined;
  return entry?.description ? shortened(entry.description.split("\n")[0]!.replace(/\.$/, "")) : undefined;
}

/** No role is kept from it, whatever is ticked. */
const isAlwaysOpen = ({ sets }: GuardData): boolean =>
  sets.length > 0 &&
  sets.every(({ roles }) => roles.length > 0 && roles.every(({ views }) => [...views].every((view) => view === LETTERS.yes)));

/** The pages with their gated controls, and the endpoints. Undefined where permissions decide none of them. */
export function appData(project: Project, maxWork: number = LIMITS.dashboardSteps): AppData | undefined {
  const { files, root } = project;
  const app: AppData = { screens: [], endpoints: [], guards: [] };
  const [byFormula, byContent] = [new WeakMap<Formula, number>(), new Map<string, number>()];
  const guardOf = (shown: Formula): number =>
    remember(byFormula, shown, () => {
      const data = guardData({ project, shown: hasPermissions(shown) ? shown : TRUE });
      return remember(byContent, JSON.stringify(data), () => app.guards.push(data) - 1);
    });

  const endpoints = endpointsOf(project, keptTablesOf);
  const listed = new Map<ListedEntry, number>();
  const endpointOf = (target: ListedEntry): number =>
    remember(listed, target, () => {
      const guard = guardOf(endpoints.permitsOf(target).shown);
      return app.endpoints.push({ name: nameOfEndpoint(target), at: files.label(target.entry.at, root), guard }) - 1;
    });
  for (const target of endpoints.served.flatMap((served) => endpoints.entriesOf(served)))
    if (hasPermissions(endpoints.permitsOf(target).shown)) endpointOf(target);

  const whereabouts = new Whereabouts(project);
  const dataOf = ({ title, isLayout, pages }: Screen): ScreenData => ({
    title,
    kind: isLayout ? "layout" : "page",
    paths: pages.map(({ path }) => path),
    guard: isLayout ? undefined : guardOf(pages[0]!.permits()),
    controls: [],
  });
  const screens = new Map(whereabouts.screens.map((screen) => [screen, dataOf(screen)]));
  const allowance = new Allowance(project, maxWork);
  const strays = new Map<string, ScreenData>();
  for (const gated of gatedControls(project, whereabouts, allowance)) {
    const { screen, label, name, place, isControl, isShared, shown, calls } = gated;
    // What stands in for something else, and has no words, tells a reader nothing.
    if (!label && !isControl && !ownCheckOf(shown)) continue;
    if (!calls.length && isAlwaysOpen(app.guards[guardOf(shown)]!)) continue;
    const title = relativePath(root, place.file);
    const home = screen
      ? screens.get(screen)!
      : remember(strays, title, (): ScreenData => ({ title, kind: "file", paths: [], controls: [] }));
    const [guard, text] = [guardOf(shown), label && inEnglish(label, project)];
    const control = { label: text, key: text === label ? undefined : label, tag: name, at: files.label(place, root), isControl, isShared };
    const about = label ? undefined : (aboutToken(ownCheckOf(shown), project) ?? gated.description);
    const own = { ...control, about, guard, calls: calls.map(endpointOf) };
    // The tag of a component and the button within it are one control.
    const twin = home.controls.find(
      (other) =>
        !!text &&
        other.label === text &&
        other.guard === guard &&
        (!other.calls.length || !own.calls.length || `${other.calls}` === `${own.calls}`),
    );
    if (!twin) home.controls.push(own);
    else if (own.calls.length) twin.calls = own.calls;
  }
  app.screens = [...screens.values(), ...[...strays.values()].sort((a, b) => compareText(a.title, b.title))];
  const { size } = allowance.readAlone;
  if (size) app.gap = `The search for controls met a limit of steps. In ${counted(size, "file")}, some are missing or marked "?".`;
  return app.guards.some(({ sets }) => sets.length) ? app : undefined;
}
