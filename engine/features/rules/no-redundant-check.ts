import { sitesIn } from "../../checks/sites.ts";
import { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { ARRIVED, ITSELF, orShown, type Ways } from "../../analysis/flow/path.ts";
import { Budget } from "../../analysis/guards/budget.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import { guardAt } from "../../analysis/guards/elements.ts";
import { allOf, and, type Atom, type Formula, LOOKING, not, or, permissionAtoms } from "../../logic/formula.ts";
import { gateOfCall, gateOfElement } from "../../analysis/guards/gates.ts";
import { limitOf } from "../../base/limits.ts";
import type { Project } from "../../project/project.ts";
import { ancestorOf, isFunction, isJsx, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { relevanceWithin } from "../../project/relevance.ts";
import { declaredBy } from "../../syntax/scope.ts";
import type { Frame } from "../../eval/frame.ts";
import { writesTo } from "../../eval/writes.ts";
import type { FileRule, Report } from "./finding.ts";

/** Whether a function runs as part of the render around it. An event handler may rightly check again. */
function runsInRender(fn: Node): boolean {
  const holder = parentOf(rewrap(fn));
  return holder.type === "CallExpression"
    ? /^(map|flatMap)$/.test(lastName(holder.callee) ?? "") || isIdiom("runsAtOnce", lastName(holder.callee)) || holder.callee === fn
    : isJsx(holder);
}

function isInRender(node: Node): boolean {
  const fn = ancestorOf(node, isFunction);
  return !fn || !ancestorOf(fn, isFunction) || (runsInRender(fn) && isInRender(fn));
}

function decidesUi(node: Node): boolean {
  const parent = parentOf(rewrap(node));
  if (parent.type === "UnaryExpression" || parent.type === "LogicalExpression")
    return parent.type === "LogicalExpression" || decidesUi(parent);
  if (parent.type === "JSXAttribute") return /^(isD|d)isabled$/.test(lastName(parent.name) ?? "");
  return (parent.type === "IfStatement" || parent.type === "ConditionalExpression") && parent.test === rewrap(node);
}

/** The check itself, and each place that tests the const which holds its result. */
function placesOf(site: Node, module: Module): Node[] {
  const holder = parentOf(rewrap(site));
  const binding = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
  return [site, ...(binding && !writesTo(binding, module).length ? module.references(binding).filter(decidesUi) : [])];
}

/** The piece of UI that a node helps to decide, if it stands in one. */
function shownWith(node: Node, frame: Frame, flow: Flow): Ways {
  const holder =
    node.type === "JSXElement"
      ? node
      : ancestorOf(node, (above): above is Node => above.type === "JSXExpressionContainer" || isFunction(above));
  if (!holder || isFunction(holder)) return ARRIVED;
  // An attribute is decided where its element is.
  return orShown(follow(parentOf(holder).type === "JSXAttribute" ? parentOf(parentOf(parentOf(holder))) : holder, frame, ITSELF, flow));
}

/** Where grants reach their descendants and nothing denies, holding a token means holding those beneath it. */
function lawsOf(atoms: Atom[], project: Project): Formula {
  const tokens = atoms.filter((atom) => atom.kind === "token");
  return allOf(
    tokens.flatMap((parent) => {
      const { parents, deny, separator } = project.set(parent.set).grammar;
      const children =
        parents && deny === "off"
          ? tokens.filter(({ set, token }) => set === parent.set && token.startsWith(parent.token + separator))
          : [];
      return children.map((child) => or(not(parent), child));
    }),
  );
}

/** What the check always gives under these guards, if it always gives the same. */
function decided(check: Formula, around: Formula, project: Project, decisions: Decisions): boolean | undefined {
  const [own, outer] = [permissionAtoms(check), permissionAtoms(around)];
  const contexts = new Set(
    [...own, ...outer.filter(({ key }) => own.some((atom) => atom.key === key))].flatMap((atom) =>
      atom.kind === "token" ? atom.context : [],
    ),
  );
  if (!own.length || !outer.length || contexts.size > 1) return undefined;
  try {
    const possible = (formula: Formula): boolean =>
      decisions.of(and(lawsOf([...own, ...outer], project), around, formula), (atom) => atom === LOOKING || undefined) !== NEVER;
    const [passes, fails] = [possible(check), possible(not(check))];
    return passes === fails ? undefined : passes;
  } catch (error) {
    limitOf(error);
    return undefined;
  }
}

function outcomeAt(node: Node, site: Node, module: Module, flow: Flow, budget: Budget): boolean | undefined {
  const { project } = flow;
  const asked: Formula[] = [];
  const around = guardAt(node, module, flow, (frame) => {
    const there = frame.around(site);
    const gate =
      site.type === "CallExpression"
        ? gateOfCall(site, there, project)
        : site.type === "JSXElement"
          ? gateOfElement(site, there, project)
          : undefined;
    if (gate) asked.push(gate.passes);
    return shownWith(node, frame, flow);
  });
  const decisions = new Decisions();
  const outcomes = new Set(asked.map((check) => decided(check, around, project, decisions)));
  budget.spend(around, decisions);
  return outcomes.size === 1 ? [...outcomes][0] : undefined;
}

export const noRedundantCheck: FileRule = (project, file, { uses, roleUses }) => {
  const reading = new Reading(project.modules);
  const module = uses.length + roleUses.length ? reading.module(file) : undefined;
  if (!module) return [];
  const flow = new Flow(project, "local", { reading, relevance: relevanceWithin(module, project, reading) });
  const budget = new Budget(flow.evaluator);
  const sites = new Set(sitesIn(module, project.index.known, flow.evaluator.reading).map(({ node }) => node));

  return [...sites].flatMap((site) =>
    placesOf(site, module).flatMap((node): Report[] => {
      const outcome = isInRender(node) ? outcomeAt(node, site, module, flow, budget) : undefined;
      if (outcome === undefined) return [];
      const message = `This check always ${outcome ? "passes" : "fails"} here: the checks around it already decide it. Remove it.`;
      return [{ message, place: module.place(node.type === "JSXElement" ? node.openingElement : node) }];
    }),
  );
};
