import { invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { booleanOf, choice, list, literal, type Unknown, type Value } from "../../eval/value.ts";
import { allOf, and, anyOf, FALSE, hasPermissions, not, or, TRUE } from "../../logic/formula.ts";
import { type Stream, streamOf, waitFor } from "./streams.ts";

type Operation = (source: Stream, call: PackageCall) => Stream;

const calledBack = (index: number, given: Value[], { args, result, frame }: PackageCall): Value =>
  invoke(args[index] ?? literal(undefined, result.at), given, result.at, frame);

export const combined = (parts: Stream[], latest: Value): Stream => ({
  latest,
  emits: allOf(parts.map(({ emits }) => emits)),
  waits: anyOf(parts.map(({ waits }) => waits)),
});

/** A filter on data only says when the value comes, as one that waits for the user to load. */
const filtered: Operation = (source, call) => {
  if (!call.args[0]) return source;
  const passes = truthy(calledBack(0, [source.latest], call), call.frame);
  const kept = call.name === "skipWhile" ? not(passes) : passes;
  return hasPermissions(kept) ? { ...source, emits: and(source.emits, kept) } : { ...source, waits: or(source.waits, not(kept)) };
};

const OPERATIONS: [names: RegExp, operation: Operation][] = [
  [/^map$/, (source, call) => ({ ...source, latest: calledBack(0, [source.latest], call) })],
  [/^mapTo$/, (source, { args }) => ({ ...source, latest: args[0] ?? source.latest })],
  [/^(filter|first|skipWhile)$/, filtered],
  [/^(tap|take|takeUntil\w*|untilDestroyed|distinctUntil\w+|share(Replay)?|finalize|retry|timeout)$/, (source) => source],
  [/^(delay|debounce(Time)?|auditTime|throttleTime|observeOn|skip|last)$/, (source, { result }) => ({ ...source, waits: waitFor(result) })],
  [
    /^(switch|merge|concat|exhaust|flat)Map$/,
    (source, call) => {
      const inner = streamOf(calledBack(0, [source.latest], call), call.frame);
      return combined([source, inner], inner.latest);
    },
  ],
  [
    /^(withLatestFrom|combineLatestWith)$/,
    (source, { args, frame, result }) => {
      const parts = [source, ...args.map((other) => streamOf(other, frame))];
      return combined(
        parts,
        list(
          parts.map(({ latest }) => latest),
          result.at,
        ),
      );
    },
  ],
  [
    /^startWith$/,
    (source, { args }) => ({
      latest: choice(and(source.emits, not(source.waits)), source.latest, args.at(-1) ?? source.latest),
      emits: TRUE,
      waits: FALSE,
    }),
  ],
  [
    /^catchError$/,
    (source, call) => {
      // Only what has to be waited for can fail where we cannot see it.
      const fails = source.waits === FALSE ? FALSE : ({ kind: "other", key: `${call.result.key} fails`, at: call.result.at } as const);
      const rescue = streamOf(calledBack(0, [call.frame.evaluator.derived("error", [], call.result.at)], call), call.frame);
      return { ...source, latest: choice(fails, rescue.latest, source.latest) };
    },
  ],
];

export const OPERATOR_NAMES = new RegExp(OPERATIONS.map(([names]) => names.source).join("|"));

type Operator = Unknown & { operate?(source: Stream): Stream };

export const isOperator = (value: Value): boolean => "operate" in value;

export const operatorOf = (call: PackageCall): Operator => ({
  ...call.result,
  operate: (source) => OPERATIONS.find(([names]) => names.test(call.name))![1](source, call),
});

/** What an operator that we do not know emits is worked out from all that it has. */
export function piped(source: Stream, operators: Value[], frame: Frame): Stream {
  return operators.reduce((stream, operator) => {
    if ((operator as Operator).operate) return (operator as Operator).operate!(stream);
    const latest = frame.evaluator.derived("emitted", [stream.latest, booleanOf(stream.emits, operator.at), operator], operator.at);
    return { latest, emits: TRUE, waits: waitFor(latest) };
  }, source);
}
