import { once } from "../../base/memo.ts";
import { type ast, lastName, type NameNode, type Node } from "../../syntax/ast.ts";
import { type Binding, declaredBy, initOf } from "../../syntax/scope.ts";
import { invoke } from "../../eval/calls.ts";
import { type Cell, readOf, replaying, type Writer } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { writersInUpdater } from "../../eval/shared-state.ts";
import { type FunctionValue, list, literal, mapChoices, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, keysOf, type Path, underKeys, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel, Passage } from "../../analysis/plugin.ts";
import { subscriptions } from "./nodes.ts";

const STORES = /^svelte\/store$/;

/** A store's `subscribe`. An app's own store is any object that has one, so it is this that knows the content. */
interface Subscribe extends Unknown {
  content(): Value;
}

/** What a store holds. A package's own store, such as a translator, stands for its content. */
export function contentOf(store: Value, frame: Frame): Value {
  return mapChoices(store, (one) => {
    if (one.kind === "literal") return one;
    if (one.kind === "unknown")
      return one.read && !one.read.cell.isChannel
        ? replaying(one, { ...frame.evaluator.derived("content", [one], one.at), names: one.names }, (held) => contentOf(held, frame))
        : one;
    return mapChoices(member(one, "subscribe", frame), (subscribe) =>
      "content" in subscribe ? (subscribe as Subscribe).content() : frame.evaluator.derived("content", [one], one.at),
    );
  });
}

/** The store that a variable such as `$user` reads. */
export function storeBehind(node: Node | undefined): NameNode | undefined {
  return node && subscriptions.has(node) ? ((node as ast.MemberExpression).object as NameNode) : undefined;
}

export function valueOfSubscription(binding: Binding, frame: Frame): Value | undefined {
  const store = storeBehind(initOf(binding));
  const owner = store && frame.owning(binding);
  const content = owner && contentOf(evaluate(store, owner), owner);
  return content?.kind === "unknown" ? { ...content, names: [[store!.name], ...content.names] } : content;
}

export const subscribeTo = (content: () => Value, base: Unknown): Subscribe => ({
  ...base,
  isTruthy: true,
  origin: { specifier: "svelte/store", path: ["subscribe"] },
  content,
  inputs: () => [content()],
});

function storeOf({ result }: PackageCall, content: () => Value): Value {
  const { at } = result;
  let isReading = false;
  const read = (): Value => {
    if (isReading) return result;
    try {
      isReading = true;
      return known();
    } finally {
      isReading = false;
    }
  };
  const known = once(content);
  const part = (key: string): Unknown => ({ kind: "unknown", key: `${result.key} ${key}`, at, names: [], isTruthy: true, isTracked: true });
  const subscribe = subscribeTo(read, part("subscribe"));
  const members = Object.entries({ subscribe, set: part("set"), update: part("update") });
  return {
    ...objectOf(
      members.map(([key, value]) => ({ key, at, value: () => value })),
      at,
    ),
    isTracked: true,
  };
}

/** The content of a store that is written: through its own `set` and `update` where `isWritable`, and through those that `start` is given. */
function cellOf(
  { node, frame, result }: PackageCall,
  first: Value,
  start: Value | undefined,
  position: number,
  isWritable: boolean,
): Value {
  if (!frame.evaluator.semantics.project) return { ...result, key: `${frame.id} store ${node.start}`, call: undefined, names: [] };
  const afterSet =
    (path: string[]): Writer["value"] =>
    (there, [given]) =>
      memberAt(given ?? literal(undefined, result.at), path, there);
  const afterUpdate =
    (path: string[]): Writer["value"] =>
    (there, [change]) => {
      const changed =
        change?.kind === "function"
          ? invoke(change, [state], change.at, there)
          : there.evaluator.derived("updated", change ? [change] : [], result.at);
      // An updater may change its argument in place, and give that back.
      const inPlace = change?.kind === "function" ? writersInUpdater(change, path, false) : [];
      const written = inPlace.flatMap((writer) => writer.value(writer.frame.around(writer.node), []) ?? []);
      return written.at(-1) ?? memberAt(changed, path, there);
    };
  const throughStart = ({ node: fn, frame: home }: FunctionValue, path: string[]): Writer[] =>
    [afterSet, afterUpdate].flatMap((after, index) => {
      const parameter = fn.params[position + index];
      const reads = parameter?.type === "Identifier" ? home.module.references(declaredBy(parameter)!) : [];
      return reads.map((read) => ({ node: read, frame: running(), setter: [], value: after(path) }));
    });
  const running = once((): Frame => {
    const { node: fn, frame: home } = start as FunctionValue;
    return home.call(fn, position ? [sourcesOf(evaluate(node.arguments[0]!, frame), frame), result, result] : undefined, frame);
  });
  const cell: Cell = {
    key: `${frame.id} store ${node.start}`,
    initial: (path) => memberAt(first, path, frame),
    writers: (path) => [
      ...(start?.kind === "function" ? throughStart(start, path) : []),
      ...(isWritable
        ? [
            { node, frame, setter: ["set"], value: afterSet(path) },
            { node, frame, setter: ["update"], value: afterUpdate(path) },
          ]
        : []),
    ],
  };
  const state = readOf(cell, [], result.at);
  return state;
}

