import { remember } from "../../base/memo.ts";
import { lastName, type NameNode } from "../../syntax/ast.ts";
import { invoke } from "../../eval/calls.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { literal, mapChoices, objectOf, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { valueOfPropsCall } from "./props.ts";
import { sharedAs } from "./shared.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { trackedState } from "../../eval/shared-state.ts";
import type { Binding } from "../../syntax/scope.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneathTarget, type Ways } from "../../analysis/flow/path.ts";
import { throughHandle } from "../../analysis/flow/refs.ts";
import type { Argument, FlowModel } from "../../analysis/plugin.ts";
import { elementFactory, lazyComponent } from "../react/elements.ts";
import { setupReads } from "./nodes.ts";

/** The mark survives the copies that writes make of an object. */
type Ref = ObjectValue & { isRef?: true };

/** `opaque` stands for its other members: other libraries have a `computed` too. */
function refTo(value: () => Value, opaque: Unknown, frame: Frame): Ref {
  const entries = [{ key: "value", at: opaque.at, value }];
  const get = (key: string): Value => (key === "value" ? value() : member(opaque, key, frame));
  return { kind: "object", isRef: true, at: opaque.at, entries: () => entries, get, rest: () => opaque };
}

export const unref = (value: Value): Value =>
  mapChoices(
    value,
    (branch) => ("isRef" in branch && (branch.kind === "object" ? branch.get("value") : (branch as Unknown).members?.("value"))) || branch,
  );

/** A template reads the names of `<script setup>` once that has run, and unwraps their refs. */
export const valueOfSetupRead = (id: NameNode, binding: Binding, frame: Frame): Value | undefined =>
  setupReads.has(id) ? unref(valueOfBinding(binding, frame)) : undefined;

/** An object whose members are converted as they are read. */
export function through(object: Value, convert: (value: Value, key: string) => Value, frame: Frame): ObjectValue {
  const converted = new Map<string, Value>();
  const get = (key: string): Value => remember(converted, key, () => convert(member(object, key, frame), key));
  const known = object.kind === "object" ? object : undefined;
  return {
    kind: "object",
    at: object.at,
    get,
    entries: () => known?.entries().map((entry) => ({ ...entry, value: () => get(entry.key) })) ?? [],
    rest: () => (object.kind === "unknown" ? object : known?.rest()),
  };
}

/** State keeps the parts of its first value that permissions decide. The rest may be changed from anywhere. */
export function stateOf(initial: Value, changing: Unknown, frame: Frame): Value {
  if (initial.kind === "function") return initial;
  if (!permissionsIn(initial, frame).length) return changing;
  return initial.kind === "object"
    ? through(initial, (value, key) => stateOf(unref(value), member(changing, key, frame) as Unknown, frame), frame)
    : initial;
}

/** A getter, or `{ get, set }`. */
export const getterOf = (definition: Value, frame: Frame): Value =>
  definition.kind === "object" ? member(definition, "get", frame) : definition;

const fresh = ({ node, frame }: PackageCall): Unknown => unknownAt(node, frame);

/** A list or object with checks in it keeps its shape, which says more than asking who writes it. */
const keepsShape = (first: Value, frame: Frame): boolean =>
  !frame.evaluator.semantics.project || ((first.kind === "list" || first.kind === "object") && permissionsIn(first, frame).length > 0);

function valueOfRef(call: PackageCall): Value {
  const { args, result, frame, node } = call;
  const [first = literal(undefined, result.at)] = args;
  if (keepsShape(first, frame)) {
    const changing = fresh(call);
    const state = stateOf(first, changing, frame);
    return state === changing ? changing : refTo(() => state, changing, frame);
  }
  const holder = objectOf([{ key: "value", at: result.at, value: () => first }], result.at);
  // A template and a store write to a ref without naming its `value`.
  const state = trackedState(holder, { node, frame }, fresh(call), { implied: "value" });
  const content = member(state, "value", frame);
  return { ...state, isRef: true, members: (key) => (key === "value" ? content : undefined) } as Unknown;
}

