import { and, type Formula } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import { type ast, contains, functionAround, lastName, memberName, type Node, parentOf, rewrap, unspread } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { type Binding, initOf } from "../syntax/scope.ts";
import { pathTo } from "./paths.ts";
import { evaluate, logical } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { knownItems, valueOfArray } from "./objects.ts";
import { booleanOf, branchesOf, choice, isNothing, literal, mapChoices, type Value } from "./value.ts";

export interface Write {
  /** `assign`: `x = v`. `set`: `x.key = v`. `push`: `x.push(v)`. `other`: any other change. */
  kind: "assign" | "set" | "push" | "other";
  node: Node;
  /** What is written. */
  inputs: Node[];
  key?: string;
  operator?: string;
}

const ADDERS = new Set(["push", "unshift", "add"]);
const MUTATORS = new Set([...ADDERS, "splice", "pop", "shift", "set", "delete", "clear", "fill"]);

const writeLists = new WeakMap<Binding, Write[]>();

/** `Object.assign`, and Vue 2's `$set` and `Vue.set`. */
const changesFirst = (callee: Node): boolean =>
  /^(assign|\$set)$/.test(lastName(callee) ?? "") ||
  (callee.type === "MemberExpression" && lastName(callee.object) === "Vue" && memberName(callee) === "set");

export function writeAt(reference: Node, startsEmpty: boolean): Write | undefined {
  const keys: (string | undefined)[] = [];
  let node = rewrap(reference);
  for (let parent = parentOf(node); parent.type === "MemberExpression" && parent.object === node; parent = parentOf(node)) {
    keys.push(memberName(parent));
    node = rewrap(parent);
  }
  const parent = parentOf(node);
  if (parent.type === "AssignmentExpression" && parent.left === node) {
    const plain = /^(=|&&=|\|\|=|\?\?=)$/.test(parent.operator);
    const kind = plain && !keys.length ? "assign" : parent.operator === "=" && keys.length === 1 && keys[0] !== undefined ? "set" : "other";
    return { kind, node: parent, inputs: [parent.right], key: keys[0], operator: parent.operator.slice(0, -1) };
  }
  if (parent.type === "CallExpression") {
    const method = parent.callee === node ? (keys.at(-1) ?? "") : "";
    if (MUTATORS.has(method))
      return { kind: keys.length === 1 && ADDERS.has(method) ? "push" : "other", node: parent, inputs: parent.arguments };
    // An empty list or object that is handed to a function is there to be filled.
    const isFilled =
      parent.callee !== node && ((startsEmpty && !keys.length) || (changesFirst(parent.callee) && parent.arguments[0] === node));
    return isFilled ? { kind: "other", node: parent, inputs: parent.arguments.filter((argument) => argument !== node) } : undefined;
  }
  if (parent.type === "UpdateExpression" || (parent.type === "UnaryExpression" && parent.operator === "delete"))
    return { kind: "other", node: parent, inputs: [] };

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
    return { kind: "other", node: holder, inputs: holder.init ? [holder.init] : [] };
  const assigns = holder.type === "AssignmentExpression" || holder.type === "ForOfStatement" || holder.type === "ForInStatement";
  return assigns && holder.left === target ? { kind: "other", node: holder, inputs: [holder.right] } : undefined;
}

/** Each place that changes a variable or what it holds, in source order. */
export function writesTo(binding: Binding, module: Module): Write[] {
  return remember(writeLists, binding, () => {
    const init = initOf(binding);
    const startsEmpty =
      !!init &&
      /^(\[\s*\]|\{\s*\}|new Set(<.*>)?\(\))(\s+as\b.*)?$/s.test(module.text.slice(init.start, Math.min(init.end, init.start + 80)));
    return module.references(binding).flatMap((reference) => writeAt(reference, startsEmpty) ?? []);
  });
}

