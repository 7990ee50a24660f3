// A check is about the viewer. So a role that a handler gives it, itself or as the grants made of it, is the viewer's throughout that handler.
import { remember } from "../../../base/memo.ts";
import { ITEM_CALLBACKS } from "../../../eval/builtins.ts";
import type { Frame } from "../../../eval/frame.ts";
import type { Value } from "../../../eval/value.ts";
import type { Check } from "../../../policy/config/types.ts";
import type { Project } from "../../../project/project.ts";
import { type ast, functionAround, isFunction, memberName, nameOfKey, type Node, parentOf, unwrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { initOf } from "../../../syntax/scope.ts";
import { trace } from "../../../syntax/trace.ts";
import { subjectNodeOf } from "../../guards/subjects.ts";
import { partsOf } from "./function-parts.ts";
import { bindingOf } from "./running-code.ts";

const isRoleRead = (node: Node): boolean => /^role$|[a-z]Role$/.test(memberName(node) ?? "");

const keysOf = (object: Node | undefined): [string | undefined, Node][] =>
  object?.type === "ObjectExpression" || object?.type === "ObjectPattern"
    ? object.properties.flatMap((part): [string | undefined, Node][] =>
        part.type === "Property" ? [[nameOfKey(part.key, part.computed), part.value]] : [],
      )
    : [];

/** The reads of a role that an argument is, or that its variable is made from. */
function rolesBehind(argument: Node, module: Module): Node[] {
  const binding = bindingOf(unwrap(argument));
  const writes = binding?.owner ? module.references(binding).map(parentOf) : [];
  const sources = [argument, initOf(binding), ...writes.map((write) => (write.type === "AssignmentExpression" ? write.right : undefined))];
  const within = (node: Node): Node[] =>
    node.type === "CallExpression" && node.arguments.length === 1 ? node.arguments.map(unwrap) : [node];
  return sources.flatMap((source) => (source ? within(unwrap(source)) : [])).filter(isRoleRead);
}

/** Sets may each have a check of one name. The keys that the call gives, or else those that the function takes, tell them apart. */
function setOf(call: ast.CallExpression, checks: Check[], module: Module, reading: Reading): string | undefined {
  const fn = trace(call.callee, module, reading).home?.node;
  const fitting = (parts: Node[]): Check[] => checks.filter(({ path }) => keysOf(parts[Number(path[0])]).some(([key]) => key === path[1]));
  const [meant = checks] = [fitting(call.arguments), fitting(fn && isFunction(fn) ? fn.params : [])].filter((some) => some.length);
  return meant.every(({ set }) => set === meant[0]!.set) ? meant[0]!.set : undefined;
}

/** For each such read in a function, by its text, the set of the check. */
function checkedIn(fn: Node, { module, evaluator: { reading } }: Frame, project: Project): Map<string, string | undefined> {
  const found = new Map<string, string | undefined>();
  for (const call of isFunction(fn) ? partsOf(fn).calls : []) {
    const checks = project.index.known.named(call.callee, "call", module, reading).filter(({ model }) => !model);
    if (!checks.length) continue;
    const options = call.arguments.flatMap((argument) => keysOf(unwrap(argument)));
    const isToken = (key: string): boolean => checks.some(({ path }) => path[1] === key);
    const grants = options.flatMap(([key = "", value]) => (/^(permissions|grants|scopes)$/.test(key) && !isToken(key) ? value : []));
    const subjects = [subjectNodeOf(call, checks[0]!) ?? [], grants].flat();
    for (const read of subjects.flatMap((subject) => rolesBehind(subject, module)))
      found.set(module.source(read), setOf(call, checks, module, reading));
  }
  return found;
}

const known = new WeakMap<object, Map<Node, Map<string, string | undefined>>>();

export function checkedRole(node: Node, frame: Frame, project: Project): Value | undefined {
  const fn = node.type === "MemberExpression" && isRoleRead(node) ? functionAround(node) : undefined;
  if (!fn) return undefined;
  const byFunction = remember(known, frame.evaluator, () => new Map<Node, Map<string, string | undefined>>());
  const [reads, text] = [remember(byFunction, fn, () => checkedIn(fn, frame, project)), frame.module.source(node)];
  const set = reads.get(text);
  return set !== undefined && project.set(set).roles.size && !isOfItem(node)
    ? { kind: "role", at: frame.module.place(node), set }
    : undefined;
}

/** An item of a list is someone else. */
function isOfItem(read: Node): boolean {
  if (read.type === "MemberExpression") return isOfItem(unwrap(read.object));
  const binding = bindingOf(read);
  const holder = binding && parentOf(binding.declaration);
  if (binding?.kind !== "parameter") return !!holder && parentOf(holder)?.type === "ForOfStatement";
  return holder?.type === "CallExpression" && ITEM_CALLBACKS.has(memberName(unwrap(holder.callee)) ?? "");
}
