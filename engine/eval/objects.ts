import { type Formula, not, TRUE } from "../logic/formula.ts";
import { once, remember, rememberOrAssume } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type ast, nameOfKey, type Node } from "../syntax/ast.ts";
import { invoke } from "./calls.ts";
import { partOfCell, replaying } from "./cells.ts";
import { conditionOf, equals } from "./conditions.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import {
  branchesOf,
  choice,
  type Entry,
  isNothing,
  list,
  literal,
  mapChoices,
  type ObjectValue,
  type Plain,
  type Unknown,
  type Value,
} from "./value.ts";
import { lazyList, lengthOf } from "./lists.ts";

type ObjectNode = ast.ObjectExpression | ast.TSEnumDeclaration | ast.JSXElement;

/** A property, enum member or attribute; without a key, a spread. */
interface Part {
  key?: Node;
  name?: string;
  value: Node | null;
}

interface Layout {
  parts: Part[];
  /** The last part of each written name. */
  last: Map<string, number>;
  /** The spreads and computed keys, last first. */
  dynamic: number[];
}

// Shared by all evaluations, so that reading one member of a large catalog costs the same as of a small one.
const layouts = new WeakMap<Node, Layout>();

function layoutOf(node: ObjectNode): Layout {
  const written =
    node.type === "ObjectExpression" ? node.properties : node.type === "JSXElement" ? node.openingElement.attributes : node.body.members;
  const parts = written.map((part): Part => {
    if (part.type === "SpreadElement" || part.type === "JSXSpreadAttribute") return { value: part.argument };
    if (part.type === "JSXAttribute") return { key: part.name, name: nameOfKey(part.name, false), value: part.value };
    if (part.type === "TSEnumMember") return { key: part.id, name: nameOfKey(part.id, part.computed), value: part.initializer };
    return { key: part.key, name: nameOfKey(part.key, part.computed), value: part.value };
  });
  const layout: Layout = { parts, last: new Map(), dynamic: [] };
  parts.forEach(({ name }, index) => (name === undefined ? layout.dynamic.push(index) : layout.last.set(name, index)));
  layout.dynamic.reverse();
  return layout;
}

/** The children that a tag is given: neither blanks nor comments. */
export const childrenIn = ({ children }: ast.JSXElement | ast.JSXFragment): Node[] =>
  children.filter((child) =>
    child.type === "JSXText"
      ? child.value.trim()
      : child.type !== "JSXExpressionContainer" || child.expression.type !== "JSXEmptyExpression",
  );

export const valueOfGetter = (fn: Node, frame: Frame): Value =>
  rememberOrAssume(
    frame.values,
    fn.parent!,
    () => unknownAt(fn, frame),
    () => invoke(evaluate(fn, frame), [], frame.module.place(fn), frame),
  );

