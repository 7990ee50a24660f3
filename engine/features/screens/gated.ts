import { isShipped } from "../../analysis/flow/imports.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import { looksLikeControl } from "../../analysis/markup/visible-label.ts";
import { isNew, remember } from "../../base/memo.ts";
import { reportProgress } from "../../base/progress.ts";
import { type Formula, permissionAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { type Relevance, relevanceOf } from "../../project/relevance.ts";
import { ancestorOf, type ast, contains, functionAround, isFunction, lastName, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { trace } from "../../syntax/trace.ts";
import type { Allowance } from "./allowance.ts";
import type { Screen } from "./screens.ts";

export const isControl = ({ node }: Guarded): boolean => looksLikeControl(node);

/** The control that an element is a part of, as a button is of a link around it. */
const isInControl = (element: Guarded): boolean =>
  !!element.parent && ((isControl(element.parent) && element.parent.label === element.label) || isInControl(element.parent));

/** An icon that something is given, or a control's tooltip. */
function isAdornment({ node }: Guarded): boolean {
  const holds = (above: Node): above is Node => {
    const name = above.type === "JSXAttribute" ? lastName(above.name) : above.type === "Property" ? lastName(above.key) : undefined;
    const isOnControl = above.type === "JSXAttribute" && looksLikeControl(above.parent!.parent as ast.JSXElement);
    return !!name && (/icon$/i.test(name) || (isOnControl && /tooltip/i.test(name)));
  };
  return !!ancestorOf(node, holds);
}

/** Whether a guard asks for a token or a role. One that only holds a doubt says nothing of all that is beneath it. */
const hasCheck = (guard: Formula): boolean => permissionAtoms(guard).some(({ kind }) => kind !== "unresolved");

/** A guard that was only cut short is no sign that one starts there. */
const isDecided = (guard: Formula): boolean =>
  permissionAtoms(guard).some((atom) => atom.kind !== "unresolved" || atom.doubt.kind !== "limit");

const outermostOf = (element: Guarded): Guarded => (element.parent ? outermostOf(element.parent) : element);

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
  /** A permission value reaches it, so some pages may gate it although others do not. */
  isReached: boolean;
}

/** Returns the files of a tag's component in which, or beneath which, there is a control. It evaluates nothing. */
function homesOfControls(project: Project): (node: ast.JSXElement, module: Module) => string[] {
  const reading = new Reading(project.modules);
  const homesOf = (node: ast.JSXElement, module: Module): string[] =>
    hostNameOf(node) ? [] : trace(node.openingElement.name, module, reading).origins.filter((home) => project.sourceFiles().has(home));
  const known = new Map<string, boolean>();
  const leadsToControl = (start: string): boolean => {
    const files = new Set([start]);
    for (const file of files) {
      const module = reading.module(file);
      if (module?.elements.some(looksLikeControl)) return true;
      for (const node of module?.elements ?? []) for (const home of homesOf(node, module!)) files.add(home);
    }
    return false;
  };
  return (node, module) => homesOf(node, module).filter((home) => remember(known, home, () => leadsToControl(home)));
}

/** Whether a permission value stands between an element and the one around it. That is far quicker to see than its guard. */
function mayStartGuard({ node, parent }: Guarded, module: Module, relevance: Relevance): boolean {
  const isReached = (part: Node): boolean => relevance.reachesWithin(part, module);
  const decides = (above: Node): boolean => {
    if (isFunction(above)) return relevance.decidesStatementsOf(above, module);
    if (above.type === "LogicalExpression") return isReached(above.left);
    if (above.type === "ConditionalExpression") return isReached(above.test);
    if (above.type === "CallExpression") return isReached(above.callee);
    // An element that is kept in a variable or an object is shown somewhere else.
    return (
      above.type === "ObjectExpression" ||
      above.type === "AssignmentExpression" ||
      (above.type === "VariableDeclarator" && !!functionAround(above))
    );
  };
  for (let above: Node | null | undefined = node.parent; above && above !== parent?.node; above = above.parent)
    if (decides(above)) return true;
  return isReached(node.openingElement) || (!!parent && isReached(parent.node.openingElement));
}

/**
 * The controls that stand behind a check in their own component, in the components that are rendered there, and on guarded pages;
 * and the sections and texts at which a guard starts. `calling` holds the starts of other controls  that are wanted.
 */
export function* candidatesOf(
  project: Project,
  screens: Screen[],
  calling: Map<string, Map<number, unknown>>,
  allowance: Allowance,
): Generator<Candidate> {
  const [relevance, gateNames, homesOf] = [relevanceOf(project), gateNamesOf(project), homesOfControls(project)];
  const isGuardedPage = ({ isLayout, pages }: Screen): boolean => !isLayout && hasCheck(pages[0]!.permits());
  const beneath = new Set(screens.filter(isGuardedPage).flatMap(({ views }) => views.map(({ file }) => file)));
  const reachedFiles = [...project.sourceFiles()].filter((file) => relevance.reachesFile(file));
  // The files with checks of their own come first, since the allowance may run out.
  const pending = [
    ...new Set([...reachedFiles.filter((file) => project.index.hasChecks(file)), ...reachedFiles, ...beneath, ...calling.keys()]),
  ];
  const done = new Set<string>();

  const moduleOf = ({ flow, place }: Guarded): Module => flow.evaluator.reading.module(place.file)!;
  const isGateTag = (element: Guarded | undefined): boolean => !!element && gateNames.has(element.name);
  const mayStart = (element: Guarded): boolean => {
    const statement = ancestorOf(element.node, (above): above is Node => above.parent?.type === "Program")!;
    return (
      relevance.reachesWithin(statement, moduleOf(element)) &&
      (isGateTag(element.parent) || mayStartGuard(element, moduleOf(element), relevance))
    );
  };
  const mayBeBehindCheck = (element: Guarded | undefined): boolean => !!element && (mayStart(element) || mayBeBehindCheck(element.parent));
  const startsGuard = (element: Guarded): boolean =>
    (mayStart(element) && isDecided(element.shown) && element.isGate) || (isGateTag(element.parent) && startsGuard(element.parent!));
  const isSection = (element: Guarded, all: Guarded[]): boolean => {
    if (isGateTag(element) || isIdiom("redirects", element.name) || !startsGuard(element)) return false;
    const controls = controlsWithin(element, all);
    return !controls.length || (!!element.label && controls.every(({ label }) => label !== element.label));
  };
  const isWorthALine = (element: Guarded, all: Guarded[]): boolean =>
    !isInControl(element) && (element.name !== "option" || mayStart(element)) && (isControl(element) || isSection(element, all));

  for (const [step, file] of pending.entries()) {
    reportProgress("Finding gated controls", step, pending.length);
    const isRead = project.sourceFiles().has(file) && isShipped(file, project);
    for (const index of isRead ? allowance.elementsIn(file).keys() : []) {
      const all = allowance.elementsIn(file);
      const element = all[index]!;
      const [isReached, isCalling] = [mayBeBehindCheck(element), calling.get(file)?.has(element.place.start)];
      if (!(isReached || beneath.has(file) || isCalling) || !isNew(done, `${file} ${index}`)) continue;
      if (!isCalling && isAdornment(element)) continue;
      // Most components beneath a guard are shown somewhere else too, and their outermost tag tells that for all within it.
      if (!isCalling && !isReached && !hasCheck(outermostOf(element).shown)) continue;
      if (isCalling || isWorthALine(element, all)) yield { element, isReached };
      const homes = isControl(element) ? [] : homesOf(element.node, moduleOf(element)).filter((home) => !beneath.has(home));
      if (!homes.length || !hasCheck(element.shown)) continue;
      for (const home of homes) beneath.add(home);
      pending.push(...homes);
    }
  }
  reportProgress();
}