const VUE = /^(vue|vue-demi|pinia|@vue\/[\w-]+|#app|#imports)$/;
const called = (getter: Value, { result, frame }: PackageCall): Value => invoke(getter, [], result.at, frame);

export const REACTIVITY_MODELS: FlowModel[] = [
  { name: /^(defineProps|withDefaults)$/, from: VUE, value: ({ node, frame }) => valueOfPropsCall(node, frame) },
  {
    name: /^defineComponent$/,
    from: VUE,
    value: ({ args: [options] }) => (options?.kind === "object" ? options : undefined),
    forwards: ({ node, frame, path, flow }) =>
      path[0]?.kind === "key" && path[0].key === "methods" ? follow(node, frame, path, flow) : undefined,
  },
  { name: /^defineExpose$/, from: VUE, forwards: ({ frame, path, flow }) => throughHandle(frame, path, flow) },
  lazyComponent(/^defineAsyncComponent$/, VUE),
  { ...elementFactory(/^h$/, VUE), needsImport: true },
  { name: /^(ref|shallowRef)$/, from: VUE, value: valueOfRef },
  {
    name: /^(reactive|shallowReactive)$/,
    from: VUE,
    value(call: PackageCall): Value | undefined {
      const [first] = call.args;
      if (!first || keepsShape(first, call.frame)) return first && stateOf(first, fresh(call), call.frame);
      const state = trackedState(first, call, fresh(call));
      return { ...state, members: (key) => (first.kind === "object" && first.get(key)?.kind === "function" ? first.get(key) : undefined) };
    },
  },
  {
    // Signals and MobX have one too, with the same shape.
    name: /^computed$/,
    value(call: PackageCall): Value | undefined {
      const getter = call.args[0] && getterOf(call.args[0], call.frame);
      const value = getter?.kind === "function" ? called(getter, call) : undefined;
      return value && refTo(() => value, fresh(call), call.frame);
    },
  },
  {
    name: /^inject$/,
    from: VUE,
    value({ args: [first], node, result, frame }: PackageCall): Value | undefined {
      // A key is a string, or a symbol that goes by the name of its constant.
      const key = first && (stringIn(first) ?? lastName(node.arguments[0]!));
      return key === undefined ? undefined : sharedAs("provided", key, result, frame);
    },
  },
  {
    name: /^(watch|unref)$/,
    from: VUE,
    value: ({ name, args: [first] }) => (name === "unref" && first ? unref(first) : undefined),
    forwards: ({ path }) => (path.at(-1)?.kind === "target" ? [] : undefined),
  },
  {
    name: /^toValue$/,
    from: VUE,
    value: (call) => call.args[0] && (call.args[0].kind === "function" ? called(call.args[0], call) : unref(call.args[0])),
  },
  {
    name: /^toRef$/,
    from: VUE,
    value(call: PackageCall): Value | undefined {
      const [[first, second], { frame }] = [call.args, call];
      if (!first || (second && stringIn(second) === undefined)) return undefined;
      return refTo(
        () => (second ? member(first, stringIn(second)!, frame) : first.kind === "function" ? called(first, call) : unref(first)),
        fresh(call),
        frame,
      );
    },
  },
  {
    name: /^(toRefs|storeToRefs)$/,
    from: VUE,
    value: (call) =>
      call.args[0] && through(call.args[0], (value) => ({ ...refTo(() => value, fresh(call), call.frame), isTracked: true }), call.frame),
    forwards({ node, frame, path, flow }: Argument): Ways | undefined {
      const [head] = path;
      const key = head?.kind === "target" ? head.path[0] : undefined;
      return follow(
        node,
        frame,
        head?.kind === "target" && key !== undefined ? [{ kind: "key", key }, beneathTarget(head, "value")] : path,
        flow,
      );
    },
  },
];
