import { stemOf, wordOfExport } from "../files/paths.ts";
import {
  functionBehindResult,
  lastReturned,
  ancestorOf,
  type ast,
  isClass,
  isFunction,
  isModuleExports,
  lastName,
  memberName,
  type Node,
  stringOf,
  unwrap,
} from "./ast.ts";
import { isIdiom } from "./idioms.ts";
import type { Module } from "./module.ts";
import type { Reading, Target } from "./modules.ts";
import { type Binding, type Import, keysTo, lookup } from "./scope.ts";
import { heldByInstance } from "./instances.ts";
import { loweredFrom } from "./language.ts";

/** Everything that an expression is known as, through consts, destructuring and imports. */
export interface Trace {
  /** Dotted names. After `const { hasAccess: can } = useAccess()`, `can` is also `useAccess().hasAccess`. */
  names: string[][];
  /** The specifiers and files that it came through. */
  origins: string[];
  /** Where its root is made, when that is in the project. `node` is set when the expression is that very function. */
  home?: { file: string; node?: Node };
}

const MAX_HOPS = 24;
/** Without a reading, the trace stops at imports and parses nothing. */
export function trace(start: Node, startModule: Module, reading?: Reading): Trace {
  const found: Trace = { names: [], origins: [] };
  const { followsClasses } = loweredFrom.get(startModule.program) ?? {};
  let hops = 0;

  const record = (name: string, rest: string[]): void => {
    const names = [name];
    for (const part of rest) {
      if (part === "()") names[names.length - 1] += part;
      else names.push(part);
    }
    found.names.push(names);
  };

  const fromTarget = (target: Target | undefined, rest: string[]): void => {
    if (!target) return;
    if ("outside" in target) {
      found.origins.push(target.outside.specifier);
      if (target.outside.name !== "*") record(target.outside.name, rest);
    } else if ("namespace" in target) {
      found.origins.push(target.namespace.file);
      const { isAssigned, named } = target.namespace.exports;
      if (isAssigned && !named.has(rest[0] ?? "")) fromTarget(reading?.exported(target.namespace, "default"), rest);
      else if (rest[0]) fromTarget(reading?.exported(target.namespace, rest[0]), rest.slice(1));
    } else if ("node" in target) fromNode(target.node, target.module, rest);
    else {
      record(target.local, rest);
      fromBinding(lookup(target.local, target.module.program), target.module, rest);
    }
  };

  const fromImport = (wanted: Import, module: Module, rest: string[]): void => {
    found.origins.push(wanted.specifier);
    if (wanted.name !== "*") record(wordOfExport(wanted.name, wanted.specifier), rest);
    if (!reading) return;
    const passed = new Set<string>();
    const target = reading.imported(wanted, module.file, passed);
    found.origins.push(...[...passed].map((step) => step.slice(0, step.lastIndexOf("#"))));
    fromTarget(target, rest);
  };

  const fromBinding = (binding: Binding | undefined, module: Module, rest: string[]): void => {
    if (!binding || hops++ > MAX_HOPS) return;
    if (binding.import) return fromImport(binding.import, module, rest);
    const { declaration } = binding;
    if (binding.kind === "declared") return fromNode(declaration, module, rest);
    const keys = keysTo(binding.id);
    if (keys.length) record(keys[0]!, [...keys.slice(1), ...rest]);
    if (!binding.owner) found.origins.push(module.file);
    if (declaration.type === "VariableDeclarator" && declaration.init) fromNode(declaration.init, module, [...keys, ...rest]);
  };

  const fromInstance = (owner: ast.Class, module: Module, key: string, rest: string[]): void => {
    const held = heldByInstance(owner, key, module);
    if (held && "type" in held) fromNode(held, module, rest);
    else if (held) fromBinding(held, module, ["()", ...rest]);
    else if (owner.superClass) fromNode(owner.superClass, module, ["()", key, ...rest]);
  };

  const fromNode = (wrapped: Node, module: Module, rest: string[]): void => {
    const node = unwrap(wrapped);
    if (node.type === "Identifier" || node.type === "JSXIdentifier") {
      record(node.name, rest);
      fromBinding(lookup(node.name, node), module, rest);
    } else if (node.type === "MemberExpression" || node.type === "JSXMemberExpression") {
      fromNode(node.object, module, [memberName(node) ?? "?", ...rest]);
      const written = loweredFrom.get(module.program)?.writtenMember?.(node);
      if (written && hops++ <= MAX_HOPS) fromNode(written, module, rest);
    } else if (node.type === "CallExpression" || node.type === "NewExpression") {
      const callee = lastName(node.callee) ?? "";
      const [first] = node.arguments;
      const loaded =
        first && isIdiom("loads", callee) && module.dynamicImports.find(({ start }) => first.start <= start && start < first.end);
      const result = node.type === "CallExpression" && lastReturned(functionBehindResult(node));
      if (result) fromNode(result, module, rest);
      else if (loaded) fromImport({ specifier: stringOf(loaded.source) ?? "", name: "default" }, module, rest);
      else if (first && (isIdiom("passesThrough", callee) || loweredFrom.get(module.program)?.subscribes?.(node)))
        fromNode(first, module, rest);
      else if (callee === "bind" && node.callee.type === "MemberExpression") fromNode(node.callee.object, module, rest);
      else fromNode(node.callee, module, ["()", ...rest]);
    } else {
      record(node.type === "ThisExpression" ? "this" : "?", rest);
      if (!isFunction(node) && !isClass(node) && node.type !== "ObjectExpression" && node.type !== "ThisExpression") return;
      found.home = { file: module.file, node: rest.length ? undefined : node };
      const isAssigned = node.parent?.type === "AssignmentExpression" && isModuleExports(node.parent.left);
      if (isFunction(node) && (isAssigned || (!node.id && node.parent?.type === "ExportDefaultDeclaration")))
        record(stemOf(module.file), rest);
      if (node.type !== "ThisExpression" && (!isFunction(node) || !isNested(node))) found.origins.push(module.file);
      const owner =
        followsClasses && (node.type === "ThisExpression" ? ancestorOf(node, isClass) : isClass(node) && rest[0] === "()" && node);
      const [key, ...inner] = isClass(node) ? rest.slice(1) : rest;
      if (owner && key !== undefined && hops++ <= MAX_HOPS) fromInstance(owner, module, key, inner);
    }
  };

  fromNode(start, startModule, []);
  return found;
}

function isNested(node: Node): boolean {
  return !!node.parent && (isFunction(node.parent) || isNested(node.parent));
}

export const endsWith = (name: string[], tail: string[]): boolean =>
  name.length >= tail.length && tail.every((part, index) => part === name[name.length - tail.length + index]);
