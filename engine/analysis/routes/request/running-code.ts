import {
  type ast,
  isCallee,
  isFunction,
  isJsx,
  lastName,
  memberName,
  nameOfKey,
  type Node,
  parentOf,
  unspread,
  unwrap,
} from "../../../syntax/ast.ts";
import { isIdiom } from "../../../syntax/idioms.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { type Binding, initOf, keysTo, lookup } from "../../../syntax/scope.ts";
import type { Module } from "../../../syntax/module.ts";
import { nodeAt } from "../../../syntax/ranges.ts";
import { isNew, remember } from "../../../base/memo.ts";
import type { Frame } from "../../../eval/frame.ts";
import type { Value } from "../../../eval/value.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { ITEM_CALLBACKS } from "../../../eval/builtins.ts";

const EVENT = /^on\w*(Click|Submit|Change|Select|Press|Key|Mouse|Pointer|Drag|Drop|Focus|Blur|Close|Cancel|Confirm|Success|Settled)/;

/** What runs only once the user has acted on a page that they already have. */
export function isEventHandler(node: Node): boolean {
  const key =
    node.type === "JSXAttribute" ? nameOfKey(node.name, false) : node.type === "Property" ? nameOfKey(node.key, node.computed) : undefined;
  return EVENT.test(key ?? "");
}

/** A local function runs only where its name is used. */
function definesFunction(node: Node): boolean {
  if (node.type === "FunctionDeclaration") return true;
  const init = node.type === "VariableDeclarator" && node.init ? unwrap(node.init) : undefined;
  return (
    !!init &&
    (isFunction(init) ||
      (init.type === "CallExpression" &&
        isIdiom("passesThrough", lastName(init.callee)) &&
        !!init.arguments[0] &&
        isFunction(init.arguments[0])))
  );
}

/** The parts of a node that may run along with it. */
function* runningChildrenOf(node: Node): Generator<Node> {
  for (const [child, key] of childrenOf(node)) {
    const isName =
      key === "id" ||
      ((key === "property" || key === "key") && !("computed" in node && node.computed)) ||
      (key === "name" && node.type === "JSXAttribute");
    if (!isName && !/^(type|returnType|closing)/.test(key) && !definesFunction(child) && !isEventHandler(child)) yield child;
  }
}

/** The nodes that may run for some code: its own, and those that give its local names their values. */
export function runningNodesOf(root: Node, module: Module): Set<Node> {
  const nodes = new Set([root]);
  const followed = new Set<Binding>();
  for (const node of nodes) {
    const binding = bindingOf(node);
    if (binding?.owner && binding.kind !== "parameter" && isNew(followed, binding)) {
      const writes = module.references(binding).flatMap((id) => (parentOf(id).type === "AssignmentExpression" ? parentOf(id) : []));
      for (const source of [binding.declaration, ...writes]) nodes.add(source);
    }
    for (const child of runningChildrenOf(node)) nodes.add(child);
  }
  return nodes;
}

export const bindingOf = (node: Node): Binding | undefined =>
  node.type === "Identifier" || node.type === "JSXIdentifier" ? lookup(node.name, node) : undefined;

/** Tells from the tag that a prop is plain data, which spares working it out. */
function isGivenData(prop: Node, frame: Frame, test: (value: Value) => boolean): boolean {
  const written = writtenAs(prop, frame);
  const caller = frame.invoker!;
  return (
    !!written && !mayBeCalled(written) && ![...runningNodesOf(written, caller.module)].some(isJsx) && !usesGiven(written, caller, test)
  );
}

const givenReads = new WeakMap<Node, Node[]>();

/** Whether some code uses anything that the running functions were given and that passes a test. */
export function usesGiven(root: Node, frame: Frame, test: (value: Value) => boolean): boolean {
  const isGiven = (node: Node): boolean => node.type === "ThisExpression" || bindingOf(node)?.kind === "parameter";
  return remember(givenReads, root, () => [...runningNodesOf(root, frame.module)].filter(isGiven)).some((node) => {
    if (node.type === "ThisExpression") return true;
    const parent = parentOf(node);
    const read = parent.type === "MemberExpression" && !parent.computed && !isCallee(parent) ? parent : node;
    const running = frame.running(bindingOf(node)!.owner);
    return !!running && !isGivenData(node, running, test) && test(evaluate(read, frame.around(read)));
  });
}

/** Whether an argument may be, or hold, something to call: a function, or what a hook gives, such as a router. */
function mayBeCalled(wrapped: Node): boolean {
  const node = unwrap(unspread(wrapped));
  if (node.type === "ObjectExpression") return node.properties.some((part) => mayBeCalled(part.type === "Property" ? part.value : part));
  if (node.type === "MemberExpression") return mayBeCalled(node.object);
  const binding = bindingOf(node);
  const init = binding?.owner && !definesFunction(binding.declaration) ? initOf(binding) : undefined;
  if (binding) return !init || (init.end <= node.start && mayBeCalled(init));
  return isFunction(node) || (node.type === "CallExpression" && !node.arguments.length);
}

/** The parts of a call that it may run. The others are only data to it. */
export function activePartsOf({ callee, arguments: args }: ast.CallExpression): Node[] {
  return [...(ITEM_CALLBACKS.has(memberName(unwrap(callee)) ?? "") ? [] : [callee]), ...args.filter(mayBeCalled)];
}

/** For a prop, the expression that the tag gives it. */
export function writtenAs(holder: Node, { fn, args, invoker }: Frame): Node | undefined {
  const binding = holder.type === "Identifier" ? lookup(holder.name, holder) : undefined;
  const [key] = binding?.kind === "parameter" && binding.owner === fn ? keysTo(binding.id) : [];
  const [props] = args ?? [];
  const entry = key !== undefined && props?.kind === "object" ? props.entries().findLast((part) => part.key === key) : undefined;
  const attribute = entry && entry.at.file === invoker?.module.file ? nodeAt(entry.at, invoker.module).parent : undefined;
  return (attribute?.type === "JSXAttribute" && attribute.value) || undefined;
}

/** Whether nothing on the way to a frame waits, as in a client's component and its hooks. */
export const isSynchronous = (frame: Frame | undefined): boolean => !frame || (!frame.fn?.async && isSynchronous(frame.invoker));
