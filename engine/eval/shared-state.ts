import { remember } from "../base/memo.ts";
import { unspread } from "../syntax/ast.ts";
import { type Cell, readOf, type Writer } from "./cells.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import { returnedBy } from "./calls.ts";
import { declaredBy } from "../syntax/scope.ts";
import type { Frame, Site } from "./frame.ts";
import { afterPassing } from "./mutation.ts";
import { member, memberAt } from "./objects.ts";
import { pathTo } from "./paths.ts";
import { booleanOf, type FunctionValue, isNothing, literal, type Unknown, type Value } from "./value.ts";
import { type Write, writesTo } from "./writes.ts";

/** `frame` is one around the write, where that is not the frame of what it changes. */
export type PlacedWrite = Write & { frame?: Frame };

const inputsOf = ({ inputs }: Write, frame: Frame): Value[] => inputs.map((input) => evaluate(unspread(input), frame));

/** The members that tell of a collection's items. Adding an item leaves the others alone, such as a history's `location`. */
const tellsOfItems = (key: string): boolean => /^(\d+|size|has)$/.test(key) || key in Array.prototype;

/** A key such as `--size-${id}` is none that starts otherwise. */
function mayBe(key: Write["keys"][number], name: string): boolean {
  if (typeof key === "string") return key === name;
  return key.type !== "TemplateLiteral" || name.startsWith(key.quasis[0]!.value.cooked ?? "");
}

/** Whether a write may change what lies at a path. */
const touches = ({ kind, keys }: Write, path: string[]): boolean =>
  keys.every((key, index) => index >= path.length || mayBe(key, path[index]!)) &&
  (kind !== "push" || tellsOfItems(path[keys.length] ?? "length"));

function writtenAt(write: Write, path: string[], frame: Frame): Value | undefined {
  const { kind, keys, node } = write;
  const computed = keys.map((key) => (typeof key === "string" ? literal(key, frame.module.place(node)) : evaluate(key, frame)));
  if (computed.some((key, index) => key.kind === "literal" && index < path.length && String(key.value) !== path[index])) return undefined;
  const [inputs, rest] = [inputsOf(write, frame), path.slice(keys.length)];
  if (keys.length <= path.length) {
    if (kind === "assign" || kind === "set") return memberAt(inputs[0]!, rest, frame);
    const whole =
      kind === "pass" ? afterPassing(write, frame) : kind === "merge" && inputs.length === 1 && rest.length ? inputs[0] : undefined;
    if (whole) return whole.kind === "object" && rest.length && !whole.get(rest[0]!) ? undefined : memberAt(whole, rest, frame);
  }
  // We cannot tell what such a change leaves, so the checks that lead to it count as going into it.
  const led = (): Value[] => (kind === "other" ? [booleanOf(pathTo(node, frame), frame.module.place(node))] : []);
  return unknownAt(node, frame, () => [...inputs, ...computed, ...led()]);
}

export const writersOf = (writes: PlacedWrite[], path: string[], frame: Frame): Writer[] =>
  writes
    .filter((write) => touches(write, path))
    .map((write) => ({ node: write.node, frame: write.frame ?? frame, value: (there) => writtenAt(write, path, there) }));

/** An unknown value, into which flows all that some writes leave, and the conditions around them. Who runs them is not asked. */
export function mixedWith(initial: Value, writes: PlacedWrite[], key: string, frame: Frame): Unknown {
  const at = (writes[0]!.frame ?? frame).module.place(writes[0]!.node);
  const written = (write: Write, there: Frame): Value[] => [booleanOf(pathTo(write.node, there), at), ...inputsOf(write, there)];
  const inputs = (): Value[] => [initial, ...writes.flatMap((write) => written(write, (write.frame ?? frame).around(write.node)))];
  return { kind: "unknown", key, at, names: [], inputs };
}

/** A value that some writes may change at any time. The members of an object that none of them touches stay as they are. */
export function cellOver(initial: Value, writes: PlacedWrite[], name: string, frame: Frame, isComputed = false): Value {
  if (!writes.length) return initial;
  const { node, frame: home = frame } = writes[0]!;
  const [key, at] = [`${frame.id} ${name}`, home.module.place(node)];
  const cause = `${name.split(" ")[0]} is changed here`;
  if (!frame.evaluator.semantics.project) return { ...mixedWith(initial, writes, key, frame), cause };
  const cell: Cell = {
    key,
    isComputed,
    initial: (path) => memberAt(initial, path, frame),
    writers: (path) => writersOf(writes, path, frame),
  };
  const whole: Unknown = { ...readOf(cell, [], at), cause };
  const holder = initial.kind === "function" ? initial.members : initial;
  if (holder?.kind !== "object" || writes.some(({ kind }) => kind === "assign"))
    return initial.kind === "function" && writes.every(({ keys }) => keys.length) ? initial : whole;
  const known = new Map<string, Value | undefined>();
  const get = (part: string): Value | undefined =>
    remember(known, part, () => {
      const own = holder.get(part);
      // A store's own `set` changes what its model tracks, and leaves its members what they are.
      const isTracked = own?.kind === "unknown" && own.isTracked;
      return own?.kind !== "function" && writes.some((write) => touches(write, [part]) && (!isTracked || write.keys.length > 0))
        ? member(whole, part, frame)
        : own;
    });
  const changed = {
    ...holder,
    get,
    entries: () => holder.entries().map((entry) => ({ ...entry, value: () => get(entry.key)! })),
    rest: () => whole,
  };
  return initial.kind === "function" ? { ...initial, members: changed } : changed;
}

export interface Tracking {
  /** The object is what calling the site's value gives. */
  isInResult?: boolean;
  /** A key that writes may leave out. */
  implied?: string;
  /** Writers that do not go through the object. */
  others?(path: string[]): Writer[];
}

/** An object that a package keeps, and that anyone who gets hold of it may change. Its writers are found by following it. */
export function trackedState(
  first: Value,
  { node, frame }: Site,
  unknown: Unknown,
  { isInResult, implied, others }: Tracking = {},
): Unknown {
  const whole = (write: Write): Write =>
    implied === undefined || write.keys[0] === implied
      ? write
      : { ...write, kind: write.kind === "assign" ? "set" : write.kind, keys: [implied, ...write.keys] };
  const writerOf = (path: string[]): Writer => ({
    node,
    frame,
    isInResult,
    value: () => undefined,
    target: (write, there) =>
      !write
        ? memberAt(unknownAt(node, there), path, there)
        : touches(whole(write), path)
          ? writtenAt(whole(write), path, there)
          : undefined,
  });
  const cell: Cell = {
    key: `${frame.id} state ${node.start}`,
    initial: (path) => memberAt(first, path, frame),
    writers: (path) => [...(others?.(path) ?? []), writerOf(path)],
  };
  return { ...readOf(cell, [], unknown.at), names: unknown.names, isTruthy: true, isTracked: true };
}

/** How a function changes the state that it gets as its first argument: in place, or where `mayReturn` also by giving a new one. */
export function writersInUpdater({ node, frame }: FunctionValue, path: string[], mayReturn: boolean): Writer[] {
  const [parameter] = node.params;
  const inPlace = parameter?.type === "Identifier" ? writersOf(writesTo(declaredBy(parameter)!, frame.module), path, frame) : [];
  const returned = (there: Frame): Value | undefined => {
    const value = returnedBy(there);
    return isNothing(value) ? undefined : memberAt(value, path, there);
  };
  return mayReturn && node.body ? [...inPlace, { node: node.body, frame, value: returned }] : inPlace;
}
