import { once, remember } from "../../base/memo.ts";
import { type ast, memberName, type Node, parentOf } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { type Cell, readOf, type Writer } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member, memberAt } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { isNothing, type ObjectValue, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { intoFunction } from "../../analysis/flow/calls.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { merged, type ModelStep, type Path, type Ways } from "../../analysis/flow/path.ts";
import type { FlowModel, Plugin } from "../../analysis/plugin.ts";

const ZUSTAND = /^zustand(\/|$)/;

/** A store's hook. */
interface Store extends Unknown {
  state: ObjectValue;
  /** The run of the function that makes its first state. */
  making(): Frame | undefined;
}

/** The reads of one of that function's parameters, `set` or `get`. */
function readsOfParameter(making: Frame | undefined, index: number): Site[] {
  const parameter = making?.fn!.params[index];
  const id = parameter ?? making?.fn!.params.find(({ type }) => type === "RestElement");
  const name = id?.type === "RestElement" ? id.argument : id;
  return name?.type === "Identifier" ? making!.module.references(declaredBy(name)!).map((node) => ({ node, frame: making! })) : [];
}

function storeOf({ node, frame, args: [make], result }: PackageCall): Store {
  const plain: Unknown = { ...result, inputs: undefined, call: undefined };
  const getState: Unknown = { ...plain, key: `${result.key} get`, apply: () => state };
  const making = once(() =>
    make?.kind === "function" ? enter(make, [{ ...plain, key: `${result.key} set` }, getState, plain], frame, node) : undefined,
  );
  const first = (): Value => (making() ? returnedBy(making()!) : result);

  const afterSet =
    (path: string[]): Writer["value"] =>
    (there, [given]) => {
      const changes = given?.kind === "function" ? invoke(given, [state], given.at, there) : given;
      // With Immer, an update changes its argument and gives nothing.
      if (!changes || isNothing(changes)) return memberAt(plain, path, there);
      return changes.kind === "object" && !changes.get(path[0]!) ? undefined : memberAt(changes, path, there);
    };
  const cell: Cell = {
    key: result.key,
    initial: (path) => memberAt(first(), path, frame),
    writers: (path) => [
      ...readsOfParameter(making(), 0).map((site) => ({ ...site, setter: [], value: afterSet(path) })),
      { node, frame, setter: ["setState"], value: afterSet(path) },
    ],
  };
  const known = new Map<string, Value>();
  const partOf = (key: string): Value => {
    const own = member(first(), key, frame);
    if (own.kind === "function" || (own.kind === "unknown" && own.apply)) return own;
    if (frame.evaluator.semantics.project) return readOf(cell, [key], result.at);
    return { ...(member(plain, key, frame) as Unknown), inputs: () => (permissionsIn(own, frame).length ? [own] : []) };
  };
  const state: ObjectValue = { ...objectOf([], result.at), get: (key) => remember(known, key, () => partOf(key)), rest: () => plain };
  const apply: Unknown["apply"] = ([select], at, there) => (select ? invoke(select, [state], at, there) : state);
  return { ...plain, isTruthy: true, isTracked: true, state, making, apply, members: (key) => (key === "getState" ? getState : undefined) };
}

const storeAt = (node: Node, frame: Frame): Store | undefined => {
  const value = evaluate(node, frame);
  return "making" in value ? (value as Store) : undefined;
};

/** What the state holds comes out of the hook, through its selector, and out of `getState`. */
function heldByStore(store: Store, flow: Flow): ModelStep {
  const used = (node: Node, frame: Frame, rest: Path): Ways => {
    const use = parentOf(node);
    if (use.type !== "CallExpression") return memberName(use) === "getState" ? follow(use, frame, [{ kind: "result" }, ...rest], flow) : [];
    const [select] = argumentsOf(use as ast.CallExpression, frame);
    if (!select) return follow(use, frame, rest, flow);
    const inner = select.kind === "function" ? enter(select, [store.state], frame, use) : undefined;
    return (inner && intoFunction(inner, 0, rest, flow)) ?? flow.escape(rest, frame);
  };
  return { kind: "model", id: store.key, used };
}

const create: FlowModel = {
  name: /^(create|createStore|createWithEqualityFn)$/,
  from: ZUSTAND,
  needsImport: true,
  // `create<State>()` gives the function again.
  value: (call) => (call.args.length ? storeOf(call) : { ...call.result, origin: { specifier: "zustand", path: ["create"] } }),
  forwards({ node, frame, path: [head] }) {
    const making = storeAt(node, frame)?.making();
    return making && head?.kind === "call" ? head.enter({ args: making.args, from: frame, site: node }) : undefined;
  },
  returned({ node, frame, path, flow }) {
    const store = storeAt(node, frame);
    if (!store) return undefined;
    const throughGet = ({ node: get, frame: making }: Site): Ways =>
      flow.at(get, making, (there) => follow(get, there, [{ kind: "result" }, ...path], flow));
    return merged([
      ...readsOfParameter(store.making(), 1).flatMap(throughGet),
      ...follow(node, frame, [heldByStore(store, flow), ...path], flow),
    ]);
  },
};

export const zustand: Plugin = {
  name: "zustand",
  idioms: {
    shares: /^useStore$/,
    handsOn: /^getState$/,
    selects: /^use\w*Store$/,
  },
  models: [
    create,
    {
      name: /^(persist|devtools|immer|subscribeWithSelector|useShallow)$/,
      from: ZUSTAND,
      needsImport: true,
      value: ({ args: [inner] }) => inner,
      forwards: ({ index, node, frame, path, flow }) => (index ? undefined : follow(node, frame, path, flow)),
    },
    {
      name: /^useStore$/,
      from: ZUSTAND,
      needsImport: true,
      value: ({ args: [store, ...rest], result, frame }) =>
        store && "making" in store ? invoke(store, rest, result.at, frame) : undefined,
    },
  ],
};
