import { writesTo } from "../../../eval/writes.ts";
import { contains, functionAround, isFunction, lastName, memberName, type Node, parentOf, rewrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { declaredBy } from "../../../syntax/scope.ts";

/** What becomes of a call's result. */
export interface Fate {
  /** Nothing reads it. */
  isDropped: boolean;
  /** Where its truth is asked for: at the call itself, or at reads of its const. */
  tests: Node[];
  /** The other reads of its const. */
  reads: Node[];
}

export const isAwaited = (node: Node): boolean =>
  node !== rewrap(node) && (parentOf(node).type === "AwaitExpression" || isAwaited(parentOf(node)));

/** The list method, such as `some`, whose callback a function is. */
export function methodCalling(fn: Node | undefined): string | undefined {
  const call = fn && parentOf(rewrap(fn));
  return call?.type === "CallExpression" && call.arguments[0] === rewrap(fn!) ? memberName(call.callee) : undefined;
}

const isReturned = (node: Node): boolean =>
  parentOf(node).type === "ReturnStatement" || (isFunction(parentOf(node)) && (parentOf(node) as { body: Node }).body === node);

const PREDICATE_TAKERS = /^(some|every|filter|find(Last)?(Index)?)$/;

/** The method that takes the truth of what the function around a node returns, where that is the node. */
export function predicateOf(node: Node): string | undefined {
  const outer = rewrap(node);
  if (/^(Logical|Unary)Expression$/.test(parentOf(outer).type)) return predicateOf(parentOf(outer));
  const method = isReturned(outer) ? methodCalling(functionAround(outer)) : undefined;
  return PREDICATE_TAKERS.test(method ?? "") ? method : undefined;
}

/** Whether nothing but a node's truth counts. */
export function isCondition(node: Node): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  switch (parent.type) {
    case "UnaryExpression":
      return parent.operator === "!";
    case "LogicalExpression":
      return (parent.operator === "&&" && parent.left === outer) || (parent.operator !== "??" && isCondition(parent));
    case "BinaryExpression":
      return [parent.left, parent.right].some((side) => side.type === "Literal" && typeof side.value === "boolean");
    case "JSXAttribute":
      return (
        /^(disabled|hidden)$/.test(lastName(parent.name) ?? "") && /^[a-z]/.test(lastName((parentOf(parent) as { name: Node }).name) ?? "")
      );
    case "CallExpression":
      return parent.arguments[0] === outer && /^(Boolean|assert|invariant)$/.test(lastName(parent.callee) ?? "");
    default:
      return "test" in parent ? parent.type !== "SwitchCase" && parent.test === outer : isReturned(outer) && !!predicateOf(outer);
  }
}

/** At the top of a module there is nothing to stop. */
export function isDropped(node: Node): boolean {
  const parent = parentOf(rewrap(node));
  if (parent.type === "UnaryExpression" && parent.operator === "void") return isDropped(parent);
  if (isReturned(rewrap(node))) return methodCalling(functionAround(node)) === "forEach";
  return parent.type === "ExpressionStatement" && !!functionAround(node);
}

export function fateOf(call: Node, module: Module): Fate {
  const holder = parentOf(rewrap(call));
  const binding = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
  if (!binding) return { isDropped: isDropped(call), tests: isCondition(call) ? [call] : [], reads: [] };
  const reads = module.references(binding);
  const tests = writesTo(binding, module).length ? [] : reads.filter(isCondition);
  return { isDropped: !reads.length && !!binding.owner, tests, reads: reads.filter((read) => !tests.includes(read)) };
}

/** Whether a test only makes sure that a value is there before one of its real uses, as in `can && can(token)`. */
export function precedesUse(test: Node, uses: Node[]): boolean {
  let whole = rewrap(test);
  while (/^(Unary|Logical|Conditional)Expression$/.test(parentOf(whole).type)) whole = rewrap(parentOf(whole));
  const scope = parentOf(whole).type === "IfStatement" ? (functionAround(whole) ?? parentOf(whole)) : whole;
  return uses.some((use) => use.start > test.start && contains(scope, use));
}
