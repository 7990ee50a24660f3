// A refusal is leaving before the effect. These tell which of a function's statements may be that effect.
import { remember } from "../../../base/memo.ts";
import type { Outcome } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { conditionFor, pathTo } from "../../../eval/paths.ts";
import { branchesOf } from "../../../eval/value.ts";
import { Decisions, NEVER } from "../../../logic/decisions.ts";
import { allOf, anyOf, type Formula, hasPermissions, not, permissionAtoms } from "../../../logic/formula.ts";
import { type ast, type FunctionNode, isFunction, type Node, parentOf, rewrap, stringOf, unspread, unwrap } from "../../../syntax/ast.ts";
import { modelIn } from "../models.ts";
import { SIGNED_IN } from "../stops.ts";
import { partsOf } from "./function-parts.ts";
import { bindingOf } from "./running-code.ts";

/** What a chain of members and calls starts from. */
export function rootOf(wrapped: Node): Node {
  const node = unwrap(wrapped);
  return node.type === "MemberExpression" ? rootOf(node.object) : node.type === "CallExpression" ? rootOf(node.callee) : node;
}

/** The expressions that an argument is put together from. */
export function leavesOf(wrapped: Node | null): Node[] {
  const node = wrapped && unwrap(unspread(wrapped));
  if (node?.type === "ArrayExpression") return node.elements.flatMap(leavesOf);
  if (node?.type === "ObjectExpression") return node.properties.flatMap((part) => leavesOf(part.type === "Property" ? part.value : part));
  return node ? [node] : [];
}

/** It is written out, so it carries no data. */
export function isConstant(wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (!node || node.type === "Literal" || stringOf(node) !== undefined) return true;
  if (node.type === "ArrayExpression") return node.elements.every(isConstant);
  if (node.type === "ObjectExpression") return node.properties.every((part) => part.type === "Property" && isConstant(part.value));
  return node.type === "Identifier" && node.name === "undefined";
}

const isLogging = ({ callee }: ast.CallExpression): boolean =>
  callee.type === "MemberExpression" && !callee.computed && /^(log|debug|info|warn|error|trace|setAttributes?)$/.test(callee.property.name);

const isInCleanUp = (node: Node): boolean =>
  !!node.parent &&
  !isFunction(node.parent) &&
  ((node.parent.type === "TryStatement" && node.parent.block !== node) || isInCleanUp(node.parent));

const candidates = new WeakMap<FunctionNode, ast.CallExpression[]>();

/** The calls that are awaited, returned or made for their effect, other than logging, cleaning up and answering. */
export function actsOf(frame: Frame, where: (call: Node) => boolean): ast.CallExpression[] {
  const stands = (call: Node): boolean =>
    parentOf(call).type === "AwaitExpression" || /^(Expression|Return)Statement$/.test(parentOf(rewrap(call)).type);
  const all = remember(candidates, frame.fn!, () =>
    partsOf(frame.fn!).calls.filter((call) => stands(call) && !isLogging(call) && !isInCleanUp(call)),
  );
  const isModelled = ({ callee }: ast.CallExpression): boolean => {
    const root = rootOf(callee);
    const mayBe = root.type === "Identifier" && (bindingOf(root)?.kind === "parameter" || root.name.endsWith("Response"));
    return mayBe && branchesOf(evaluate(root, frame)).some((value) => /^(outgoing|response class)$/.test(modelIn(value)?.type ?? ""));
  };
  return all.filter((call) => where(call) && !isModelled(call));
}

/** That some code throws, told by its other ways out. Unlike a list of its throws, this keeps its checks when a long guard is made coarse. */
export const whenNoOtherExit = ({ completes, exits }: Outcome): Formula =>
  not(anyOf([completes, ...exits.filter(({ kind }) => kind !== "throw").map(({ when }) => when)]));

export const whenAnyRuns = (nodes: Node[], frame: Frame): Formula => anyOf(nodes.map((node) => pathTo(node, frame)));

/** The branches that a node lies in, innermost first. */
export function branchesAround(node: Node): Node[] {
  const { parent } = node;
  if (!parent || isFunction(parent)) return [];
  const isBranch =
    parent.type === "IfStatement" || parent.type === "ConditionalExpression"
      ? parent.test !== node
      : parent.type === "LogicalExpression"
        ? parent.right === node
        : node.type === "SwitchCase";
  return [...(isBranch ? [node] : []), ...branchesAround(parent)];
}

/** The tests that choose a node, without the guards that were passed before them. */
export const choiceOf = (node: Node, frame: Frame): Formula => allOf(branchesAround(node).map((branch) => conditionFor(branch, frame)));

export const asksPermissions = (formula: Formula): boolean =>
  hasPermissions(formula) && permissionAtoms(formula).some(({ key }) => key !== SIGNED_IN.key);

/** Whether a formula can hold for a user who holds every token, or none. */
export const mayHoldWith = (formula: Formula, holdsAll: boolean): boolean =>
  new Decisions().of(formula, ({ kind }) => (kind === "token" ? holdsAll : undefined)) !== NEVER;
