import { allOf, and, anyOf, type Formula, not, or, TRUE } from "../logic/formula.ts";
import type { Place } from "../base/place.ts";
import { isNew } from "../base/memo.ts";
import { invoke } from "./calls.ts";
import { withThis } from "./classes.ts";
import { callOnPromise, callPromiseFunction } from "./promises.ts";
import { equals, truthy } from "./conditions.ts";
import { concatenate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { knownItems, lengthOf } from "./lists.ts";
import { computedMember, member, merged, pair } from "./objects.ts";
import { callOnRegex, callOnString, regexOf } from "./strings.ts";
import {
  booleanOf,
  choice,
  type Entry,
  type Item,
  list,
  type List,
  literal,
  mapChoices,
  objectOf,
  type ObjectValue,
  type Plain,
  stringIn,
  type Value,
} from "./value.ts";

/** Methods that call their first argument with each item. */
export const ITEM_CALLBACKS = new Set(["map", "flatMap", "filter", "some", "every", "find", "findLast", "findIndex", "forEach"]);

/** Methods whose result holds the same items, whatever their order. */
export const REORDERINGS = new Set(["sort", "toSorted", "reverse", "toReversed", "values"]);

function flattened(items: Item[], at: Place, frame: Frame): Value {
  const flat: Item[] = [];
  for (const { value, when } of items) {
    if (value.kind === "unknown")
      return { ...frame.evaluator.derived("flat", [{ kind: "list", items, at }], value.at), cause: value.cause };
    const inner = (value.kind === "literal" ? undefined : knownItems(value, frame)) ?? [{ value, when: TRUE }];
    frame.evaluator.step(inner.length);
    for (const item of inner) flat.push({ value: item.value, when: and(when, item.when) });
  }
  return { kind: "list", items: flat, at };
}

/** The order decides what `find` gives, as when the longest prefix is tried first. An order that we cannot tell stays as written. */
function sorted(receiver: List, compare: Value, at: Place, frame: Frame): List {
  let isKnown = true;
  const items = receiver.items.toSorted((a, b) => {
    const order = isKnown ? invoke(compare, [a.value, b.value], at, frame) : undefined;
    isKnown = order?.kind === "literal";
    return order?.kind === "literal" ? Number(order.value) : 0;
  });
  return isKnown ? { ...receiver, items } : receiver;
}

function callOnList(receiver: List, name: string, args: Value[], at: Place, frame: Frame): Value | undefined {
  const { items } = receiver;
  const [first = literal(undefined, at)] = args;
  const isFixed = (): boolean => items.every((item) => item.when === TRUE);
  const indexOf = (index: number): Value => (fixed ? literal(index, at) : frame.evaluator.derived(`index ${index}`, [receiver], at));
  const fixed = ITEM_CALLBACKS.has(name) && isFixed();
  const apply = (item: Item, index: number): Value => invoke(first, [item.value, indexOf(index), receiver], at, frame);
  const passes = (item: Item, index: number): Formula => truthy(apply(item, index), frame);
  frame.evaluator.step(items.length);
  if (/[rR]everse/.test(name)) return { ...receiver, items: items.toReversed() };
  if (/[sS]ort/.test(name) && args[0]) return sorted(receiver, args[0], at, frame);
  if (REORDERINGS.has(name) || (name === "slice" && !args.length)) return receiver;

  switch (name) {
    case "map":
    case "flatMap": {
      const mapped = items.map((item, index) => ({ value: apply(item, index), when: item.when }));
      return name === "map" ? { kind: "list", items: mapped, at } : flattened(mapped, at, frame);
    }
    case "filter": {
      const kept = items.map((item, index) => ({ value: item.value, when: and(item.when, passes(item, index)) }));
      return { kind: "list", items: kept.filter(({ when }) => when.kind !== "constant" || when.value), at };
    }
    case "some":
      return booleanOf(anyOf(items.map((item, index) => and(item.when, passes(item, index)))), at);
    case "every":
      return booleanOf(allOf(items.map((item, index) => or(not(item.when), passes(item, index)))), at);
    case "find":
    case "findLast":
    case "findIndex": {
      const pick = (others: Value, item: Item, index: number): Value =>
        choice(and(item.when, passes(item, index)), name === "findIndex" ? literal(index, at) : item.value, others);
      if (name === "findIndex") return fixed ? items.reduceRight(pick, literal(-1, at)) : undefined;
      return items[name === "find" ? "reduceRight" : "reduce"](pick, literal(undefined, at));
    }
    case "reduce":
    case "reduceRight": {
      const step = (total: Value, item: Item, index: number): Value =>
        choice(item.when, invoke(first, [total, item.value, isFixed() ? literal(index, at) : indexOf(index), receiver], at, frame), total);
      return args[1] && (name === "reduce" ? items.reduce(step, args[1]) : items.reduceRight(step, args[1]));
    }
    case "includes":
    case "has":
      return booleanOf(anyOf(items.map((item) => and(item.when, equals(first, item.value, frame)))), at);
    case "indexOf":
      return items.reduceRight<Value>(
        (later, item, index) => {
          const position = lengthOf({ ...receiver, items: items.slice(0, index) }, frame);
          return choice(and(item.when, equals(first, item.value, frame)), position, later);
        },
        literal(-1, at),
      );
    case "at":
      return isFixed() && first.kind === "literal" ? (items.at(Number(first.value))?.value ?? literal(undefined, at)) : undefined;
    case "concat":
      return flattened(list([receiver, ...args], at).items, at, frame);
    case "flat":
      return args.length ? undefined : flattened(items, at, frame);
    case "slice":
      return isFixed() && args.every((arg) => arg.kind === "literal")
        ? { ...receiver, items: items.slice(...args.map((arg) => arg.value as number)) }
        : undefined;
    case "join": {
      if (!isFixed()) return undefined;
      const glue = args[0] ?? literal(",", at);
      return items.reduce<Value>(
        (text, item, index) => concatenate(index ? concatenate(text, glue, at, frame) : text, item.value, at, frame),
        literal("", at),
      );
    }
    default:
      return undefined;
  }
}

const holdsKey = (object: ObjectValue, key: Value, at: Place, frame: Frame): Value | undefined =>
  object.rest() ? undefined : booleanOf(anyOf(object.entries().map((entry) => equals(key, literal(entry.key, entry.at), frame, true))), at);

function callOnMap(map: ObjectValue, name: string, [key]: Value[], at: Place, frame: Frame): Value | undefined {
  const table = { ...map, isMap: false };
  if (key) return name === "get" ? computedMember(table, key, at, frame) : name === "has" ? holdsKey(table, key, at, frame) : undefined;
  return callGlobal(`Object.${name}`, [table], at, frame);
}

/** A built-in method's result, or undefined when it is not one that we know. */
export function callMethod(receiver: Plain, name: string, args: Value[], at: Place, frame: Frame): Value | undefined {
  if (receiver.kind === "literal" && stringIn(receiver) !== undefined) return callOnString(receiver, name, args, at, frame);
  if (receiver.kind === "role" && /^(toString|trim)$/.test(name)) return receiver;
  if (receiver.kind === "unknown") return callOnRegex(receiver, name, args, at, frame) ?? callOnPromise(receiver, name, args, at, frame);
  if (receiver.kind === "function" && name === "bind" && args.length < 2) return withThis(receiver, args[0]);
  if (receiver.kind === "function" && name === "call") return invoke(withThis(receiver, args[0]), args.slice(1), at, frame);
  if (receiver.kind === "object" && receiver.isMap) return callOnMap(receiver, name, args, at, frame);
  if (receiver.kind === "object" && name === "hasOwnProperty" && args[0]) return holdsKey(receiver, args[0], at, frame);
  // A value that is no promise has no `then`, so what it came from was one.
  if (receiver.kind !== "object" || !receiver.get(name)) {
    const settled = callOnPromise(receiver, name, args, at, frame);
    if (settled) return settled;
  }
  return receiver.kind === "list" ? callOnList(receiver, name, args, at, frame) : undefined;
}

/** An object's entries once later ones have replaced earlier ones. */
export const finalEntries = (entries: Entry[]): Entry[] => [...new Map(entries.map((entry) => [entry.key, entry])).values()];

const VIEWS = new Map<string, (entry: Entry) => Value>([
  ["Object.keys", (entry) => literal(entry.key, entry.at)],
  ["Object.values", (entry) => entry.value()],
  ["Object.entries", (entry) => pair(entry)],
]);

export function callGlobal(name: string, args: Value[], at: Place, frame: Frame): Value | undefined {
  const [first = literal(undefined, at)] = args;
  const unknown = (value: Value): Value => ({ ...frame.evaluator.derived(name, args, value.kind === "unknown" ? value.at : at) });
  const view = VIEWS.get(name);
  if (view) {
    return mapChoices(first, (object) => {
      if (object.kind !== "object" || object.rest()) return unknown(object.kind === "object" ? object.rest()! : object);
      frame.evaluator.step(object.entries().length);
      return list(finalEntries(object.entries()).map(view), at);
    });
  }
  switch (name) {
    case "Boolean":
      return booleanOf(truthy(first, frame), at);
    case "String":
      return first.kind === "role" ? first : concatenate(literal("", at), first, at, frame);
    case "Number":
      return mapChoices(first, (value) => (value.kind === "literal" ? literal(Number(value.value), at) : unknown(value)));
    case "structuredClone":
      return first;
    case "Array.from":
      return first.kind !== "list" ? undefined : args[1] ? callOnList(first, "map", [args[1]], at, frame) : first;
    case "Object.hasOwn":
      return first.kind === "object" && args[1] ? holdsKey(first, args[1], at, frame) : undefined;
    case "Array.isArray":
      return mapChoices(first, (value) => (value.kind === "unknown" ? unknown(value) : literal(value.kind === "list", at)));
    case "Object.assign":
      return args.slice(1).reduce((target, source) => assigned(target, source, frame), first);
    case "Object.fromEntries": {
      if (first.kind !== "list") return undefined;
      const entries = first.items.flatMap(({ value, when }): Entry[] => {
        const key = member(value, "0", frame);
        const held = (): Value => choice(when, member(value, "1", frame), literal(undefined, at));
        return key.kind === "literal" ? [{ key: String(key.value), at: key.at, value: held }] : [];
      });
      if (entries.length < first.items.length) return undefined;
      // Which keys there are is not known while some entries may be missing.
      const rest = first.items.every(({ when }) => when === TRUE) ? undefined : frame.evaluator.derived(name, args, at);
      return { ...objectOf(entries, at), rest: () => rest };
    }
    default:
      return callPromiseFunction(name, first, at, frame);
  }
}

/** The target of `Object.assign`, once it has the members of a source. */
export const assigned = (target: Value, source: Value, frame: Frame): Value =>
  mapChoices(target, (own) => {
    if (own.kind === "function") return { ...own, members: merged(own.members ?? objectOf([], own.at), source, frame) };
    if (own.kind !== "unknown" || source.kind !== "object") return merged(own, source, frame);
    return { ...own, members: (key) => source.get(key) ?? own.members?.(key), inputs: () => [own, source] };
  });

/** What `new` makes of a built-in class. */
export function constructGlobal(name: string, args: Value[], at: Place, frame: Frame): Value | undefined {
  const [first = list([], at)] = args;
  if (name === "RegExp") {
    const [source, flags] = [...args, literal("", at)].map(stringIn);
    return args.length && source !== undefined && flags !== undefined ? regexOf(source, flags, at) : undefined;
  }
  if (name === "Map") {
    const table = callGlobal("Object.fromEntries", [first], at, frame);
    return table?.kind === "object" ? { ...table, isMap: true } : undefined;
  }
  const items = name === "Set" ? knownItems(first, frame) : undefined;
  const seen = new Set<unknown>();
  const isRepeat = ({ value, when }: Item): boolean => value.kind === "literal" && when.kind === "constant" && !isNew(seen, value.value);
  return items && { kind: "list", items: items.filter((item) => !isRepeat(item)), at };
}
