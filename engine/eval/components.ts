import { remember } from "../base/memo.ts";
import type { ast } from "../syntax/ast.ts";
import { enter } from "./calls.ts";
import type { Frame } from "./frame.ts";
import { member, merged } from "./objects.ts";
import { fromPlugins } from "./plugin.ts";
import type { FunctionValue, Plain, Unknown, Value, Wrapping } from "./value.ts";

export interface Render {
  fn: FunctionValue;
  args: Value[];
}

const mayBeComponent = (value: Value): boolean =>
  value.kind === "function" || (value.kind === "object" && !!value.declared) || (value.kind === "unknown" && !!value.wrapping);

/** Props to which unread code may have added any others. */
export const withAdded = (props: Value, added: Unknown, frame: Frame): Value => merged(added, props, frame);

/** What a package makes of a component most likely renders it, with props that it works out from all that it was given. */
export function wrappingOf(target: Unknown, [inner, ...others]: Value[], result: Unknown): Wrapping | undefined {
  if (!inner || !mayBeComponent(inner)) return undefined;
  const added: Unknown = { kind: "unknown", key: `${result.key} props`, at: result.at, names: [], inputs: () => [target, ...others] };
  return { inner, props: (outer, frame) => withAdded(outer, added, frame) };
}

/** The props with the component's own defaults. */
export function withDefaults(props: Value, component: Plain, frame: Frame): Value {
  const holder = component.kind === "function" ? component.members : component.kind === "object" ? component : undefined;
  const defaults = holder?.entries().some(({ key }) => key === "defaultProps") ? member(holder, "defaultProps", frame) : undefined;
  return defaults ? merged(defaults, props, frame) : props;
}

/** The function that renders one of the app's own components, with its arguments. Undefined for a package's. */
export function renderOf(component: Plain, props: Value, frame: Frame): Render | undefined {
  const known = remember(renders, props, () => new Map<unknown, Render | undefined>());
  return remember(
    known,
    component.kind === "unknown" ? component.key : component.kind === "object" ? (component.declared?.node ?? component) : component,
    () => findRender(component, props, frame),
  );
}

const renders = new WeakMap<Value, Map<unknown, Render | undefined>>();

function findRender(component: Plain, props: Value, frame: Frame): Render | undefined {
  const given = withDefaults(props, component, frame);
  if (component.kind === "function") return { fn: component, args: [given] };
  if (component.kind === "object") return fromPlugins(frame, (plugin) => plugin.renderOf?.(component, given, frame));
  const { wrapping } = component.kind === "unknown" ? component : {};
  return wrapping && wrapping.inner.kind !== "choice" ? renderOf(wrapping.inner, wrapping.props(props, frame), frame) : undefined;
}

/** The frame in which a tag's component renders. Undefined for a package's component, and for one that is rendering itself. */
export function enterComponent(component: Plain, props: Value, element: ast.JSXElement, frame: Frame): Frame | undefined {
  const render = renderOf(component, props, frame);
  return render && enter(render.fn, render.args, frame, element);
}
