import { LimitError, LIMITS } from "../base/limits.ts";
import type { Place } from "../base/place.ts";
import type { Frame } from "./frame.ts";
import { compileRegex, withinRegexTime } from "./regex.ts";
import { list, literal, type Literal, mapChoices, type Plain, type Primitive, type Unknown, type Value } from "./value.ts";

const STRING_METHODS = new Set([
  ...["startsWith", "endsWith", "includes", "indexOf", "lastIndexOf", "toLowerCase", "toUpperCase", "trim", "toString"],
  ...["slice", "substring", "at", "charAt", "split", "replace", "replaceAll", "concat", "match", "search"],
]);
const TESTS = new Set(["startsWith", "endsWith", "includes", "indexOf", "match", "search"]);
const TAKES_REGEX = new Set(["match", "search", "split", "replace", "replaceAll"]);

/** What one run of a regular expression is charged, since it costs as much as many steps. */
const REGEX_STEPS = 200;

export const regexOf = (source: string, flags: string, at: Place): Unknown => ({
  kind: "unknown",
  key: `regex /${source}/${flags}`,
  at,
  names: [],
  isTruthy: true,
  regex: compileRegex(source, flags),
});

function valueOfResult(result: Primitive | (string | undefined)[], at: Place): Value {
  if (typeof result === "string" && result.length > LIMITS.stringLength) throw new LimitError("stringLength", "characters in one string");
  return Array.isArray(result)
    ? list(
        result.map((part) => literal(part, at)),
        at,
      )
    : literal(result, at);
}

export function callOnString(receiver: Literal, name: string, args: Value[], at: Place, frame: Frame): Value | undefined {
  if (!STRING_METHODS.has(name)) return undefined;
  const { evaluator } = frame;
  const text = receiver.value as string;
  const run = (known: Plain[]): Value => {
    const given = known.map((arg) => (arg.kind === "literal" ? arg.value : new RegExp((arg as Unknown).regex!)));
    const usesRegex = given[0] instanceof RegExp || name === "match" || name === "search";
    evaluator.step(usesRegex ? REGEX_STEPS : name === "split" ? text.length : 1);
    if (known[0] && TESTS.has(name)) evaluator.semantics.compared?.(receiver, known[0]);
    const call = (): Primitive | string[] => (text[name as "slice"] as (...all: unknown[]) => Primitive | string[])(...given);
    try {
      return valueOfResult(usesRegex ? withinRegexTime(call) : call(), at);
    } catch (error) {
      // The user's code would throw here too.
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
      return evaluator.derived(name, [receiver, ...args], at);
    }
  };
  const bind = (known: Plain[], [next, ...others]: Value[]): Value =>
    next
      ? mapChoices(next, (arg) => {
          const isKnown = arg.kind === "literal" || (arg.kind === "unknown" && !!arg.regex && !known.length && TAKES_REGEX.has(name));
          return isKnown ? bind([...known, arg], others) : evaluator.derived(name, [receiver, ...args], at);
        })
      : run(known);
  return bind([], args);
}

export function callOnRegex(receiver: Unknown, name: string, [subject]: Value[], at: Place, frame: Frame): Value | undefined {
  if (!receiver.regex || !subject || (name !== "test" && name !== "exec")) return undefined;
  return mapChoices(subject, (text) => {
    if (text.kind !== "literal") return frame.evaluator.derived(name, [receiver, text], at);
    frame.evaluator.step(REGEX_STEPS);
    frame.evaluator.semantics.compared?.(text, receiver);
    return valueOfResult(
      withinRegexTime(() => new RegExp(receiver.regex!)[name](String(text.value))),
      at,
    );
  });
}
