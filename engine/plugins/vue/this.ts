import { remember } from "../../base/memo.ts";
import { ancestorOf, type ast, isClass, isFunction, type Node } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import type { ObjectValue, Value } from "../../eval/value.ts";
import { instanceOf } from "./instance.ts";
import { components } from "./nodes.ts";
import { keyOf } from "./options.ts";
import { storeAround } from "./pinia.ts";

const instances = new WeakMap<Frame, ObjectValue>();

const bindsThis = (node: Node): node is ast.Function => isFunction(node) && node.type !== "ArrowFunctionExpression";

/** Whether a function is a mixin's `data`, or one of its computed properties or methods. */
function isOptionOfMixin(fn: Node): boolean {
  const keyAbove = (node: Node | null | undefined): string => keyOf(node?.parent) ?? "";
  const group = fn.parent?.parent;
  return keyAbove(fn) === "data" || /^(computed|methods)$/.test(keyAbove(keyAbove(fn) === "get" ? group?.parent?.parent : group));
}

const instanceIn = (render: Frame): ObjectValue =>
  remember(instances, render, () => instanceOf(components.get(render.module.program)!, render));

/** The component whose file holds a frame's code. */
export function ownInstance(frame: Frame): Value | undefined {
  const own = components.get(frame.module.program);
  return own && instanceIn(frame.of(own.render));
}

/** `this` in a single-file component, in a mixin while such a component is calling it, or in a store. */
export function valueOfInstance(node: Node, frame: Frame): Value | undefined {
  const store = storeAround(node, frame);
  if (store) return store;
  const own = components.get(frame.module.program);
  const owner = ancestorOf(node, bindsThis);
  const ownerClass = ancestorOf(node, isClass);
  if (!owner || (ownerClass && ownerClass !== own?.options) || (!own && !isOptionOfMixin(owner))) return undefined;
  let render = own && frame.running(own.render);
  for (let caller = frame.running(owner)?.invoker; caller && !render; caller = caller.invoker) {
    const component = components.get(caller.module.program);
    render = component && caller.running(component.render);
  }
  return render ? instanceIn(render) : ownInstance(frame);
}
