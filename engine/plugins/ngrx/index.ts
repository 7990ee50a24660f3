import type { FlowModel, Plugin } from "../../analysis/plugin.ts";
import { once, remember } from "../../base/memo.ts";
import { invoke } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, merged } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { objectOf, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { getterOf } from "../angular/signals.ts";
import { selectorOf } from "../redux/index.ts";
import { atOnce, observableOf, type Stream } from "../rxjs/streams.ts";

const STORE = /^@ngrx\/store$/;
const SIGNALS = /^@ngrx\/signals$/;

/** A check's result that a reducer stores is found by its field's name. */
const stateAt = ({ result }: PackageCall): Unknown => ({ kind: "unknown", key: "ngrx state", at: result.at, names: [["state"]] });

const selected = (call: PackageCall): Value =>
  call.args.reduce<Value>((state, selector) => {
    const key = stringIn(selector);
    return key === undefined ? invoke(selector, [state], call.result.at, call.frame) : member(state, key, call.frame);
  }, stateAt(call));

function valueOfSelect(call: PackageCall): Value {
  if (call.name === "selectSignal") return getterOf(call.result, () => selected({ ...call, args: call.args.slice(0, 1) }));
  const stream = (): Stream => atOnce(selected(call));
  // It is an operator too, which the store is piped through.
  return { ...observableOf(call.result, stream), ...(call.node.callee.type === "Identifier" && { operate: stream }) };
}

/** What one of a signal store's features adds, given the store so far. */
type Feature = Unknown & { adds?(store: Value, frame: Frame): Value };

function stateSignals(call: PackageCall): Value {
  const {
    args: [first = call.result],
    result,
    frame,
  } = call;
  const initial = first.kind === "function" ? invoke(first, [], result.at, frame) : first;
  const state: Unknown = { kind: "unknown", key: `${result.key} state`, at: result.at, names: [["store"]] };
  const entries = (initial.kind === "object" ? initial.entries() : []).map(({ key, at, value }) => {
    const held = (): Value => ({ ...(member(state, key, frame) as Unknown), inputs: () => [value()] });
    return { key, at, value: once(() => getterOf({ ...state, key: `${state.key} ${key} signal` }, held)) };
  });
  return objectOf(entries, result.at);
}

function valueOfFeature(call: PackageCall): Feature {
  const {
    name,
    args: [first],
    result,
  } = call;
  const made = (store: Value, frame: Frame): Value => (first ? invoke(first, [store], result.at, frame) : result);
  return { ...result, adds: name === "withState" ? () => stateSignals(call) : name === "withHooks" ? () => objectOf([], result.at) : made };
}

/** A store stands for its one instance. A member that no known feature adds may come from any other. */
function valueOfSignalStore({ args, result, frame }: PackageCall): Unknown {
  const others: Unknown = { ...result, key: `${result.key} others`, inputs: () => args.filter((arg) => !("adds" in arg)) };
  const lookUp = (known: Value, key: string): Value => (known.kind === "object" && known.get(key)) || member(others, key, frame);
  const whole = once(() =>
    args.reduce<Value>(
      (known, feature) => {
        const added = (feature as Feature).adds?.({ ...others, members: (key) => lookUp(known, key) }, frame);
        return added?.kind === "object" ? merged(known, added, frame) : known;
      },
      objectOf([], result.at),
    ),
  );
  const members = new Map<string, Value>();
  return { ...result, isTruthy: true, members: (key) => remember(members, key, () => lookUp(whole(), key)) };
}

const model = (name: RegExp, from: RegExp, value: FlowModel["value"]): FlowModel => ({ name, from, needsImport: true, value });

export const ngrx: Plugin = {
  name: "ngrx",
  models: [
    model(/^createSelector$/, STORE, selectorOf),
    model(/^select(Signal)?$/, STORE, valueOfSelect),
    model(/^with(State|Computed|Methods|Props|Hooks)$/, SIGNALS, valueOfFeature),
    model(/^signalStore$/, SIGNALS, valueOfSignalStore),
  ],
  idioms: { selects: /^select(Signal)?$/, sends: /^patchState$/ },
};
