import { LIMITS } from "../base/limits.ts";
import { remember } from "../base/memo.ts";
import { functionAround, type FunctionNode, isFunction, isJsx, lastName, type Node, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Frame } from "./frame.ts";
import { permissionsIn } from "./inputs.ts";
import { branchesOf, type FunctionValue, type Value } from "./value.ts";

/*
 * A function that no permission value reaches gives ordinary data, so reading it can only add detail: a token that it builds, or
 * state and UI that it hands out. Where it can give none of those, its result is one unknown value made from its arguments.
 */

/** Such code is read this many calls deep. */
const MAX_DEPTH = 5;

/** Whether an expression may be more than a piece of data that is worked out from the arguments. */
function mayHoldMore(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  if (node.type === "ConditionalExpression") return mayHoldMore(node.consequent) || mayHoldMore(node.alternate);
  if (node.type === "LogicalExpression") return mayHoldMore(node.left) || mayHoldMore(node.right);
  if (node.type === "CallExpression")
    return (
      /^use[A-Z]|^use$/.test(lastName(node.callee) ?? "") ||
      node.arguments.some((part) => isFunction(part) && !/^\W|MemberExpression/.test(node.callee.type))
    );
  return isFunction(node) || isJsx(node) || /^(Object|Array|New)Expression$/.test(node.type);
}

const givesMoreByNode = new WeakMap<FunctionNode, boolean>();

function mayGiveMore(fn: FunctionNode, module: Module): boolean {
  return remember(givesMoreByNode, fn, () => {
    const isOwn = (node: Node): boolean => node.start > fn.start && node.end <= fn.end && functionAround(node) === fn;
    const results =
      fn.body?.type === "BlockStatement"
        ? module.returns.filter(isOwn).flatMap(({ argument }) => argument ?? [])
        : fn.body
          ? [fn.body]
          : [];
    return results.some(mayHoldMore) || module.calls.some((call) => isOwn(call) && /^use[A-Z]|^use$/.test(lastName(call.callee) ?? ""));
  });
}

const isKnown = (arg: Value): boolean =>
  arg.kind === "choice" ? arg.width <= 4 && branchesOf(arg).every(isKnown) : arg.kind !== "unknown";

/** State is tracked by field, so it matters which one a selector takes. */
const isState = (arg: Value): boolean =>
  arg.kind === "unknown" && (!!arg.members || (!!arg.read && !arg.read.replay && !arg.read.path.length && !arg.read.cell.isChannel));

export function isWorthReading({ node, frame: home }: FunctionValue, args: Value[], frame: Frame): boolean {
  const isShallow = frame.evaluator.irrelevantDepth < MAX_DEPTH;
  return (
    (isShallow && (args.every(isKnown) || args.some(isState) || mayGiveMore(node, home.module))) ||
    args.some((arg) => permissionsIn(arg, frame).length)
  );
}

/** Reads such code within one small budget for it and all that it calls. Undefined past that. */
export function briefly<T>(read: () => T, { evaluator }: Frame): T | undefined {
  try {
    return evaluator.irrelevantDepth++ ? read() : evaluator.optionally(read, LIMITS.irrelevantSteps);
  } finally {
    evaluator.irrelevantDepth--;
  }
}
