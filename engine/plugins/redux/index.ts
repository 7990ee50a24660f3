import { parentOf, unwrap } from "../../syntax/ast.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { withAdded } from "../../eval/components.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { merged } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { isNothing, literal, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { intoFunction } from "../../analysis/flow/calls.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { type CallStep, callStepOf, keysOf, type Path, underKeys, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, Passage, Plugin } from "../../analysis/plugin.ts";
import { rootStateOf, sliceIn, sliceOf } from "./state.ts";

const REDUX = /^(redux|react-redux|@reduxjs\/toolkit(\/.*)?|reselect|redux-persist)$/;

/** A case reducer runs when its action is made, since an action is made to be dispatched. */
function toActionCreator({ node, frame, path, flow }: Passage): Ways | undefined {
  const [[group, name, ...rest], step, slice] = [keysOf(path), callStepOf(path), sliceIn(evaluate(node, frame))];
  if (group !== "reducers" || name === undefined || rest.length || !step || !slice) return undefined;
  const enter: CallStep["enter"] = ({ args, given, from }) => {
    const payload = args ? (args[0] ?? literal(undefined, slice.at)) : unknownAt(node, from, given);
    return step.enter({
      args: [slice.state, objectOf([{ key: "payload", at: slice.at, value: () => payload }], slice.at)],
      from,
      onward: () => [],
    });
  };
  return follow(node, frame, underKeys(["actions", name], [{ kind: "call", id: `${step.id} action`, enter }]), flow);
}

/** `connect(mapState)` gives a function that wraps a component. */
function connector({ args: [mapState, mapDispatch], result, frame }: PackageCall): Value {
  const props = (own: Value, there: Frame): Value => {
    const mapped =
      mapState && !isNothing(mapState) ? merged(own, invoke(mapState, [rootStateOf(frame, result), own], result.at, there), there) : own;
    return withAdded(mapped, { ...result, key: `${result.key} dispatchers`, inputs: () => (mapDispatch ? [mapDispatch] : []) }, there);
  };
  const inputs = (): Value[] =>
    mapState ? [invoke(mapState, [rootStateOf(frame, result), unknownAt(result.call!.node, frame)], result.at, frame)] : [];
  return {
    ...result,
    inputs,
    apply: ([inner], at, there) => ({
      ...there.evaluator.derived("connected", inner ? [inner] : [], at),
      wrapping: inner && { inner, props },
    }),
  };
}

/** What `mapDispatchToProps` holds or gives becomes the props of the component that is connected. */
function toConnected({ node, frame, index, path, flow }: Argument): Ways | undefined {
  const wrapping = parentOf(node);
  const inner = index === 1 && wrapping.type === "CallExpression" && wrapping.callee === node ? argumentsOf(wrapping, frame)[0] : undefined;
  if (inner?.kind !== "function") return undefined;
  const intoProps = (held: Path): Ways => {
    const ways = flow.at(inner.node.body!, inner.frame, (called) => intoFunction(called, 0, held, flow) ?? []);
    return ways.length ? ways : flow.escape(held, frame);
  };
  const [head] = path;
  return head?.kind === "call" ? head.enter({ from: frame, onward: intoProps }) : intoProps(path);
}

export function selectorOf({ args, result }: PackageCall): Unknown | undefined {
  const [combine, ...inputs] = args
    .filter(({ kind }) => kind !== "object")
    .flatMap((arg) => (arg.kind === "list" ? arg.items.map((item) => item.value) : arg))
    .reverse();
  const apply: Unknown["apply"] = (given, at, frame) =>
    invoke(
      combine!,
      inputs.toReversed().map((input) => invoke(input, given, at, frame)),
      at,
      frame,
    );
  return combine && { ...result, apply, isTruthy: true };
}

export const redux: Plugin = {
  name: "redux",
  idioms: {
    shares: /^useSelector$/,
    sends: /^dispatch/,
    handsOn: /^getState$/,
    selects: /^use\w*Selector$/,
  },
  models: [
    { name: /^createSlice$/, from: REDUX, value: sliceOf, forwards: toActionCreator },
    { name: /^combineReducers$/, from: REDUX, value: ({ args: [table] }) => table },
    { name: /^persistReducer$/, from: REDUX, value: ({ args: [, reducer] }) => reducer },
    { name: /^createSelector$/, from: REDUX, value: selectorOf },
    { name: /^connect$/, from: REDUX, needsImport: true, value: connector, forwards: toConnected },
    {
      name: /^(configureStore|createStore|legacy_createStore)$/,
      from: REDUX,
      needsImport: true,
      value({ result, frame }: PackageCall): Value | undefined {
        const plain: Unknown = { ...result, inputs: undefined };
        return { ...plain, members: (key) => (key === "getState" ? { ...plain, apply: () => rootStateOf(frame, result) } : undefined) };
      },
    },
    {
      name: /^use(App)?Selector$/,
      from: REDUX,
      value: ({ args: [select], result, frame, node }) => select && invoke(select, [rootStateOf(frame, result)], result.at, frame, node),
    },
    {
      name: /^withTypes$/,
      from: REDUX,
      value({ node, frame }: PackageCall): Value | undefined {
        const callee = unwrap(node.callee);
        return callee.type === "MemberExpression" ? evaluate(callee.object, frame) : undefined;
      },
    },
  ],
};
