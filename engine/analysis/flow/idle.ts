import {
  type ast,
  isCallee,
  isFunction,
  isTested,
  lastName,
  memberName,
  nameOfKey,
  type Node,
  parentOf,
  rewrap,
  unwrap,
} from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { declaredBy, initOf, lookup } from "../../syntax/scope.ts";
import { beneath, type Path } from "./path.ts";

/* The code that surely does nothing with what we follow. It is told from its syntax, so the calls of its function need not be found. */

export const REMOVES = /^(splice|pop|shift|delete|clear|fill)$/;

/** These hand each item to their callback, and give none back. */
const VISITS = /^(forEach|map|flatMap|some|every|findIndex)$/;

/** Whether a parameter, or another pattern, takes a value and uses nothing of what lies at the path. */
export function isIgnoredBy(pattern: Node | undefined, path: Path, module: Module, open: Node[] = []): boolean {
  if (!pattern || open.includes(pattern)) return true;
  const [head] = path;
  if (pattern.type === "AssignmentPattern") return isIgnoredBy(pattern.left, path, module, open);
  if (pattern.type === "ObjectPattern" && head?.kind === "key")
    return pattern.properties.every((part) => part.type === "Property" && (nameOfKey(part.key, part.computed) ?? head.key) !== head.key);
  const binding = pattern.type === "Identifier" ? declaredBy(pattern) : undefined;
  return !!binding?.owner && module.references(binding).every((read) => isIdle(read, path, module, [...open, pattern]));
}

/** The parameters of a callee that is a function of the same file. */
function parametersOf(callee: Node): Node[] | undefined {
  const binding = callee.type === "Identifier" ? lookup(callee.name, callee) : undefined;
  const declared = binding?.kind === "declared" ? binding.declaration : initOf(binding);
  const fn = declared && unwrap(declared);
  return fn && isFunction(fn) && fn.params.every(({ type }) => type !== "RestElement") ? fn.params : undefined;
}

export function isIdle(read: Node, path: Path, module: Module, open: Node[] = []): boolean {
  const [head] = path;
  const outer = rewrap(read);
  const parent = parentOf(outer);
  const name = memberName(parent);
  if (parent.type === "ExportDefaultDeclaration") return true;
  if (head?.kind === "key" && name !== undefined && name !== head.key && !isCallee(parent)) return true;
  if (head?.kind === "item" || (head?.kind === "key" && path.at(-1)!.kind !== "target")) {
    if ((head.kind === "item" && name === "length") || (parent.type !== "LogicalExpression" && isTested(outer))) return true;
    const given = parent.type === "CallExpression" ? (parent.arguments as Node[]) : [];
    const parameters =
      given.includes(outer) && given.every(({ type }) => type !== "SpreadElement")
        ? parametersOf((parent as ast.CallExpression).callee)
        : undefined;
    if (parameters) return isIgnoredBy(parameters[given.indexOf(outer)], path, module, open);
  }
  if (head?.kind === "item" && name !== undefined && isCallee(parent)) {
    const call = parentOf(rewrap(parent)) as ast.CallExpression;
    const [callback] = call.arguments;
    if (REMOVES.test(name)) return parentOf(call).type === "ExpressionStatement";
    if (VISITS.test(name) && callback && isFunction(callback) && callback.params.length < 3)
      return isIgnoredBy(callback.params[0], beneath(path), module, open);
  }
  const call = parent.type === "ArrayExpression" ? parentOf(parent) : undefined;
  return (
    call?.type === "CallExpression" &&
    call.arguments.at(-1) === parent &&
    call.arguments.length > 1 &&
    isIdiom("takesDependencies", lastName(call.callee))
  );
}
