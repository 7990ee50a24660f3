import { remember } from "../../base/memo.ts";
import { ancestorOf, type ast, lastName, type Node } from "../../syntax/ast.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { type Entry, objectOf, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { writtenTo } from "./instance.ts";
import { through, unref } from "./reactivity.ts";
import { sharedAs } from "./shared.ts";

const stores = new WeakMap<Value, Value | undefined>();

/** State may be changed by any action, so what those write flows into it. */
function storeOfOptions(options: ObjectValue, opaque: Unknown, frame: Frame): ObjectValue {
  const partOf = (group: string, key: string): Value | undefined => {
    const table = options.get(group);
    return table?.kind === "object" ? table.get(key) : undefined;
  };
  const inputsOf = (key: string): Value[] => {
    const state = options.get("state");
    const first = state?.kind === "function" ? [member(invoke(state, [], state.at, frame), key, frame)] : [];
    return [...first, ...writtenTo(key, frame.module, frame).flatMap((written) => written())];
  };
  const read = (unknown: Value, key: string): Value => {
    const getter = partOf("getters", key);
    return getter
      ? invoke(getter, [store], getter.at, frame)
      : (partOf("actions", key) ?? { ...(unknown as Unknown), inputs: () => inputsOf(key) });
  };
  const store = through(opaque, read, frame);
  return store;
}

function storeOf(definition: ast.CallExpression, frame: Frame): Value | undefined {
  const [first, second] = argumentsOf(definition, frame);
  const given = first?.kind === "object" ? first : second;
  const opaque: Unknown = { ...unknownAt(definition.callee, frame), names: [[`${stringIn(first) ?? ""}Store()`]] };
  const make = (): Value | undefined => {
    if (given!.kind === "object") return storeOfOptions(given!, opaque, frame);
    const store = given!.kind === "function" ? invoke(given!, [], opaque.at, frame) : undefined;
    return store?.kind === "object"
      ? through(store, (value, key) => (store.get(key) ? unref(value) : member(opaque, key, frame)), frame)
      : undefined;
  };
  return given && remember(stores, given, make);
}

const definesStore = (node: Node): node is ast.CallExpression => node.type === "CallExpression" && lastName(node.callee) === "defineStore";

/** What the hook of a Pinia store gives its users. */
export function valueOfStore(hook: Value | undefined): Value | undefined {
  const call = hook?.kind === "unknown" ? hook.call : undefined;
  return call && definesStore(call.node) ? storeOf(call.node, call.frame) : undefined;
}

/** `this` in a getter or action of a Pinia store. */
export function storeAround(node: Node, frame: Frame): Value | undefined {
  const definition = ancestorOf(node, definesStore);
  return definition && valueOfStore(evaluate(definition, frame.around(definition)));
}

const lastPart = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** Vuex's `$store` or `useStore()`. */
export function vuexStore(store: Unknown, frame: Frame): Value {
  const getters = (all: Value): Value =>
    through(all, (unknown, key) => sharedAs("getter", lastPart(key), unknown as Unknown, frame), frame);
  return through(store, (value, key) => (key === "getters" ? getters(value) : value), frame);
}

/** What `mapGetters` adds to a component's computed properties. */
export function mappedGetters(names: Value | undefined, result: Unknown, frame: Frame): Value | undefined {
  const pairs: [string | undefined, Value][] =
    names?.kind === "list"
      ? names.items.map(({ value }) => [stringIn(value), value])
      : names?.kind === "object"
        ? names.entries().map((entry) => [entry.key, entry.value()])
        : [];
  const entries = pairs.flatMap(([key, path]): Entry[] => {
    const name = stringIn(path);
    const unknown: Unknown = { kind: "unknown", key: `${result.key} ${name}`, at: path.at, names: [[key ?? ""]] };
    return key && name ? [{ key, at: path.at, value: () => sharedAs("getter", lastPart(name), unknown, frame) }] : [];
  });
  return entries.length && entries.length === pairs.length ? objectOf(entries, result.at) : undefined;
}