/** An object literal, an enum, or the props of an element. Its values are evaluated when they are read. */
export function valueOfObject(node: ObjectNode, frame: Frame): ObjectValue {
  const { parts, last, dynamic } = remember(layouts, node, () => layoutOf(node));
  const at = frame.module.place(node);
  const valueOf = ({ key, value }: Part, index: number): Value => {
    if (!value) return node.type === "JSXElement" ? literal(true, frame.module.place(key!)) : counted(index);
    const isGetter = value.parent?.type === "Property" && value.parent.kind === "get";
    return isGetter ? valueOfGetter(value, frame) : evaluate(value, frame);
  };

  // An enum's member without a value counts on from the last one with a value.
  const counted = (index: number): Value => {
    const last = parts.findLastIndex((part, before) => before < index && part.value);
    const start = last < 0 ? literal(-1, at) : evaluate(parts[last]!.value!, frame);
    const key = parts[index]!.key!;
    return start.kind === "literal" ? literal(Number(start.value) + index - last, frame.module.place(key)) : unknownAt(key, frame);
  };

  const children = (): Value | undefined => {
    if (node.type !== "JSXElement") return undefined;
    const real = childrenIn(node);
    return real.length > 1 ? lazyList(real, at, frame) : real[0] && evaluate(real[0], frame);
  };

  const get = (name: string, pending = dynamic): Value | undefined => {
    const written = last.get(name) ?? -1;
    for (const [position, index] of pending.entries()) {
      if (index < written) break;
      frame.evaluator.step();
      const part = parts[index]!;
      const earlier = once(() => get(name, pending.slice(position + 1)));
      if (part.key) {
        const key = evaluate(part.key, frame);
        const matches = key.kind === "literal" ? String(key.value) === name : equals(key, literal(name, at), frame);
        if (matches === true) return valueOf(part, index);
        if (matches) return choice(matches, valueOf(part, index), earlier() ?? literal(undefined, at));
        continue;
      }
      const spread = evaluate(part.value!, frame);
      if (spread.kind === "object" && !spread.get(name)) continue;
      return mapChoices(spread, (source) => {
        const own = source.kind === "object" ? source.get(name) : source.kind === "unknown" ? member(source, name, frame) : undefined;
        const open = source.kind === "object" ? source.rest() : source.kind === "unknown" ? source : undefined;
        const under = !own || (open && own.kind === "unknown") ? earlier() : undefined;
        return own && under ? choice(isSet(own, frame), own, under) : (own ?? under ?? literal(undefined, at));
      });
    }
    return written < 0 ? undefined : valueOf(parts[written]!, written);
  };

  const listed = once(() => {
    let rest: Unknown | undefined;
    const entries = parts.flatMap((part, index): Entry[] => {
      const head = part.name === undefined ? evaluate(part.key ?? part.value!, frame) : undefined;
      if (!head || (part.key && head.kind === "literal")) {
        const key = head?.kind === "literal" ? String(head.value) : part.name!;
        return [{ key, at: frame.module.placeOfValue(part.key!), value: () => valueOf(part, index) }];
      }
      if (!part.key && head.kind === "object") {
        rest ??= head.rest();
        frame.evaluator.step(head.entries().length);
        return head.entries();
      }
      if (head.kind !== "literal")
        rest ??= head.kind === "unknown" && !part.key ? head : unknownAt(part.key ?? part.value!, frame, () => [head]);
      return [];
    });
    return { entries, rest };
  });

  // Props that are spread from one component into the next would be looked up ever more often.
  const known = dynamic.length ? new Map<string, Value | undefined>() : undefined;
  return {
    kind: "object",
    at,
    get: (name) => (name === "children" ? children() : undefined) ?? (known ? remember(known, name, () => get(name)) : get(name)),
    entries: () => listed().entries,
    rest: () => (dynamic.length ? listed().rest : undefined),
  };
}

/** Whether a member that may come from unknown data is there. */
function isSet(value: Value, frame: Frame): Formula {
  if (value.kind !== "unknown") return not(equals(value, literal(undefined, value.at), frame));
  return conditionOf(value, "is set", frame, (held) => isSet(held, frame));
}

/** The members of `over`, and those of `under` that it lacks. */
export function merged(under: Value, over: Value, frame: Frame): ObjectValue {
  const known = new Map<string, Value | undefined>();
  const own = (source: Value, key: string): Value | undefined => (source.kind === "object" ? source.get(key) : member(source, key, frame));
  const get = (key: string): Value | undefined =>
    remember(known, key, () => {
      const top = own(over, key);
      const isSure = top && over.kind === "object" && (top.kind !== "unknown" || !over.rest()) && !branchesOf(top).some(isNothing);
      const below = isSure ? undefined : own(under, key);
      return top && below ? choice(isSet(top, frame), top, below) : (top ?? below);
    });
  const objects = [under, over].flatMap(branchesOf).filter((part) => part.kind === "object");
  const keys = (): Map<string, Place> => new Map(objects.flatMap((object) => object.entries().map(({ key, at }) => [key, at])));
  return {
    kind: "object",
    at: over.at,
    get,
    entries: () => [...keys()].map(([key, at]) => ({ key, at, value: () => get(key) ?? literal(undefined, at) })),
    rest: () =>
      [over, under]
        .flatMap(branchesOf)
        .flatMap((part) => (part.kind === "object" ? (part.rest() ?? []) : part.kind === "unknown" ? part : []))[0],
  };
}

/** One of several values, where nothing about permissions says which. */
export function oneOf(values: Value[], at: Place, frame: Frame): Value {
  if (values.length < 2) return values[0] ?? literal(undefined, at);
  const half = values.length >> 1;
  const which: Formula = { kind: "other", key: `which ${frame.evaluator.nextId()}`, at };
  return choice(which, oneOf(values.slice(0, half), at, frame), oneOf(values.slice(half), at, frame));
}

/** Whether an atom only says which of its values `oneOf` stands for. */
export const isPick = ({ key }: { key: string }): boolean => /^which \d+$/.test(key);

