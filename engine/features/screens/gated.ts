import { isShipped } from "../../analysis/flow/imports.ts";
import { elementsIn, type Guarded } from "../../analysis/guards/elements.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import { looksLikeControl } from "../../analysis/markup/visible-label.ts";
import { remember } from "../../base/memo.ts";
import { reportProgress } from "../../base/progress.ts";
import { hasPermissions } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { relevanceOf } from "../../project/relevance.ts";
import { ancestorOf, contains, type Node, parentOf } from "../../syntax/ast.ts";
import { trace } from "../../syntax/trace.ts";
import type { Screen } from "./screens.ts";

export const isControl = ({ node }: Guarded): boolean => looksLikeControl(node);

/** The control that an element is a part of, as a button is of a link around it. */
const isInControl = (element: Guarded): boolean =>
  !!element.parent && ((isControl(element.parent) && element.parent.label === element.label) || isInControl(element.parent));

/** The controls in an element, or the element itself if it is one. */
export const controlsWithin = (outer: Guarded, all: Guarded[]): Guarded[] =>
  all.filter((element) => contains(outer.node, element.node) && isControl(element) && (element === outer || !isInControl(element)));

/** Tags such as `<AccessGate>`, which show nothing of their own. */
export const gateNamesOf = ({ config }: Project): Set<string> =>
  new Set(
    config.sets.flatMap((set) => set.checks).flatMap(({ kind, effect, name }) => (kind === "element" && effect !== "none" ? name : [])),
  );

/** An element that is worth a line, if permissions turn out to have a say in it. */
export interface Candidate {
  element: Guarded;
  /** Permission values reach its component, so some pages may gate it although others do not. */
  isReached: boolean;
}

/**
 * The controls in the code that permissions reach, in the components that are rendered behind a guard, and on guarded pages;
 * and the sections and texts at which a guard starts. `calling` holds the starts of other controls that are wanted.
 */
export function* candidatesOf(project: Project, screens: Screen[], calling: Map<string, Map<number, unknown>>): Generator<Candidate> {
  const [relevance, gateNames] = [relevanceOf(project), gateNamesOf(project)];
  const isGuardedPage = ({ isLayout, pages }: Screen): boolean => !isLayout && hasPermissions(pages[0]!.permits());
  const beneath = new Set(screens.filter(isGuardedPage).flatMap(({ views }) => views.map(({ file }) => file)));
  const files = new Set([...[...project.sourceFiles()].filter((file) => relevance.reachesFile(file)), ...beneath, ...calling.keys()]);
  const done = new Set<string>();
  const pending = [...files];
  for (const [index, file] of pending.entries()) {
    reportProgress("Finding gated controls", index, pending.length);
    const all = project.sourceFiles().has(file) && isShipped(file, project) ? elementsIn(project, file) : [];
    if (!all.length) continue;
    const { reading } = all[0]!.flow.evaluator;
    const module = reading.module(file)!;
    const reached = new Map<Node, boolean>();
    const isReached = ({ node }: Guarded): boolean => {
      const statement = ancestorOf(node, (above): above is Node => above.parent?.type === "Program")!;
      return remember(reached, statement, () => relevance.reachesWithin(statement, module));
    };
    const isGateTag = (element: Guarded | undefined): boolean => !!element && gateNames.has(element.name);
    // No guard starts at a plain child, and it is far quicker to see that than to work its guard out.
    const mayStartGuard = ({ node, parent }: Guarded): boolean =>
      !parent ||
      parentOf(node) !== parent.node ||
      !hostNameOf(parent.node) ||
      [node, parent.node].some(({ openingElement }) => relevance.reachesWithin(openingElement, module));
    const startsGuard = (element: Guarded): boolean =>
      (mayStartGuard(element) && element.isGuarded && element.isGate) || (isGateTag(element.parent) && startsGuard(element.parent!));
    const isSection = (element: Guarded): boolean => {
      if (isGateTag(element) || isIdiom("redirects", element.name) || !isReached(element) || !startsGuard(element)) return false;
      const controls = controlsWithin(element, all);
      return !controls.length || (!!element.label && controls.every(({ label }) => label !== element.label));
    };

    for (const element of all) {
      const key = `${file} ${element.place.start}`;
      const isCalling = calling.get(file)?.has(element.place.start);
      if (done.has(key) || !(isReached(element) || beneath.has(file) || isCalling)) continue;
      done.add(key);
      if (isCalling || (!isInControl(element) && (isControl(element) || isSection(element))))
        yield { element, isReached: isReached(element) };
      if (hostNameOf(element.node) || isControl(element)) continue;
      const homes = trace(element.node.openingElement.name, module, reading).origins.filter(
        (home) => project.sourceFiles().has(home) && !beneath.has(home),
      );
      if (!homes.length || !element.isGuarded) continue;
      for (const home of homes) beneath.add(home);
      pending.push(...homes);
    }
  }
  reportProgress();
}
