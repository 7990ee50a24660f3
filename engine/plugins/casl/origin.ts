import { packageNameOf } from "../../files/resolve/packages.ts";
import type { CheckModel } from "../../policy/presets/check-model.ts";
import { isForeign, isOwnFunction } from "../../policy/presets/origins.ts";
import { isCallee, isFunction, lastName, memberName, type Node, parentOf, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import type { Trace } from "../../syntax/trace.ts";

/* An ability reaches its checks through contexts, stores and requests, so its origin seldom shows. Its builder has the same methods. */

function rootOf(wrapped: Node): Node {
  const node = unwrap(wrapped);
  return node.type === "MemberExpression" ? rootOf(node.object) : node;
}

/** Nothing reads the result of a call that adds a rule. */
function isDropped(call: Node): boolean {
  const outer = rewrap(call);
  const parent = parentOf(outer);
  if (parent.type === "MemberExpression") return memberName(parent) === "because";
  if (parent.type === "LogicalExpression") return parent.right === outer && isDropped(parent);
  if (parent.type === "ConditionalExpression") return parent.test !== outer && isDropped(parent);
  if (parent.type === "ArrowFunctionExpression") {
    const holder = parentOf(parent);
    return holder.type === "CallExpression" && memberName(unwrap(holder.callee)) === "forEach";
  }
  return parent.type === "ExpressionStatement" || parent.type === "SequenceExpression";
}

/** A parameter that a function gets from `defineAbility`, by its type, or as an entry of a table of roles. */
function isBuilderParameter(root: Node, module: Module): boolean {
  const binding = root.type === "Identifier" ? lookup(root.name, root) : undefined;
  if (binding?.kind !== "parameter" || !isFunction(binding.declaration)) return false;
  const { params } = binding.declaration;
  const holder = parentOf(rewrap(binding.declaration));
  if (holder.type === "CallExpression" && /^define(Ability)?$/.test(lastName(holder.callee) ?? "")) return true;
  const written = params.find(({ start, end }) => start <= binding.id.start && binding.id.end <= end)!;
  return /Builder/.test(module.source(written)) || (holder.type === "Property" && params.indexOf(written) > 0);
}

const namesAbility = ({ names }: Trace): boolean =>
  names.some((name) => name.slice(0, -1).some((word) => /abilit(y|ies)(?!Builder)/i.test(word)));

/** Whether `can` or `cannot` is an ability's. */
export const isOfAbility: NonNullable<CheckModel["fits"]> = (callee, traced, module, reading) => {
  if (traced.names.some((name) => name.slice(0, -1).some((word) => /builder/i.test(word)))) return false;
  if (isOwnFunction(traced, reading) || isForeign(traced, ["@casl/"], reading)) return false;
  const isSure = namesAbility(traced) || traced.origins.some((origin) => packageNameOf(origin).startsWith("@casl/"));
  const call = isCallee(callee) ? parentOf(rewrap(callee)) : undefined;
  if (call?.type !== "CallExpression") return isSure && !isBuilderParameter(rootOf(callee), module);
  if (isSure) return call.arguments.length > 0;
  if (isDropped(call) || isBuilderParameter(rootOf(callee), module)) return false;
  // Editors and state machines have a `can` of one argument or none, and so have apps whose tokens are whole.
  const [first, second] = call.arguments;
  return !!second || first?.type === "SpreadElement" || (lastName(callee) === "$can" && !!first && !/[:.]/.test(stringOf(first) ?? ""));
};