/** What `derived` hands its callback. */
const sourcesOf = (stores: Value, frame: Frame): Value =>
  stores.kind === "list"
    ? list(
        stores.items.map(({ value }) => contentOf(value, frame)),
        stores.at,
      )
    : contentOf(stores, frame);

function writable(call: PackageCall): Value {
  const [first = literal(undefined, call.result.at), start] = call.args;
  return storeOf(call, () => (call.name === "readable" && !start ? first : cellOf(call, first, start, 0, call.name === "writable")));
}

function derived(call: PackageCall): Value | undefined {
  const {
    args: [stores, compute, first],
    frame,
    result,
  } = call;
  if (!stores || !compute) return undefined;
  const setsLater = compute.kind === "function" && compute.node.params.length > 1;
  return storeOf(call, () =>
    setsLater
      ? cellOf(call, first ?? literal(undefined, result.at), compute, 1, false)
      : invoke(compute, [sourcesOf(stores, frame)], result.at, frame),
  );
}

/** What we follow lies in a store's content when it lies in its `subscribe`. */
const intoContent = ({ node, frame, path, flow }: Passage): Ways => follow(node, frame, underKeys(["subscribe"], path), flow);

const isContent = (path: Path): boolean => keysOf(path)[0] === "subscribe";

function throughDerived({ index, node, frame, path, flow }: Argument): Ways | undefined {
  const [head] = path;
  if (index === 0) return isContent(head?.kind === "item" ? beneath(path) : path) ? undefined : [];
  if (index > 1 || head?.kind !== "call") return undefined;
  const args = [sourcesOf(evaluate(node.arguments[0]!, frame), frame)];
  return (head.fn?.params.length ?? 0) > 1
    ? undefined
    : head.enter({ args, from: frame, onward: (inner) => intoContent({ node, frame, path: inner, flow }) });
}

function throughSubscribe({ node, frame, path: [head] }: Argument): Ways | undefined {
  const subscribe = evaluate(node.callee, frame);
  return head?.kind === "call" && "content" in subscribe
    ? head.enter({ args: [(subscribe as Subscribe).content()], from: frame })
    : undefined;
}

export const STORE_MODELS: FlowModel[] = [
  { name: /^subscribe$/, from: STORES, needsImport: true, forwards: throughSubscribe },
  {
    name: /^(writable|readable)$/,
    from: STORES,
    needsImport: true,
    value: writable,
    forwards: (given) => (given.index ? undefined : intoContent(given)),
  },
  { name: /^derived$/, from: STORES, needsImport: true, value: derived, forwards: throughDerived },
  {
    name: /^get$/,
    from: STORES,
    needsImport: true,
    value: ({ args: [store], frame }) => store && contentOf(store, frame),
    forwards: ({ node, frame, path, flow }) => (isContent(path) ? follow(node, frame, beneath(path), flow) : []),
  },
  {
    name: /^fromStore$/,
    from: STORES,
    needsImport: true,
    value: ({ args: [store], frame, result: { at } }) =>
      store && objectOf([{ key: "current", at, value: () => contentOf(store, frame) }], at),
  },
];

/** What a callback of `store.subscribe` is given. */
export function subscribedBy({ fn, outer }: Frame): (() => Value[]) | undefined {
  const call = fn!.parent;
  if (call?.type !== "CallExpression" || lastName(call.callee) !== "subscribe") return undefined;
  const subscribe = evaluate(call.callee, outer!);
  return "content" in subscribe ? () => [(subscribe as Subscribe).content()] : undefined;
}
