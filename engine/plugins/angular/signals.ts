import { flowOf } from "../../analysis/flow/flow.ts";
import { namesPermission } from "../../analysis/flow/packages.ts";
import type { FlowModel } from "../../analysis/plugin.ts";
import { once } from "../../base/memo.ts";
import { invoke } from "../../eval/calls.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Site } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { awaited } from "../../eval/promises.ts";
import { booleanOf, choice, isNothing, literal, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { and, type Formula, not, unresolved } from "../../logic/formula.ts";
import { onlyReads } from "../rxjs/index.ts";
import { atOnce, contentOf, type Holder, methodOf, observableOf, streamOf } from "../rxjs/streams.ts";
import { PACKAGES } from "./nodes.ts";

const CORE = /^@angular\/core(\/rxjs-interop)?$/;

/** A signal that cannot be set. */
export function getterOf(unknown: Unknown, make: () => Value): Unknown {
  let isOpen = false;
  const made = once(make);
  // Signals that read each other in a circle have no value.
  const read = (): Value => {
    if (isOpen) return { ...unknown, key: `${unknown.key} circle`, inputs: undefined };
    isOpen = true;
    try {
      return made();
    } finally {
      isOpen = false;
    }
  };
  return { ...unknown, isTruthy: true, isTracked: true, inputs: () => [read()], apply: read };
}

export function signalOf(site: Site, first: () => Value | undefined): Holder {
  const setters: Holder["setters"] = { set: (given) => given, update: (given, held, frame) => invoke(given, [held], given.at, frame) };
  const unknown = unknownAt(site.node, site.frame);
  const getter = getterOf(unknown, () => contentOf(site, first, setters));
  const members = (key: string): Value =>
    key === "asReadonly" ? methodOf(unknown, key, site.frame, () => getter) : member(unknown, key, site.frame);
  return {
    ...getter,
    members,
    setters,
    startingWith: (next) =>
      signalOf(
        site,
        once(() => next(first())),
      ),
  };
}

/** What a stream has emitted, or else a stand-in. */
function latestOf(source: Value, otherwise: Value, { frame }: PackageCall): Value {
  const { latest, emits, waits } = streamOf(source, frame);
  return isNothing(source) ? otherwise : choice(and(emits, not(waits)), latest, otherwise);
}

const called = (fn: Value | undefined, { result, frame }: PackageCall): Value => (fn ? invoke(fn, [], result.at, frame) : result);

/** Its `value` is what its loader gives, once that has come. */
function valueOfResource(call: PackageCall): Value | undefined {
  const {
    args: [options],
    frame,
    result,
    name,
  } = call;
  const load = options?.kind === "object" ? (options.get("loader") ?? options.get("stream")) : undefined;
  if (load?.kind !== "function") return undefined;
  const plain: Unknown = { ...result, inputs: undefined };
  const loaded = (): Value => {
    const [given, otherwise] = [invoke(load, [member(plain, "params", frame)], result.at, frame), member(options!, "defaultValue", frame)];
    const hasCome: Formula = { kind: "other", key: `${result.key} has come`, at: result.at };
    return choice(hasCome, name === "resource" ? awaited(given) : latestOf(given, otherwise, call), otherwise);
  };
  const value = getterOf({ ...plain, key: `${result.key} value` }, loaded);
  return { ...objectOf([], result.at), get: (key) => (key === "value" ? value : member(plain, key, frame)), rest: () => plain };
}

const ofCore = (name: RegExp, value: FlowModel["value"]): FlowModel => ({
  name,
  from: CORE,
  needsImport: true,
  value,
  forwards: onlyReads,
});

export const SIGNAL_MODELS: FlowModel[] = [
  ofCore(/^signal$/, (call) => signalOf(call, () => call.args[0])),
  ofCore(/^computed$/, (call) => getterOf(call.result, () => called(call.args[0], call))),
  ofCore(/^linkedSignal$/, (call) => {
    const {
      args: [first],
      frame,
      result,
    } = call;
    const linked = (): Value =>
      first?.kind === "object"
        ? invoke(member(first, "computation", frame), [called(member(first, "source", frame), call)], result.at, frame)
        : called(first, call);
    return signalOf(call, once(linked));
  }),
  ofCore(/^(rxR|r)esource$/, valueOfResource),
  ofCore(/^untracked$/, (call) => called(call.args[0], call)),
  ofCore(/^toObservable$/, (call) => observableOf(call.result, () => atOnce(called(call.args[0], call)))),
  ofCore(/^toSignal$/, (call) => {
    const {
      args: [source, options],
      frame,
      result,
    } = call;
    return (
      source &&
      getterOf(result, () => latestOf(source, options ? member(options, "initialValue", frame) : literal(undefined, result.at), call))
    );
  }),
];

const PIPES = new RegExp(`^${PACKAGES}pipes$`);

/** These make a text of what they are given, whatever that names. */
const FORMATS = /^(translate|transloco|i18n\w*|t|(upper|lower|title)case|json|slice|keyvalue)$/;

export const PIPE_MODELS: FlowModel[] = [
  {
    name: /^(async|ngrxPush|push)$/,
    forwards: onlyReads,
    from: PIPES,
    needsImport: true,
    value: (call) => latestOf(call.args[0]!, literal(null, call.result.at), call),
  },
  {
    name: /./,
    from: PIPES,
    needsImport: true,
    value({ name, args, frame, result }: PackageCall): Value | undefined {
      const flow = flowOf(frame);
      const isAsked = flow && !FORMATS.test(name) && args.some((arg) => namesPermission(arg, flow));
      return isAsked ? booleanOf(unresolved(`the pipe ${name} is given a token or a role's name`, result.at), result.at) : undefined;
    },
  },
];
