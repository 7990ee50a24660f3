import { type ast, lastName, type Node, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { modelIn } from "../../analysis/routes/models.ts";

const ASYNC_EXPORTS = /^(getToken|getServerSession|getSession|currentUser|jwtVerify|verifyEps)$/;

export const isAwaited = (node: Node): boolean =>
  node !== rewrap(node) && (parentOf(node).type === "AwaitExpression" || isAwaited(parentOf(node)));

function givesPromise({ callee }: ast.CallExpression, frame: Frame): boolean {
  const fn = evaluate(callee, frame);
  return fn.kind === "function" ? fn.node.async : !!modelIn(fn) && ASYNC_EXPORTS.test(lastName(callee) ?? "");
}

function isTested(node: Node): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  if (isAwaited(node)) return false;
  if (parent.type === "LogicalExpression") return (parent.operator === "&&" && parent.left === outer) || isTested(parent);
  return parent.type === "UnaryExpression" ? parent.operator === "!" : "test" in parent && parent.test === outer;
}

/** `if (!getToken())` without `await` tests a promise, which is always there. So the guard lets everyone in. */
export function isTestedPromise(call: ast.CallExpression, frame: Frame): boolean {
  if (isAwaited(call)) return false;
  const holder = parentOf(rewrap(call));
  const binding = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
  const uses = binding ? frame.module.references(binding) : [call];
  const isSettled = (use: Node): boolean => isAwaited(use) || /^(then|catch)$/.test(lastName(parentOf(rewrap(use))) ?? "");
  return uses.some(isTested) && !uses.some(isSettled) && givesPromise(call, frame);
}

/** What such a call throws does not stop its caller. */
export const isDroppedPromise = (call: ast.CallExpression, frame: Frame): boolean =>
  !isAwaited(call) &&
  parentOf(rewrap(call)).type === "ExpressionStatement" &&
  unwrap(call.callee).type === "Identifier" &&
  givesPromise(call, frame);
