import type { PackageCall } from "../../eval/plugin.ts";
import { and, TRUE } from "../../logic/formula.ts";
import { argumentsOf, enter, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf, lengthOf } from "../../eval/lists.ts";
import { member } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { truthy } from "../../eval/conditions.ts";
import { type List, list, literal, mapChoices, type Value } from "../../eval/value.ts";
import { intoFunction } from "../../analysis/flow/calls.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { type Cloned, INSPECTED } from "../../analysis/flow/jsx.ts";
import { beneath, ITSELF, orShown, type Path, under, type Ways, within } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel } from "../../analysis/plugin.ts";
import { REACT } from "./packages.ts";

/** What `Children.toArray` gives: no nested lists, and nothing for `false` or `null`. */
function childList(children: Value, frame: Frame): List {
  const asList = mapChoices(children, (child) => (child.kind === "list" || child.kind === "unknown" ? child : list([child], child.at)));
  const items = itemsOf(asList, frame).map(({ value, when }) => ({ value, when: and(when, truthy(value, frame)) }));
  return { kind: "list", items, at: children.at };
}

function throughChildren({ name, index, node, frame, path, flow }: Argument): Ways | undefined {
  const [head] = path;
  const result = (inner: Path): Ways => follow(node, frame, inner, flow);
  const [children, callback] = argumentsOf(node, frame);
  if (index) {
    const args = [itemsOf(childList(children!, frame), frame)[0]?.value, undefined].map((item) =>
      frame.evaluator.derived("child", item ? [item] : [], children!.at),
    );
    return head?.kind === "call" ? head.enter({ args, from: frame, onward: result }) : undefined;
  }
  if (name === "count") return [];
  if (name === "only") return result(head?.kind === "item" ? beneath(path) : path);
  // The children as a whole: the caller asks again for each.
  if (path === ITSELF) return [INSPECTED];
  if (head?.kind !== "item") return undefined;
  if (name === "toArray") return result([{ ...head, index: undefined }, ...beneath(path)]);
  const inner = callback?.kind === "function" ? enter(callback, [head.value(), unknownAt(node, frame)], frame) : undefined;
  if (inner) flow.calls.setOnward(inner, (returned) => (name === "map" ? result(returned) : []));
  return inner && intoFunction(inner, 0, beneath(path), flow);
}

/** `lazy(() => import("./Page"))`, and the same under other names. */
export const lazyComponent = (name: RegExp, from: RegExp): FlowModel => ({
  name,
  from,
  value({ args: [load], result, frame, node }: PackageCall): Value | undefined {
    if (load?.kind !== "function" || !frame.evaluator.semantics.project) return undefined;
    const loaded = awaited(invoke(load, [], result.at, frame, node));
    return mapChoices(loaded, (value) => (value.kind === "object" && !value.declared && value.get("default")) || value);
  },
  forwards: ({ index, node, frame, path: [head] }) =>
    !index && head?.kind === "call" ? head.enter({ args: [], from: frame, site: node }) : undefined,
  returned({ node, frame, path, flow }) {
    const [head] = path;
    return head?.kind !== "key" ? follow(node, frame, path, flow) : head.key === "default" ? follow(node, frame, beneath(path), flow) : [];
  },
});

/** `createElement(Component, props)`, and the same under other names. */
export const elementFactory = (name: RegExp, from: RegExp): FlowModel => ({
  name,
  from,
  forwards({ index, node, frame, path: [head], flow }: Argument): Ways | undefined {
    if (index || head?.kind !== "call") return undefined;
    const props = argumentsOf(node, frame)[1] ?? literal(undefined, frame.module.place(node));
    return within(orShown(follow(node, frame, ITSELF, flow)), head.enter({ args: [props], from: frame }));
  },
});

export const ELEMENT_MODELS: FlowModel[] = [
  lazyComponent(/^lazy$/, REACT),
  elementFactory(/^createElement$/, REACT),
  {
    name: /^createPortal$/,
    from: REACT,
    value: ({ args: [content] }) => content,
    forwards: ({ index, node, frame, path, flow }) => (index ? [] : follow(node, frame, path, flow)),
  },
  {
    name: /^cloneElement$/,
    from: REACT,
    value: ({ args: [element] }) => element,
    forwards({ index, node, frame, path, flow }: Argument): Ways | undefined {
      if (index) return undefined;
      const at = frame.module.place(node);
      const cloned: Cloned | undefined = node.arguments[1] && {
        kind: "other",
        key: `${frame.id} clones ${node.start}`,
        at,
        props: evaluate(node.arguments[1], frame),
      };
      return under(cloned ?? TRUE, follow(node, frame, path[0]?.kind === "item" ? beneath(path) : path, flow));
    },
  },
  {
    name: /^isValidElement$/,
    from: REACT,
    value: ({ args: [value], result }) =>
      value &&
      mapChoices(value, (branch) =>
        branch.kind === "unknown" ? result : literal(branch.kind === "element" && branch.site?.node.type !== "JSXText", result.at),
      ),
    forwards: () => [],
  },
  {
    name: /^(map|forEach|toArray|count|only)$/,
    from: REACT,
    needsImport: true,
    value({ name, args: [children, callback], result, frame }: PackageCall): Value | undefined {
      if (!children || name === "only") return children;
      const items = childList(children, frame);
      if (name === "toArray") return items;
      if (name === "count")
        return children.kind === "unknown"
          ? undefined
          : lengthOf({ ...items, items: items.items.map((item) => ({ ...item, when: TRUE })) }, frame);
      const each = (value: Value): Value => invoke(callback!, [value, member(result, "index", frame)], result.at, frame);
      return name === "map" && callback
        ? { ...items, items: items.items.map(({ value, when }) => ({ value: each(value), when })) }
        : undefined;
    },
    forwards: throughChildren,
  },
];
