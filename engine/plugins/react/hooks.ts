import { once } from "../../base/memo.ts";
import { type ast, functionAround, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { memberAt } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { trackedState } from "../../eval/shared-state.ts";
import { booleanOf, list, literal, mapChoices, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import { throughHandle } from "../../analysis/flow/refs.ts";
import type { FlowModel } from "../../analysis/plugin.ts";
import { REACT } from "./packages.ts";

const EFFECT = /^use(Layout|Insertion)?Effect$/;

function isInEffect(node: Node): boolean {
  const fn = functionAround(node);
  const call = fn && parentOf(rewrap(fn));
  return !!call && ((call.type === "CallExpression" && /^use\w*Effect$/.test(lastName(call.callee) ?? "")) || isInEffect(fn));
}

/** What a state's setter is given in its own file. An effect's conditions count too; an event handler's do not guard the page. */
function valuesSet(node: ast.CallExpression, frame: Frame): () => Value[] {
  const declarator = parentOf(rewrap(node));
  const id = declarator.type === "VariableDeclarator" && declarator.id.type === "ArrayPattern" ? declarator.id.elements[1] : undefined;
  const setter = id?.type === "Identifier" ? declaredBy(id) : undefined;
  const givenAt = (reference: Node): Value[] => {
    const call = parentOf(reference);
    if (call.type !== "CallExpression") return [];
    const there = frame.around(call);
    // `check("ui:x").then(setAllowed)` hands the setter its value.
    if (call.callee !== reference)
      return lastName(call.callee) === "then" ? [evaluate((call.callee as ast.StaticMemberExpression).object, there)] : [];
    return [...argumentsOf(call, there), ...(isInEffect(call) ? [booleanOf(pathTo(call, there), frame.module.place(call))] : [])];
  };
  const lengthOf = ({ parent }: Node): number => parent!.end - parent!.start;
  let values: Value[] | undefined;
  return () => {
    // A new state is often worked out from the old one, which then holds what was found so far: the plainest calls come first.
    if (values) return values;
    values = [];
    for (const reference of (setter ? frame.module.references(setter) : []).toSorted((a, b) => lengthOf(a) - lengthOf(b)))
      values.push(...givenAt(reference));
    return values;
  };
}

/** A value, or what it gives when it is a function. */
export const calledWith = (value: Value, args: Value[], frame: Frame): Value =>
  mapChoices(value, (branch) => (branch.kind === "function" ? invoke(branch, args, branch.at, frame) : branch));

/** A state and its setter. `next` gives the state after a call of the setter. */
function stateOf(
  { node, frame, args, result }: PackageCall,
  first: () => Value,
  next: (state: Value, given: Value, frame: Frame) => Value,
): Value {
  const setter: Unknown = { ...result, key: `${result.key} setter`, inputs: undefined, call: undefined, isTruthy: true };
  if (!frame.evaluator.semantics.project) {
    const set = valuesSet(node, frame);
    return list([{ ...result, inputs: () => [...args, ...set()] }, setter], result.at);
  }
  const cell: Cell = {
    key: result.key,
    initial: (path) => memberAt(first(), path, frame),
    writers: (path) => [
      {
        node,
        frame,
        setter: ["1"],
        value: (there, [given]) => memberAt(next(state, given ?? literal(undefined, result.at), there), path, there),
      },
    ],
  };
  const state = readOf(cell, [], result.at);
  return list([state, setter], result.at);
}

/** The second item of `useActionState(action)` runs the action. */
export function actionOfState({ root, keys }: UnreadCall): Effect[] | undefined {
  const hook = keys.length ? undefined : makerOf(root);
  return hook && /^use(Action|Form)State$/.test(hook.name) ? hook.args.slice(0, 1).map((runs) => ({ runs })) : undefined;
}

const nothingAt = ({ result }: PackageCall): Value => literal(undefined, result.at);

export const HOOK_MODELS: FlowModel[] = [
  {
    name: /^useMemo$/,
    from: REACT,
    value: ({ args: [make], result, frame, node }) => make && invoke(make, [], result.at, frame, node),
    forwards: ({ index, node, frame, path: [head] }) =>
      index ? [] : head?.kind === "call" ? head.enter({ args: [], from: frame, site: node }) : undefined,
  },
  {
    name: EFFECT,
    from: REACT,
    forwards: ({ index, frame, path: [head] }) => (index ? [] : head?.kind === "call" ? head.enter({ args: [], from: frame }) : undefined),
  },
  {
    name: /^useImperativeHandle$/,
    from: REACT,
    forwards: ({ index, node, frame, path: [head] }) =>
      index !== 1 ? [] : head?.kind === "call" ? head.enter({ args: [], from: frame, site: node }) : undefined,
    returned: ({ frame, path, flow }) => throughHandle(frame, path, flow),
  },
  { name: /^useCallback$/, from: REACT, forwards: ({ index }) => (index ? [] : undefined) },
  { name: /^useDeferredValue$/, from: REACT, value: ({ args: [value] }) => value },
  { name: /^useSyncExternalStore$/, from: REACT, value: ({ args: [, read], result, frame }) => read && invoke(read, [], result.at, frame) },
  {
    name: /^useState$/,
    from: REACT,
    value: (call) =>
      stateOf(
        call,
        once(() => calledWith(call.args[0] ?? nothingAt(call), [], call.frame)),
        (state, given, frame) => calledWith(given, [state], frame),
      ),
  },
  {
    name: /^useReducer$/,
    from: REACT,
    value(call: PackageCall): Value | undefined {
      const [reducer, given = nothingAt(call), prepare] = call.args;
      const first = once(() => (prepare ? invoke(prepare, [given], given.at, call.frame) : given));
      return reducer && stateOf(call, first, (state, action, frame) => invoke(reducer, [state, action], action.at, frame));
    },
  },
  {
    // The action decides the state, but not whether it is pending.
    name: /^use(Action|Form)State$/,
    from: REACT,
    needsImport: true,
    value: ({ result }) =>
      list(
        [result, { ...result, key: `${result.key} action` }, { kind: "unknown", key: `${result.key} pending`, at: result.at, names: [] }],
        result.at,
      ),
  },
  {
    name: /^useRef$/,
    from: REACT,
    value({ args: [first], result, frame, node }: PackageCall): Value | undefined {
      if (!frame.evaluator.semantics.project || !first) return undefined;
      const holder = objectOf([{ key: "current", at: result.at, value: () => first }], result.at);
      return trackedState(holder, { node, frame }, result);
    },
  },
];
