import { remember } from "../../base/memo.ts";
import { type ast, lastName } from "../../syntax/ast.ts";
import { invoke } from "../../eval/calls.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { mapChoices, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { valueOfPropsCall } from "./props.ts";
import { sharedAs } from "./shared.ts";
import { mappedGetters, valueOfStore, vuexStore } from "./stores.ts";

/** The mark survives the copies that writes make of an object. */
type Ref = ObjectValue & { isRef?: true };

/** `opaque` stands for its other members: other libraries have a `computed` too. */
function refTo(value: () => Value, opaque: Unknown, frame: Frame): Ref {
  const entries = [{ key: "value", at: opaque.at, value }];
  const get = (key: string): Value => (key === "value" ? value() : member(opaque, key, frame));
  return { kind: "object", isRef: true, at: opaque.at, entries: () => entries, get, rest: () => opaque };
}

export const unref = (value: Value): Value =>
  mapChoices(value, (branch) => (branch.kind === "object" && (branch as Ref).isRef ? branch.get("value")! : branch));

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

/** What we know of a call of Vue's reactivity functions and macros. `result` is the call as an unknown value. */
export function valueOfVueCall(name: string, node: ast.CallExpression, args: Value[], result: Unknown, frame: Frame): Value | undefined {
  const [first, second] = args;
  const fresh = (): Unknown => unknownAt(node, frame);
  const called = (getter: Value): Value => invoke(getter, [], result.at, frame);
  if (name === "defineProps" || name === "withDefaults") return valueOfPropsCall(node, frame);
  if (/^use[A-Z]/.test(name)) {
    const hook = result.inputs?.()[0];
    return hook?.kind === "unknown" && hook.key === "vuex useStore" ? vuexStore(result, frame) : valueOfStore(hook);
  }
  if (name === "ref" || name === "shallowRef") {
    const changing = fresh();
    const state = first ? stateOf(first, changing, frame) : changing;
    return state === changing ? changing : refTo(() => state, changing, frame);
  }
  if (!first) return undefined;
  switch (name) {
    case "computed": {
      const getter = getterOf(first, frame);
      const value = getter.kind === "function" ? called(getter) : undefined;
      return value && refTo(() => value, fresh(), frame);
    }
    case "reactive":
    case "shallowReactive":
      return stateOf(first, fresh(), frame);
    case "inject": {
      // A key is a string, or a symbol that goes by the name of its constant.
      const key = stringIn(first) ?? lastName(node.arguments[0]!);
      return key === undefined ? undefined : sharedAs("provided", key, result, frame);
    }
    case "mapGetters":
      return mappedGetters(args.at(-1), result, frame);
    case "unref":
      return unref(first);
    case "toValue":
      return first.kind === "function" ? called(first) : unref(first);
    case "toRef":
      if (second && stringIn(second) === undefined) return undefined;
      return refTo(
        () => (second ? member(first, stringIn(second)!, frame) : first.kind === "function" ? called(first) : unref(first)),
        fresh(),
        frame,
      );
    case "toRefs":
    case "storeToRefs":
      return through(first, (value) => refTo(() => value, fresh(), frame), frame);
    default:
      return undefined;
  }
}