export function member(object: Value, key: string, frame: Frame, isCalled = false): Value {
  const { evaluator } = frame;
  return mapChoices(object, (value) => {
    evaluator.step();
    if (value.kind === "object" && value.isMap && key === "size" && !value.rest()) return literal(value.entries().length, value.at);
    if (value.kind === "object" && !value.isMap) return value.get(key) ?? inherited(value, key, frame);
    const known = memberByModel(value, key);
    if (known) return known;
    if (value.kind === "literal" && value.value == null) return literal(undefined, value.at);
    if (value.kind === "literal" && key === "length" && typeof value.value === "string") return literal(value.value.length, value.at);
    if (value.kind === "list" && (key === "length" || key === "size")) return lengthOf(value, frame);
    if (value.kind === "list" && /^\d+$/.test(key) && value.items.slice(0, Number(key) + 1).every((item) => item.when === TRUE)) {
      return value.items[Number(key)]?.value ?? literal(undefined, value.at);
    }
    if (value.kind === "list" && key === "0")
      return value.items.reduceRight<Value>((later, item) => choice(item.when, item.value, later), literal(undefined, value.at));
    const part = evaluator.derived(`.${key}`, [value], value.at);
    if (value.kind !== "unknown") return part;
    const parameter = value.parameter && { frame: value.parameter.frame, path: [...value.parameter.path, key] };
    // One prop is not affected by what flows into the others.
    return {
      ...part,
      names: value.names.map((name) => [...name, key]),
      parameter,
      memberOf: { object: value, key },
      inputs: parameter || value.read ? value.inputs : part.inputs,
      origin: value.origin && { ...value.origin, path: [...value.origin.path, key] },
      read: partOfCell(value, key, frame, isCalled),
      isItem: value.isItem,
    };
  });
}

/** A member that an object does not have itself is missing, unless every object has it. */
const inherited = (object: ObjectValue, key: string, frame: Frame): Value =>
  key in Object.prototype ? frame.evaluator.derived(`.${key}`, [object], object.at) : literal(undefined, object.at);

function memberByModel(value: Plain, key: string): Value | undefined {
  if (value.kind === "unknown") return value.members?.(key);
  if (value.kind === "function") return value.members?.get(key);
  const { node, frame } = (value.kind === "element" && value.site) || {};
  if (node?.type !== "JSXElement") return undefined;
  return key === "props" ? valueOfObject(node, frame!) : key === "type" ? evaluate(node.openingElement.name, frame!) : undefined;
}

/** A table of more names than this is data. */
const MAX_PICKED_NAMES = 8;

/** For a key such as `{ a: "x", b: "y" }[kind]`: the names that it may be. */
function namesPickedBy(key: Plain): Value[] | undefined {
  const [table] = key.kind === "unknown" && key.key.startsWith("[](") ? (key.inputs?.() ?? []) : [];
  const names = table?.kind === "object" && !table.rest() && table.entries().length <= MAX_PICKED_NAMES ? table.entries() : [];
  return names.length && names.every(({ value }) => value().kind === "literal") ? names.map(({ value }) => value()) : undefined;
}

export function computedMember(object: Value, keys: Value, at: Place, frame: Frame): Value {
  return mapChoices(keys, (key) => {
    if (key.kind === "literal") return member(object, String(key.value), frame);
    const names = namesPickedBy(key);
    return mapChoices(object, (value) => {
      if (key.kind !== "role" || value.kind !== "object" || value.rest()) {
        const source = names
          ? list(
              names.map((name) => computedMember(value, name, at, frame)),
              at,
            )
          : value;
        return replaying(key, frame.evaluator.derived("[]", [source, key], at), (held) => computedMember(value, held, at, frame));
      }
      const byRole = (otherwise: Value, entry: Entry): Value =>
        choice(equals(key, literal(entry.key, entry.at), frame), entry.value(), otherwise);
      return value.entries().reduce(byRole, literal(undefined, at));
    });
  });
}

/** What is left of an object once a pattern has taken some keys. */
export function without(object: Value, taken: string[], frame: Frame): Value {
  return mapChoices(object, (value): Value => {
    if (value.kind !== "object" && value.kind !== "unknown") return value;
    const whole = value.kind === "object" ? value : undefined;
    return {
      kind: "object",
      at: value.at,
      entries: () => whole?.entries().filter(({ key }) => !taken.includes(key)) ?? [],
      get: (key) => (taken.includes(key) ? undefined : whole ? whole.get(key) : member(value, key, frame)),
      rest: () => (value.kind === "object" ? value.rest() : value),
    };
  });
}

export const pair = (entry: Entry): Value => list([literal(entry.key, entry.at), entry.value()], entry.at);

export const memberAt = (whole: Value, path: readonly string[], frame: Frame): Value =>
  path.reduce((value, key) => member(value, key, frame), whole);