/** Whether a write runs at most once, in the order in which it stands. */
export function runsInOrder(write: Pick<Write, "node">, binding: Binding): boolean {
  for (let node = parentOf(write.node); !contains(node, binding.id); node = parentOf(node)) {
    if (/^(For|While|DoWhile)|Function/.test(node.type)) return false;
  }
  return functionAround(write.node) === binding.owner;
}

function applied(write: Write, before: Value, when: Formula, frame: Frame): Value | undefined {
  const at = frame.module.place(write.node);
  if (write.kind === "assign") {
    const value = evaluate(write.inputs[0]!, frame);
    return choice(when, write.operator ? logical(write.operator, before, value, frame) : value, before);
  }
  if (write.kind === "push") {
    const [items, added] = [knownItems(before, frame), valueOfArray(write.inputs, at, frame)];
    frame.evaluator.step(items?.length);
    return items && added.kind === "list"
      ? { kind: "list", at, items: [...items, ...added.items.map((item) => ({ ...item, when: and(when, item.when) }))] }
      : undefined;
  }
  if (write.kind === "other" || (before.kind !== "object" && before.kind !== "function")) return undefined;
  return mapChoices(before, (object): Value => {
    if (object.kind !== "object") return object;
    const value = (): Value => choice(when, evaluate(write.inputs[0]!, frame), object.get(write.key!) ?? literal(undefined, at));
    const entries = (): ReturnType<typeof object.entries> => [
      ...object.entries().filter(({ key }) => key !== write.key),
      { key: write.key!, at, value },
    ];
    return { ...object, entries, get: (key) => (key === write.key ? value() : object.get(key)) };
  });
}

function isModel(value: Value): boolean {
  const present = branchesOf(value).filter((branch) => !isNothing(branch));
  return present.length > 0 && present.every((branch) => branch.kind === "object" && branch.isModel);
}

function modelAfter(write: Write, before: Value, isInOrder: boolean, frame: Frame): Value | undefined {
  if (write.kind === "set" && isInOrder)
    return mapChoices(before, (model) => applied(write, model, pathTo(write.node, frame), frame) ?? model);
  if (write.kind === "assign") {
    const { node } = write;
    const made: Formula = { kind: "other", key: `${frame.id} assigns ${node.start}`, at: frame.module.place(node) };
    // What is assigned may be worked out from the variable itself.
    const isCircular = frame.module.named(lastName((node as ast.AssignmentExpression).left)!).some((id) => contains(write.inputs[0]!, id));
    return isCircular ? undefined : choice(made, evaluate(write.inputs[0]!, frame.around(node)), before);
  }
  return write.node.type === "CallExpression" || (write.node.type === "AssignmentExpression" && write.key) ? before : undefined;
}

/** A variable's value at `read`, given the writes before it. */
export function afterWrites(binding: Binding, initial: Value, frame: Frame, read?: Node): Value {
  const writes = writesTo(binding, frame.module);
  if (!writes.length) return initial;
  const readsInOrder = !!read && functionAround(read) === binding.owner;
  const isEarlier = (write: Write): boolean => !read || write.node.end <= read.start || (!readsInOrder && !binding.owner);
  const relevant = writes.filter((write) => isEarlier(write) || !readsInOrder || !runsInOrder(write, binding));

  let value: Value | undefined = initial;
  for (const write of relevant) {
    const isInOrder = isEarlier(write) && runsInOrder(write, binding);
    if (isModel(value) && (write.kind !== "assign" || !isInOrder)) value = modelAfter(write, value, isInOrder, frame);
    else value = isInOrder ? applied(write, value, pathTo(write.node, frame), frame) : undefined;
    if (value) continue;
    const inputs = (): Value[] =>
      relevant.flatMap(({ node, inputs: written }) => {
        const there = frame.around(node);
        const values = written.map((input) => evaluate(unspread(input), there));
        return [initial, booleanOf(pathTo(node, there), initial.at), ...values];
      });
    const changed = unknownAt(write.node, frame, inputs);
    return { ...changed, key: `${changed.key} ${binding.name} ${relevant.length}`, cause: `${binding.name} is changed here` };
  }
  return value;
}
