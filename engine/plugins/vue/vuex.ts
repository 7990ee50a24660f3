import { once, remember } from "../../base/memo.ts";
import { comparePlaces, holds, type Place } from "../../base/place.ts";
import { truthy } from "../../eval/conditions.ts";
import { TRUE } from "../../logic/formula.ts";
import { lastName, parentOf } from "../../syntax/ast.ts";
import { valueOfNamespace } from "../../eval/bindings.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { type Evaluator, unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, memberAt, oneOf } from "../../eval/objects.ts";
import { writersInUpdater } from "../../eval/shared-state.ts";
import { type Entry, literal, objectOf, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { callStepOf, keysOf, merged, type Ways } from "../../analysis/flow/path.ts";
import type { FlowModel, Passage } from "../../analysis/plugin.ts";
import { keyOf } from "./options.ts";
import { through } from "./reactivity.ts";
import { sharedAs } from "./shared.ts";

/** A store's options, or those of one of its modules. */
interface StoreModule {
  options: ObjectValue;
  first(): Value;
  state: Unknown;
}

function moduleOf(options: ObjectValue, frame: Frame): StoreModule {
  const first = once((): Value => {
    const given = member(options, "state", frame);
    return given.kind === "function" ? invoke(given, [], given.at, frame) : given;
  });
  const mutations = (): Value[] => {
    const table = options.get("mutations");
    return table?.kind === "object" ? table.entries().map((entry) => entry.value()) : [];
  };
  const cell: Cell = {
    key: `${frame.id} store ${options.at.start}`,
    initial: (path) => memberAt(first(), path, frame),
    writers: (path) => mutations().flatMap((mutation) => (mutation.kind === "function" ? writersInUpdater(mutation, path, false) : [])),
  };
  return { options, first, state: readOf(cell, [], options.at) };
}

const modules = new WeakMap<Evaluator, StoreModule[]>();

const GROUPS = ["mutations", "namespaced"];

const isModule = (options: ObjectValue): boolean => !!(options.get("mutations") ?? options.get("getters"));

function modulesOf({ evaluator }: Frame): StoreModule[] {
  const inFile = (top: Frame): StoreModule[] => {
    const written = top.module.properties.filter((part) => GROUPS.includes(keyOf(part) ?? "")).map(parentOf);
    const objects = [...new Set(written)].map((object) => evaluate(object, top.around(object)));
    const all = top.module.exports.named.has("mutations") && !objects.length ? [valueOfNamespace(top.module, evaluator)] : objects;
    return all.flatMap((options) => (options.kind === "object" && isModule(options) ? moduleOf(options, top) : []));
  };
  const files = (): Set<Frame> => new Set(GROUPS.flatMap((group) => evaluator.semantics.project?.mentioning(group, "state") ?? []));
  return remember(modules, evaluator, () => [...files()].flatMap(inFile));
}

/** The names under which a module stands in some `modules`. */
function namesOf({ options }: StoreModule, { evaluator }: Frame): string[] {
  const inFile = (top: Frame): Entry[] =>
    top.module.properties.flatMap((part) => {
      const table = keyOf(part) === "modules" ? evaluate(part.value, top.around(part)) : undefined;
      return table?.kind === "object" ? table.entries() : [];
    });
  const entries = remember(registered, evaluator, () => (evaluator.semantics.project?.mentioning("modules", "vuex") ?? []).flatMap(inFile));
  return entries.flatMap(({ key, value }) => (comparePlaces(value().at, options.at) ? [] : key));
}

const registered = new WeakMap<Evaluator, Entry[]>();

/** A field belongs to the module whose first state has it. Among several, that with the name it stands under, or else any. */
function fieldOf(key: string, above: string | undefined, frame: Frame): Value | undefined {
  const has = ({ first }: StoreModule): boolean => {
    const state = first();
    return state.kind === "object" && !!state.get(key);
  };
  const holders = modulesOf(frame).filter(has);
  const isNamed = ({ options }: StoreModule): boolean =>
    new RegExp(`/${above?.replace(/\W/g, "") ?? "(store|index)"}(/index)?\\.\\w+$`, "i").test(options.at.file);
  const listed = holders.length > 1 ? holders.filter((holder) => namesOf(holder, frame).includes(above ?? "")) : [];
  const fields = ([listed, holders.filter(isNamed)].find((some) => some.length) ?? holders).map(({ state }) => member(state, key, frame));
  return fields.length ? oneOf(fields, fields[0]!.at, frame) : undefined;
}

function stateUnder(above: string | undefined, unknown: Unknown, frame: Frame): Unknown {
  const beneath = (key: string): Value | undefined =>
    above === undefined ? stateUnder(key, member(unknown, key, frame) as Unknown, frame) : undefined;
  return { ...unknown, members: (key) => fieldOf(key, above, frame) ?? beneath(key) };
}

const lastPart = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

function getterNamed(path: string, unknown: Unknown, frame: Frame): Value {
  const all = modulesOf(frame).flatMap((module) => {
    const getter = memberAt(module.options, ["getters", lastPart(path)], frame);
    return getter.kind === "function" ? { ...module, getter } : [];
  });
  const found = all.length > 1 ? all.filter((module) => namesOf(module, frame).includes(path.split("/").at(-2) ?? "")) : all;
  if (found.length !== 1) return sharedAs("getter", lastPart(path), unknown, frame);
  const root = stateUnder(undefined, { ...unknown, key: "store state" }, frame);
  const others: Unknown = {
    ...unknown,
    key: "store getters",
    members: (key) => (key === lastPart(path) ? undefined : getterNamed(key, { ...unknown, key: `getter ${key}` }, frame)),
  };
  // A getter of the store's own sees the state of its modules too.
  const own: Unknown = {
    ...root,
    members: (key) =>
      memberAt(found[0]!.state.read!.cell.initial([])!, [key], frame).kind === "literal" && !fieldOf(key, undefined, frame)
        ? root.members!(key)
        : member(found[0]!.state, key, frame),
  };
  return invoke(found[0]!.getter, [own, others, root, others], unknown.at, frame);
}

/** Vuex's `$store` or `useStore()`. */
export function vuexStore(store: Unknown, frame: Frame): Value {
  const getters = (all: Value): Value => through(all, (unknown, key) => getterNamed(key, unknown as Unknown, frame), frame);
  const partOf = (value: Value, key: string): Value =>
    key === "getters" ? getters(value) : key === "state" ? stateUnder(undefined, value as Unknown, frame) : value;
  return through({ ...store, inputs: undefined }, partOf, frame);
}

/** What `mapGetters` or `mapState` adds to a component's computed properties. */
function mapped(names: Value | undefined, result: Unknown, valueOf: (source: Value, unknown: Unknown) => Value): Value | undefined {
  const pairs: [string | undefined, Value][] =
    names?.kind === "list"
      ? names.items.map(({ value }) => [stringIn(value), value])
      : names?.kind === "object"
        ? names.entries().map((entry) => [entry.key, entry.value()])
        : [];
  const entries = pairs.flatMap(([key, source]): Entry[] => {
    const unknown: Unknown = { kind: "unknown", key: `${result.key} ${key}`, at: source.at, names: [[key ?? ""]] };
    return key && (source.kind === "function" || stringIn(source))
      ? [{ key: lastPart(key), at: source.at, value: () => valueOf(source, unknown) }]
      : [];
  });
  return entries.length && entries.length === pairs.length ? objectOf(entries, result.at) : undefined;
}

/** A mutation runs where its name is committed, and an action where it is dispatched. */
function toSenders({ frame, path, flow }: Passage): Ways | undefined {
  const [[group, name], step] = [keysOf(path).slice(-2), callStepOf(path)];
  const { project } = flow.evaluator.semantics;
  if (!step || !project || name === undefined || (group !== "mutations" && group !== "actions")) return undefined;
  const [sender, mapper] = group === "mutations" ? ["commit", "mapMutations"] : ["dispatch", "mapActions"];
  const own = keysOf(path).at(-4) === "modules" ? keysOf(path).at(-3) : undefined;
  const isForAnother = (type: string, call: Place): boolean => {
    const around = modulesOf(frame).find(({ options: { at } }) => at.file === call.file && holds(at, call.start));
    const isWithin = around && truthy(member(around.options, "namespaced", frame), frame) === TRUE;
    const meant = type.includes("/") ? type.split("/").slice(-2, -1) : isWithin ? namesOf(around, frame) : [];
    return own !== undefined && meant.length > 0 && !meant.includes(own);
  };
  const inFile = (top: Frame): Ways =>
    top.module.calls.flatMap((call) => {
      const [type] = lastName(call.callee) === sender ? argumentsOf(call, top.around(call)) : [];
      if (!type || (stringIn(type) !== undefined && lastPart(stringIn(type)!) !== name)) return [];
      if (stringIn(type) !== undefined && isForAnother(stringIn(type)!, top.module.place(call))) return [];
      const payload = (there: Frame): Value => argumentsOf(call, there)[1] ?? literal(undefined, type.at);
      return flow.at(call, top, (there) => step.enter({ args: [unknownAt(call, there), payload(there)], from: there, onward: () => [] }));
    });
  return merged([
    ...project.mentioning(sender!).flatMap(inFile),
    ...(project.mentioning(mapper!, name).length ? flow.escape(path, frame) : []),
  ]);
}

const VUEX = /^vuex$/;

export const VUEX_MODELS: FlowModel[] = [
  { name: /^useStore$/, from: VUEX, needsImport: true, value: ({ result, frame }) => vuexStore(result, frame) },
  {
    name: /^(createStore|Store)$/,
    from: VUEX,
    needsImport: true,
    value: ({ result, frame }) => vuexStore(result, frame),
    forwards: toSenders,
  },
  {
    name: /^mapGetters$/,
    from: VUEX,
    value: ({ args, result, frame }) =>
      mapped(args.at(-1), result, (path, unknown) => getterNamed([...args.slice(0, -1), path].map(stringIn).join("/"), unknown, frame)),
  },
  {
    name: /^map(Writable)?State$/,
    from: /^(vuex|pinia)$/,
    value: ({ args, result, frame }) =>
      mapped(args.at(-1), result, (source, unknown) => {
        // Pinia has one too, which takes a store's hook.
        const [scope] = args.length > 1 ? args : [];
        const state =
          scope && stringIn(scope) === undefined
            ? invoke(scope, [], scope.at, frame)
            : stateUnder(scope && lastPart(stringIn(scope)!), unknown, frame);
        return source.kind === "function" ? invoke(source, [state], source.at, frame) : member(state, stringIn(source)!, frame);
      }),
  },
];
