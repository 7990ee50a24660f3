import { isNew } from "../../../base/memo.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { branchesOf, type FunctionValue } from "../../../eval/value.ts";
import { isClass, type Node } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { rootOf } from "./acts.ts";

function callsOnThis(node: Node): Node[] {
  const own =
    node.type === "CallExpression" && node.callee.type === "MemberExpression" && /^(ThisExpression|Super)$/.test(rootOf(node).type)
      ? [node.callee]
      : [];
  const isPlainChain = (callee: Node): boolean =>
    callee.type !== "CallExpression" && (callee.type !== "MemberExpression" || isPlainChain(callee.object));
  return [...own.filter(isPlainChain), ...[...childrenOf(node)].flatMap(([child]) => callsOnThis(child))];
}

/**
 * Whether a method passes a test, or one that it calls through `this` does. No reference leads to a service that an instance was
 * given, so only the instance can tell where such a call goes.
 */
export function leadsTo(fn: FunctionValue, test: (fn: FunctionValue) => boolean, seen = new Set<Node>()): boolean {
  if (!isNew(seen, fn.node)) return false;
  if (test(fn)) return true;
  if (!fn.frame.round || !isClass(fn.frame.round.loop) || !fn.node.body) return false;
  const frame = fn.frame.anyCall(fn.node);
  return callsOnThis(fn.node.body).some((callee) =>
    branchesOf(evaluate(callee, frame.around(callee))).some((target) => target.kind === "function" && leadsTo(target, test, seen)),
  );
}
