import { isNew } from "../base/memo.ts";
import { contains, functionAround, lastName, memberName, type Node, parentOf, rewrap } from "../syntax/ast.ts";
import { isIdiom } from "../syntax/idioms.ts";
import type { Module } from "../syntax/module.ts";
import { type Binding, declaredBy } from "../syntax/scope.ts";

export interface Write {
  /**
   * `assign`: `x = v`. `set`: `x.key = v`, or `map.set(key, v)`. `push`: `x.push(v)`. `merge`: `Object.assign(x, v)`.
   * `pass`: `f(x)`, which changes it only if `f` does. `other`: any other change.
   */
  kind: "assign" | "set" | "push" | "merge" | "pass" | "other";
  node: Node;
  /** What is written. */
  inputs: Node[];
  /** The keys that lead to what is changed. A node is a computed one. */
  keys: (string | Node)[];
  operator?: string;
  /** For `pass`: the argument's index. */
  index?: number;
}

const ADDERS = new Set(["push", "unshift", "add"]);

/** The methods by which a collection, a store or a stream takes a new value. */
export const isMutator = (method: string | undefined): boolean =>
  ADDERS.has(method ?? "") || /^(splice|pop|shift|set|delete|clear|fill)$/.test(method ?? "") || isIdiom("mutates", method);

function writeByCall(call: Node & { type: "CallExpression" }, node: Node, keys: Write["keys"]): Write | undefined {
  const inputs: Node[] = call.arguments;
  if (call.callee === node) {
    const [method, above] = [keys.at(-1), keys.slice(0, -1)];
    if (typeof method !== "string" || !isMutator(method) || (method === "next" && !inputs.length)) return undefined;
    if (method === "set" && inputs.length === 2) return { kind: "set", node: call, inputs: [inputs[1]!], keys: [...above, inputs[0]!] };
    return { kind: ADDERS.has(method) ? "push" : "other", node: call, inputs, keys: above };
  }
  const name = lastName(call.callee) ?? "";
  if (inputs[0] === node && name === "assign") return { kind: "merge", node: call, inputs: inputs.slice(1), keys };
  if (inputs[0] === node && /^\$?set$|^defineProperty$/.test(name) && inputs.length === 3)
    return { kind: "other", node: call, inputs: inputs.slice(1), keys };
  return keys.length
    ? undefined
    : { kind: "pass", node: call, inputs: inputs.filter((input) => input !== node), keys, index: inputs.indexOf(node) };
}

/** The write in which a reference stands, if it does. */
function useAt(reference: Node): Write | undefined {
  const keys: Write["keys"] = [];
  let node = rewrap(reference);
  for (let parent = parentOf(node); parent.type === "MemberExpression" && parent.object === node; parent = parentOf(node)) {
    keys.push(memberName(parent) ?? parent.property);
    node = rewrap(parent);
  }
  const parent = parentOf(node);
  if (parent.type === "AssignmentExpression" && parent.left === node) {
    const isPlain = /^(=|&&=|\|\|=|\?\?=)$/.test(parent.operator);
    const kind = !isPlain ? "other" : keys.length ? "set" : "assign";
    return { kind, node: parent, inputs: [parent.right], keys, operator: parent.operator.slice(0, -1) };
  }
  if (parent.type === "CallExpression") return writeByCall(parent, node, keys);
  if (parent.type === "UpdateExpression" || (parent.type === "UnaryExpression" && parent.operator === "delete"))
    return { kind: "other", node: parent, inputs: [], keys };

  let target = node;
  while (
    /Pattern$|^RestElement$/.test(parentOf(target).type) ||
    (parentOf(target).type === "Property" && parentOf(parentOf(target)).type === "ObjectPattern")
  ) {
    const holder = parentOf(target);
    if ((holder.type === "AssignmentPattern" && holder.right === target) || (holder.type === "Property" && holder.value !== target))
      return undefined;
    target = holder;
  }
  const holder = parentOf(target);
  if (holder.type === "VariableDeclarator" && holder.id === target)
    return { kind: "other", node: holder, inputs: holder.init ? [holder.init] : [], keys };
  const assigns = holder.type === "AssignmentExpression" || holder.type === "ForOfStatement" || holder.type === "ForInStatement";
  return assigns && holder.left === target ? { kind: "other", node: holder, inputs: [holder.right], keys } : undefined;
}

export function writeAt(reference: Node): Write | undefined {
  const use = useAt(reference);
  return use?.kind === "pass" ? undefined : use;
}

/** The writes through `const other = x.key`, which names the same object. */
function throughAlias(reference: Node, module: Module, seen: Set<Binding>): Write[] {
  const keys: Write["keys"] = [];
  let node = rewrap(reference);
  for (let parent = parentOf(node); parent.type === "MemberExpression" && parent.object === node; parent = parentOf(node)) {
    keys.push(memberName(parent) ?? parent.property);
    node = rewrap(parent);
  }
  const holder = parentOf(node);
  const alias = holder.type === "VariableDeclarator" && holder.init === node && holder.id.type === "Identifier" && declaredBy(holder.id);
  if (!alias || !isNew(seen, alias)) return [];
  const changesObject = (write: Write): boolean =>
    write.keys.length > 0 || /^(push|merge)$/.test(write.kind) || (write.kind === "pass" && !keys.length);
  return usesOf(alias, module, seen)
    .filter(changesObject)
    .map((write) => ({ ...write, keys: [...keys, ...write.keys] }));
}

const usesOf = (binding: Binding, module: Module, seen: Set<Binding>): Write[] =>
  module.references(binding).flatMap((reference) => useAt(reference) ?? throughAlias(reference, module, seen));

// Kept on the binding, since every read of a variable asks.
const USES = Symbol("uses");

function knownUsesOf(binding: Binding & { [USES]?: { all: Write[]; writes: Write[] } }, module: Module): { all: Write[]; writes: Write[] } {
  if (binding[USES]) return binding[USES];
  const all = usesOf(binding, module, new Set([binding])).sort((a, b) => a.node.end - b.node.end);
  return (binding[USES] = { all, writes: all.filter(({ kind }) => kind !== "pass") });
}

/** Each place that changes a variable or what it holds, or hands it to a function, in source order. */
export const writesAndPassesOf = (binding: Binding, module: Module): Write[] => knownUsesOf(binding, module).all;

export const writesTo = (binding: Binding, module: Module): Write[] => knownUsesOf(binding, module).writes;

/** Whether a write runs at most once, in the order in which it stands. */
export function runsInOrder(write: Pick<Write, "node">, binding: Binding): boolean {
  for (let node = parentOf(write.node); !contains(node, binding.id); node = parentOf(node)) {
    if (/^(For|While|DoWhile)|Function/.test(node.type)) return false;
  }
  return functionAround(write.node) === binding.owner;
}
