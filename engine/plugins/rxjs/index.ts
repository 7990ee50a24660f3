import { beneath, keysOf, under, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel, Plugin } from "../../analysis/plugin.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { promiseOf } from "../../eval/promises.ts";
import { choice, list, objectOf, type Value } from "../../eval/value.ts";
import { not } from "../../logic/formula.ts";
import { type ast, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { combined, isOperator, OPERATOR_NAMES, operatorOf, piped } from "./operators.ts";
import { atOnce, observableOf, type Stream, streamOf, subjectOf } from "./streams.ts";

const RXJS = /^rxjs(\/|$)|^@angular\/core\/rxjs-interop$|^@ngneat\/until-destroy$/;

export function receiverOf({ callee }: ast.CallExpression, frame: Frame): Value | undefined {
  const method = unwrap(callee);
  return method.type === "MemberExpression" ? evaluate(method.object, frame) : undefined;
}

/** `combineLatest` and `forkJoin` take a list of streams, or an object of them. */
function joined({ args, frame, result }: PackageCall): Stream | undefined {
  const [first] = args;
  const entries = first?.kind === "object" && !first.rest() ? first.entries() : undefined;
  const sources = entries?.map(({ value }) => value()) ?? (first?.kind === "list" ? first.items.map(({ value }) => value) : args);
  const parts = sources.map((source) => streamOf(source, frame));
  if (entries)
    return combined(
      parts,
      objectOf(
        entries.map((entry, index) => ({ ...entry, value: () => parts[index]!.latest })),
        result.at,
      ),
    );
  if (first?.kind === "list")
    return combined(parts, { ...first, items: first.items.map(({ when }, index) => ({ when, value: parts[index]!.latest })) });
  return args.length > 1
    ? combined(
        parts,
        list(
          parts.map(({ latest }) => latest),
          result.at,
        ),
      )
    : undefined;
}

/** What only subscribes to a subject, or reads a signal, calls none of its methods. */
export const onlyReads = ({ path }: Argument): Ways | undefined =>
  keysOf(path.filter(({ kind }) => kind !== "item")).some((key) => /^(next|set|update)$/.test(key)) ? [] : undefined;

/** A function that makes an observable. One that it has no answer for stays unknown. */
const source = (name: RegExp, make: (call: PackageCall) => Stream | undefined): FlowModel => ({
  name,
  from: RXJS,
  needsImport: true,
  forwards: onlyReads,
  value: (call) => observableOf(call.result, () => make(call) ?? streamOf(call.result, call.frame)),
});

function intoSubscriber({ node, frame, index, path }: Argument): Ways | undefined {
  const [step] = keysOf(path)[0] === "next" ? beneath(path) : path;
  const receiver = !index && step?.kind === "call" && /["'](rxjs|@angular\/)/.test(frame.module.text) ? receiverOf(node, frame) : undefined;
  if (!receiver || step?.kind !== "call") return undefined;
  const { latest, emits, waits } = streamOf(receiver, frame);
  return under(emits, under(not(waits), step.enter({ args: [latest], from: frame, onward: () => [] })));
}

/** An observable is taken for the value that it emitted last. */
export const rxjs: Plugin = {
  name: "rxjs",
  models: [
    { name: OPERATOR_NAMES, from: RXJS, needsImport: true, value: operatorOf, forwards: onlyReads },
    source(/^of$/, ({ args }) => (args.length === 1 ? atOnce(args[0]!) : undefined)),
    source(/^from$/, ({ args: [first], frame }) => (first?.kind === "unknown" ? streamOf(first, frame) : undefined)),
    source(/^defer$/, ({ args: [first], frame, result }) => first && streamOf(invoke(first, [], result.at, frame), frame)),
    source(
      /^iif$/,
      ({ args: [test, then, otherwise], frame }) => otherwise && streamOf(choice(truthy(test!, frame), then!, otherwise), frame),
    ),
    source(/^(combineLatest|forkJoin|zip)$/, joined),
    {
      name: /^(first|last)ValueFrom$/,
      forwards: onlyReads,
      from: RXJS,
      needsImport: true,
      value: ({ args: [first], frame, result }) => first && promiseOf(() => streamOf(first, frame).latest, result.at, frame),
    },
    {
      name: /^pipe$/,
      value({ node, frame, args, result }: PackageCall): Value | undefined {
        const receiver = args.some(isOperator) ? receiverOf(node, frame) : undefined;
        return receiver && observableOf(result, () => piped(streamOf(receiver, frame), args, frame));
      },
    },
    { name: /^subscribe$/, forwards: intoSubscriber },
  ],
  valueOfNew(node, frame) {
    const { name = "", specifier = "" } =
      (node.callee.type === "Identifier" && node.callee.name.endsWith("Subject") && lookup(node.callee.name, node)?.import) || {};
    if (!RXJS.test(specifier) || !/^(Behavior|Replay)?Subject$/.test(name)) return undefined;
    const hasFirst = name === "BehaviorSubject";
    return subjectOf({ node, frame }, () => (hasFirst ? argumentsOf(node, frame)[0] : undefined), !hasFirst);
  },
};
