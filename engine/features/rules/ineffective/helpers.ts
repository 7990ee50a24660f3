import { Flow } from "../../../analysis/flow/flow.ts";
import { sameData, sameItems } from "../../../base/equality.ts";
import { limitOf } from "../../../base/limits.ts";
import { remember } from "../../../base/memo.ts";
import { topic } from "../../../base/topics.ts";
import { returnedBy } from "../../../eval/calls.ts";
import { truthy } from "../../../eval/conditions.ts";
import { whenThrows } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Semantics } from "../../../eval/evaluator.ts";
import type { Frame } from "../../../eval/frame.ts";
import { member } from "../../../eval/objects.ts";
import { pathTo } from "../../../eval/paths.ts";
import { awaited, rejectionOf } from "../../../eval/promises.ts";
import { branchesOf, type Value } from "../../../eval/value.ts";
import { wordOfExport } from "../../../files/paths.ts";
import { holdsWord } from "../../../files/words.ts";
import { mayHold } from "../../../logic/decisions.ts";
import { and, type Formula, not, or, permissionAtoms, TRUE } from "../../../logic/formula.ts";
import type { Project } from "../../../project/project.ts";
import { relevanceWithin } from "../../../project/relevance.ts";
import { contains, type FunctionNode, isFunction, lastName, nameOfFunction, type Node, unwrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { declarationOf } from "../../../syntax/exports.ts";
import type { Module } from "../../../syntax/module.ts";
import { Reading } from "../../../syntax/modules.ts";
import { inRange } from "../../../syntax/ranges.ts";
import { isReport, refusalOf } from "./refusals.ts";

/** How a function tells whether the viewer may. */
export interface Telling {
  by: "throwing" | "answer" | "object" | "calling next" | "making middleware";
  isAsync: boolean;
  /** For an object: the members that hold the outcome, and the one that is truthy for those who may. */
  keys?: string[];
  allowed?: string;
}

/** A function of the app's that does nothing with a check but tell its outcome, such as `requireAdmin` or `canEdit`. */
export interface Helper extends Telling {
  start: number;
  name: string;
  isExported: boolean;
}

/** Whether a check surely has a say, and not merely something that we doubt. */
export const turnsOnCheck = (formula: Formula): boolean =>
  permissionAtoms(formula).some((atom) => atom.kind !== "unresolved" || (!!atom.query && !!atom.sets));

/** Reads one file for its own sake. Of its imports it follows those that lead to checks, and the `helpers`. */
export function flowOfFile(module: Module, project: Project, reading: Reading, helpers?: Set<string>): Flow {
  const { index } = project;
  const relevance = relevanceWithin(module, project, reading);
  const words = index.known.configured.map(({ tail }) => tail.at(-1)!);
  const naming = new Map<string, boolean>();
  const namesCheck = (file: string): boolean => remember(naming, file, () => words.some((word) => holdsWord(reading.text(file), word)));
  const semantics: Semantics = {
    follows({ name, import: wanted }, importer) {
      const target = reading.resolve(wanted!.specifier, importer.file);
      if (!target || helpers?.has(wanted!.name) || helpers?.has(name) || index.known.isSuspect(name, importer)) return true;
      return index.hasChecks(target) || index.readFor(importer.file).has(target) || namesCheck(target);
    },
    resolves: ({ argument }, frame) =>
      frame.module !== module || relevance.reaches(argument, module) ? not(rejectionOf(evaluate(argument, frame))) : TRUE,
  };
  return new Flow(project, "file", { reading, relevance, semantics });
}

/** The nodes beneath one. Without `intoFunctions`, those of the functions in it are left out. */
export function nodesIn(root: Node, intoFunctions = false, found: Node[] = []): Node[] {
  for (const [child] of childrenOf(root)) {
    if (child.type === "TSTypeAnnotation") continue;
    found.push(child);
    if (intoFunctions || !isFunction(child)) nodesIn(child, intoFunctions, found);
  }
  return found;
}

/** The expressions of a function that stand as statements and may change something. */
const actsIn = (nodes: Node[], frame: Frame): Node[] =>
  nodes.flatMap((node) =>
    node.type === "ExpressionStatement" && !isReport(node.expression) && !refusalOf(node.expression, frame) ? node.expression : [],
  );

function tellsByThrowing(throws: Formula, nodes: Node[], frame: Frame): boolean {
  const isCheck = (node: Node): boolean =>
    node.type === "CallExpression" && !!frame.evaluator.semantics.returns?.(node, frame) && !actsOnResult(node);
  const actsOnResult = (node: Node): boolean => nodesIn(node).some(isFunction);
  const calls = nodes.filter((node) => node.type === "CallExpression" && !isReport(node));
  const isGuardedWork = (node: Node): boolean => {
    const path = pathTo(node, frame);
    return turnsOnCheck(path) && !isCheck(unwrap(node)) && mayHold(and(path, not(throws)));
  };
  const isTest = (node: Node): boolean => nodes.some((other) => other.type === "IfStatement" && contains(other.test, node));
  // What refuses unless it has returned, and returns nothing, keeps results only to decide by them.
  const onlyDecides =
    frame.fn!.body?.type === "BlockStatement" &&
    frame.fn!.body.body.at(-1)?.type === "ThrowStatement" &&
    !nodes.some((node) => node.type === "ReturnStatement" && node.argument);
  const isLookup = (node: Node): boolean =>
    onlyDecides && nodes.some((other) => other.type === "VariableDeclarator" && contains(other, node));
  return (
    turnsOnCheck(throws) && ![...actsIn(nodes, frame), ...calls.filter((call) => !isTest(call) && !isLookup(call))].some(isGuardedWork)
  );
}

/** The members of an object that say how a check went. */
export function outcomeKeysOf(value: Value, frame: Frame): string[] {
  const keys = branchesOf(value).flatMap((branch) => (branch.kind === "object" ? branch.entries().map(({ key }) => key) : []));
  return [...new Set(keys)].filter((key) => turnsOnCheck(truthy(member(value, key, frame), frame)));
}

/** Middleware that passes a request on for some roles only, and does nothing else for them. */
function tellsByNext(fn: FunctionNode, frame: Frame): boolean {
  const next = fn.params.length === 3 ? fn.params[2] : undefined;
  const isNext = (node: Node): boolean => {
    const call = unwrap(node);
    return next?.type === "Identifier" && call.type === "CallExpression" && lastName(call.callee) === next.name && !call.arguments.length;
  };
  const nodes = next ? nodesIn(fn) : [];
  const isGuarded = (node: Node): boolean => turnsOnCheck(pathTo(node, frame));
  return nodes.some((node) => isNext(node) && isGuarded(node)) && !actsIn(nodes, frame).some((act) => !isNext(act) && isGuarded(act));
}

function tellingOf(fn: FunctionNode, frame: Frame, { relevance }: Flow): Telling | undefined {
  if (tellsByNext(fn, frame)) return { by: "calling next", isAsync: false };
  const nodes = nodesIn(fn);
  const returned = returnedBy(frame);
  if (returned.kind === "function" && tellsByNext(returned.node, returned.frame.anyCall(returned.node)))
    return { by: "making middleware", isAsync: false };
  const isAsync = fn.async || branchesOf(returned).every((branch) => branch.kind === "unknown" && branch.promise);
  const throws = or(whenThrows(frame), rejectionOf(returned));
  if (turnsOnCheck(throws)) return tellsByThrowing(throws, nodes, frame) ? { by: "throwing", isAsync } : undefined;
  if (actsIn(nodes, frame).some((act) => relevance.reachesWithin(act, frame.module) || turnsOnCheck(pathTo(act, frame)))) return undefined;
  const result = awaited(returned);
  const branches = branchesOf(result);
  if (branches.every(({ kind }) => kind === "object")) {
    const keys = outcomeKeysOf(result, frame);
    const waits = nodes.some((node) => node.type === "AwaitExpression" && turnsOnCheck(pathTo(node, frame)));
    return keys.length && !waits ? { by: "object", isAsync, keys } : undefined;
  }
  const isAnswer = (branch: Value): boolean =>
    branch.kind === "literal" ||
    (branch.kind === "unknown" && !!branch.call && !!refusalOf(branch.call.node, branch.call.frame)) ||
    (branch.kind === "unknown" && nodes.some((node) => node.type === "LogicalExpression" && node.end === branch.at.end));
  const isRefusal = (node: Node): boolean => node.type === "ReturnStatement" && !!node.argument && !!refusalOf(node.argument, frame);
  if (!branches.every(isAnswer)) return undefined;
  const refusesByCheck = nodes.some((node) => isRefusal(node) && turnsOnCheck(pathTo(node, frame)));
  return refusesByCheck || turnsOnCheck(truthy(result, frame)) ? { by: "answer", isAsync } : undefined;
}

/** A hook may act through the hooks that it calls, and a handler that is named after its method is called by its framework. */
const NO_HELPER = /^(use[A-Z]\w*|GET|POST|PUT|PATCH|DELETE)$/;

function findHelpers(file: string, project: Project): Helper[] {
  const reading = new Reading(project.modules);
  const module = reading.module(file);
  if (!module) return [];
  const flow = flowOfFile(module, project, reading);
  const exported = [...module.exports.named.values()].flatMap((entry) => declarationOf(entry, module.program) ?? []);
  const reached = module.program.body.filter((statement) => flow.relevance.reachesWithin(statement, module));
  const functions = reached.flatMap((statement) => nodesIn(statement, true, [statement]).filter(isFunction));
  return functions.flatMap((fn): Helper | [] => {
    const name = nameOfFunction(fn) ?? (fn.params.length === 3 ? "middleware()" : undefined);
    if (!name || NO_HELPER.test(name) || inRange(module.elements, fn).length || !flow.relevance.reachesWithin(fn, module)) return [];
    // They share one limit, since they share the memory of one evaluator.
    try {
      const telling = tellingOf(fn, flow.evaluator.top(module).of(fn), flow);
      const isExported = !!nameOfFunction(fn) && exported.some((declaration) => contains(declaration, fn));
      return telling ? { ...telling, start: fn.start, name: wordOfExport(name.replace(/\(\)/g, ""), file), isExported } : [];
    } catch (error) {
      limitOf(error);
      return [];
    }
  });
}

const HELPERS = topic("helpers", { ask: (project: Project, file) => helpersIn(file, project) });
const NAMES = topic("helper names", { ask: helperNamesOf });

export const helpersIn = (file: string, project: Project): Helper[] =>
  project.store.cached(HELPERS(file), () => findHelpers(file, project), sameData);

/** The names of the helpers that other files may call: those beside checks, and those that are built on them. */
export function helperNamesOf(project: Project): Set<string> {
  const namesIn = (files: string[]): string[] =>
    files.flatMap((file) => helpersIn(file, project).flatMap(({ name, isExported }) => (isExported ? name : [])));
  const find = (): Set<string> => {
    const first = namesIn(project.index.all().flatMap(([file, { uses, roleUses }]) => (uses.length + roleUses.length ? file : [])));
    return new Set([...first, ...namesIn([...new Set(first.flatMap((name) => project.mentions.of(name)))])]);
  };
  return project.store.cached(NAMES(), find, sameItems);
}
