import { remember } from "../../../base/memo.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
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

/** What is known of each method of each instance. */
interface Method {
  fn: FunctionValue;
  callees?: Method[];
  answers: Map<string, boolean>;
}

const methods = new WeakMap<Frame, Map<Node, Method>>();

const methodOf = (fn: FunctionValue): Method =>
  remember(
    remember(methods, fn.frame, () => new Map<Node, Method>()),
    fn.node,
    () => ({ fn, answers: new Map() }),
  );

const isMethod = ({ frame, node }: FunctionValue): boolean => !!frame.round && isClass(frame.round.loop) && !!node.body;

function calleesOf({ fn }: Method): Method[] {
  if (!isMethod(fn)) return [];
  const frame = fn.frame.anyCall(fn.node);
  const targets = callsOnThis(fn.node.body!).flatMap((callee) => branchesOf(evaluate(callee, frame.around(callee))));
  return targets.flatMap((target) => (target.kind === "function" ? methodOf(target) : []));
}

/**
 * Whether a function may have an effect, or a method that it calls through `this` may. No reference leads to a service that an
 * instance was given, so only the instance can tell where such a call goes.
 */
export function leadsTo(fn: FunctionValue, effect: string, has: (fn: FunctionValue) => boolean): boolean {
  if (!isMethod(fn)) return has(fn);
  const start = methodOf(fn);
  return remember(start.answers, effect, () => {
    const reached = new Set([start]);
    for (const method of reached) {
      const known = method.answers.get(effect);
      if (known ?? has(method.fn)) return true;
      if (known === undefined) for (const callee of (method.callees ??= calleesOf(method))) reached.add(callee);
    }
    for (const method of reached) method.answers.set(effect, false);
    return false;
  });
}
