import { remember } from "../../base/memo.ts";
import { ancestorOf, type ast, lastName, type Node } from "../../syntax/ast.ts";
import { invoke } from "../../eval/calls.ts";
import { usesOfThis } from "../../eval/classes.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { trackedState, writersOf } from "../../eval/shared-state.ts";
import { type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { writeAt } from "../../eval/writes.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, keysOf, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel } from "../../analysis/plugin.ts";
import { writtenTo } from "./instance.ts";
import { through, unref } from "./reactivity.ts";

function storeOfOptions(options: ObjectValue, opaque: Unknown, { node, frame }: PackageCall): ObjectValue {
  const partOf = (group: string, key: string): Value | undefined => {
    const table = options.get(group);
    return table?.kind === "object" ? table.get(key) : undefined;
  };
  const make = options.get("state");
  const first = make?.kind === "function" ? invoke(make, [], make.at, frame) : opaque;
  const byActions = ([key = "", ...rest]: string[]): ReturnType<typeof writersOf> =>
    writersOf(
      usesOfThis(key, node, frame).flatMap((use) => writeAt(use) ?? []),
      rest,
      frame,
    );
  const state = frame.evaluator.semantics.project && trackedState(first, { node, frame }, opaque, { isInResult: true, others: byActions });
  const read = (unknown: Value, key: string): Value => {
    const getter = partOf("getters", key);
    const inputs = (): Value[] => [member(first, key, frame), ...writtenTo(key, frame.module, frame).flatMap((written) => written())];
    return getter
      ? invoke(getter, [store], getter.at, frame)
      : (partOf("actions", key) ?? (state ? member(state, key, frame) : { ...(unknown as Unknown), inputs }));
  };
  const store: ObjectValue = { ...through(opaque, read, frame), isTracked: true };
  return store;
}

function storeOf(call: PackageCall): Value {
  const { args, result, frame, node } = call;
  const given = args[0]?.kind === "object" ? args[0] : args[1];
  const opaque: Unknown = { ...result, inputs: undefined, names: [[`${stringIn(args[0]) ?? ""}Store()`]] };
  if (given?.kind === "object") return storeOfOptions(given, opaque, call);
  const store = given?.kind === "function" ? invoke(given, [], opaque.at, frame, node) : undefined;
  if (store?.kind !== "object") return result;
  return { ...through(store, (value, key) => (store.get(key) ? unref(value) : member(opaque, key, frame)), frame), isTracked: true };
}

const stores = new WeakMap<PackageCall, Value>();

export const PINIA_MODELS: FlowModel[] = [
  {
    name: /^defineStore$/,
    from: /^pinia$/,
    value: (call) => ({ ...call.result, apply: () => remember(stores, call, () => storeOf(call)) }),
    forwards({ node, frame, path, flow }: Argument): Ways | undefined {
      const [head] = path;
      if (head?.kind === "call") return head.enter({ args: [], from: frame, site: node });
      return keysOf(path)[0] === "actions" ? follow(node, frame, [{ kind: "result" }, ...beneath(path)], flow) : undefined;
    },
    returned: ({ node, frame, path, flow }) => follow(node, frame, [{ kind: "result" }, ...path], flow),
  },
];

const definesStore = (node: Node): node is ast.CallExpression => node.type === "CallExpression" && lastName(node.callee) === "defineStore";

/** `this` in a getter or action of a Pinia store. */
export function storeAround(node: Node, frame: Frame): Value | undefined {
  const definition = ancestorOf(node, definesStore);
  const hook = definition && evaluate(definition, frame.around(definition));
  return hook?.kind === "unknown" ? hook.apply?.([], hook.at, frame) : undefined;
}
