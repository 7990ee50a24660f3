import { remember } from "../../base/memo.ts";
import { type ast, contains, functionAround, isCallee, isFunction, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { argumentsOf, invoke, returnedBy } from "../../eval/calls.ts";
import { type Cell, readOf, type Writer } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { type Evaluator, unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { writersInUpdater } from "../../eval/shared-state.ts";
import { branchesOf, type FunctionValue, literal, objectOf, stringIn, type Unknown, type Value } from "../../eval/value.ts";

/** A slice, or its reducer. */
export interface Slice extends Unknown {
  sliceName: string | undefined;
  state: Unknown;
}

export const sliceIn = (value: Value | undefined): Slice | undefined => (value && "sliceName" in value ? (value as Slice) : undefined);

/** The calls of a function by this name, in every file that ships. */
function callsOf(name: string, { semantics }: Evaluator): Site<ast.CallExpression>[] {
  return (semantics.project?.mentioning(name) ?? []).flatMap((frame) =>
    frame.module.calls.flatMap((node) => (lastName(node.callee) === name ? { node, frame } : [])),
  );
}

/** The calls of `dispatch`, and of what a hook gives under any other name. */
function dispatchesOf(evaluator: Evaluator): Site<ast.CallExpression>[] {
  const renamed = ["useDispatch", "useAppDispatch"]
    .flatMap((hook) => callsOf(hook, evaluator))
    .flatMap(({ node, frame }) => {
      const holder = parentOf(rewrap(node));
      const id = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" && holder.id.name !== "dispatch" && holder.id;
      const calls = id ? frame.module.references(declaredBy(id)!).filter(isCallee) : [];
      return calls.map((callee) => ({ node: parentOf(rewrap(callee)) as ast.CallExpression, frame }));
    });
  return [...callsOf("dispatch", evaluator), ...renamed];
}

/** The action creators whose results a package dispatches. One that is no function stands for those that we cannot list. */
function boundCreatorsOf(evaluator: Evaluator): Value[] {
  const givenAt =
    (index: number) =>
    ({ node, frame }: Site<ast.CallExpression>): Value[] =>
      node.arguments.length > 1 ? argumentsOf(node, frame.around(node)).slice(index, index + 1) : [];
  // A function in that place is handed `dispatch`, whose calls are found by themselves.
  const connected = callsOf("connect", evaluator)
    .flatMap(givenAt(1))
    .filter(({ kind }) => kind !== "function" && kind !== "literal");
  const tables = [...connected, ...callsOf("bindActionCreators", evaluator).flatMap(givenAt(0))];
  return [
    ...new Set(
      tables.flatMap((table) => (table.kind === "object" && !table.rest() ? table.entries().map((entry) => entry.value()) : table)),
    ),
  ];
}

/** The case reducers of a slice: those in its options, and those that `extraReducers` adds. */
function caseReducersOf(options: Value, frame: Frame): FunctionValue[] {
  const [table, extra] = ["reducers", "extraReducers"].map((key) => member(options, key, frame));
  const listed = [table!, extra!].flatMap((part) => (part.kind === "object" ? part.entries().map((entry) => entry.value()) : []));
  const within = [table!, extra!].flatMap((part) => (part.kind === "function" ? part : []));
  const added = within.flatMap(({ node, frame: home }) =>
    home.module.calls.flatMap((call) =>
      contains(node, call) && functionAround(call) === node
        ? call.arguments.filter(isFunction).map((fn) => evaluate(fn, home.around(fn)))
        : [],
    ),
  );
  return [...listed.map((each) => (each.kind === "object" ? member(each, "reducer", frame) : each)), ...added].filter(
    (each) => each.kind === "function",
  );
}

export function sliceOf({ node, frame, args: [options], result }: PackageCall): Slice | undefined {
  if (options?.kind !== "object") return undefined;
  const first = (): Value => {
    const given = member(options, "initialState", frame);
    return given.kind === "function" ? invoke(given, [], given.at, frame) : given;
  };
  const cell: Cell = {
    key: `${frame.id} slice ${node.start}`,
    initial: (path) => memberAt(first(), path, frame),
    writers: (path) => caseReducersOf(options, frame).flatMap((reducer) => writersInUpdater(reducer, path, true)),
  };
  const reducer: Slice = { ...result, inputs: undefined, sliceName: stringIn(options.get("name")), state: readOf(cell, [], result.at) };
  return { ...reducer, members: (key) => (key === "reducer" ? reducer : undefined) };
}

/** A plain reducer is given every action that the app dispatches. */
function stateOfReducer(reducer: FunctionValue): Unknown {
  const { frame, at } = reducer;
  const after = (state: Value, action: Value, path: string[], there: Frame): Value =>
    memberAt(invoke(reducer, [state, action], at, there), path, there);
  const changeBy = (action: Value | undefined, path: string[], there: Frame): Value | undefined => {
    // A state that starts as an object is there from then on, so the parameter's default does not apply again.
    const before = cell.initial([])?.kind === "object" ? { ...state, isTruthy: true } : state;
    const value = action && action.kind !== "function" ? after(before, action, path, there) : undefined;
    return value?.kind === "unknown" && value.read?.cell === cell && !value.read.replay && `${value.read.path}` === `${path}`
      ? undefined
      : value;
  };
  const dispatched =
    (path: string[]) =>
    ({ node, frame: home }: Site<ast.CallExpression>): Writer => ({
      node,
      frame: home,
      value: (there) => changeBy(argumentsOf(node, there)[0], path, there),
    });
  // An action is made to be dispatched.
  const made =
    (path: string[]) =>
    ({ node, frame: home }: FunctionValue): Writer => ({
      node: node.body!,
      frame: home,
      value: (there) => changeBy(returnedBy(there), path, there),
    });
  const anyAction = (path: string[]): Writer => ({
    node: reducer.node,
    frame,
    value: (there) => after(state, unknownAt(reducer.node, there), path, there),
  });
  const start = objectOf([{ key: "type", at, value: () => literal("@@init", at) }], at);
  const cell: Cell = {
    key: `${frame.id} reducer ${reducer.node.start}`,
    initial: (path) => after(literal(undefined, at), start, path, frame),
    writers(path) {
      const bound = boundCreatorsOf(frame.evaluator);
      const known = [
        ...dispatchesOf(frame.evaluator).map(dispatched(path)),
        ...bound.filter((each) => each.kind === "function").map(made(path)),
      ];
      return known.length && bound.every(({ kind }) => kind === "function") ? known : [...known, anyAction(path)];
    },
  };
  const state = readOf(cell, [], at);
  return state;
}

const reducerStates = new WeakMap<Node, WeakMap<Frame, Unknown>>();

/** The state that a reducer, or a table of reducers, keeps. */
function stateOf(reducer: Value, unknown: Value, frame: Frame): Value {
  if (reducer.kind === "function")
    return remember(
      remember(reducerStates, reducer.node, () => new WeakMap<Frame, Unknown>()),
      reducer.frame,
      () => stateOfReducer(reducer),
    );
  if (reducer.kind !== "object") return sliceIn(reducer)?.state ?? unknown;
  const get = (key: string): Value => stateOf(member(reducer, key, frame), member(unknown, key, frame), frame);
  return { ...objectOf([], unknown.at), get, rest: () => branchesOf(unknown).find((branch) => branch.kind === "unknown") };
}

const roots = new WeakMap<Evaluator, Value>();

/** The state of the app's store. Where we find no store, each slice is taken to stand under its own name. */
export function rootStateOf(frame: Frame, unknown: Unknown): Value {
  const { evaluator } = frame;
  if (roots.has(evaluator)) return roots.get(evaluator)!;
  const opaque: Unknown = { kind: "unknown", key: "store", at: unknown.at, names: [["state"]] };
  roots.set(evaluator, opaque);
  const firstArgument = ({ node, frame: top }: Site<ast.CallExpression>): Value[] => argumentsOf(node, top.around(node)).slice(0, 1);
  const configured = callsOf("configureStore", evaluator)
    .flatMap(firstArgument)
    .map((options) => member(options, "reducer", frame));
  const created = ["createStore", "legacy_createStore", "combineReducers"].flatMap((name) =>
    callsOf(name, evaluator).flatMap(firstArgument),
  );
  const reducer = [...configured, ...created].find((value) => value.kind === "object" || value.kind === "function" || sliceIn(value));
  const slices = (): Slice[] =>
    callsOf("createSlice", evaluator).flatMap(({ node, frame: top }) => sliceIn(evaluate(node, top.around(node))) ?? []);
  const byName: Unknown = { ...opaque, members: (key) => slices().find(({ sliceName }) => sliceName === key)?.state };
  return roots.set(evaluator, reducer ? stateOf(reducer, byName, frame) : byName).get(evaluator)!;
}
