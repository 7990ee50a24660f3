import { and, anyOf, type Formula, unresolved } from "../../../logic/formula.ts";
import { truthy } from "../../../eval/conditions.ts";
import { itemsOf } from "../../../eval/lists.ts";
import { callOnRegex, regexOf } from "../../../eval/strings.ts";
import { booleanOf, list, mapChoices, stringIn, type Value } from "../../../eval/value.ts";
import type { CallSite } from "../models.ts";

/** Whether a path matches one of a library's patterns, each a regular expression or text that `compile` turns into one. */
export function matchesAny(
  path: Value,
  patterns: Value | undefined,
  compile: (pattern: string) => RegExp,
  { at, frame }: CallSite,
): Formula {
  const unknown = booleanOf(unresolved("these paths are not constant", patterns?.at ?? at), at);
  const test = (pattern: Value): Value => {
    const text = stringIn(pattern);
    if (text === undefined) return (pattern.kind === "unknown" && callOnRegex(pattern, "test", [path], at, frame)) || unknown;
    let regex: RegExp;
    try {
      regex = compile(text);
    } catch {
      return unknown;
    }
    return callOnRegex({ ...regexOf(regex.source, regex.flags, pattern.at), parts: [text] }, "test", [path], at, frame) ?? unknown;
  };
  const isSingle = patterns?.kind === "literal" || (patterns?.kind === "unknown" && patterns.regex);
  const items = itemsOf(isSingle ? list([patterns], at) : (patterns ?? list([], at)), frame);
  return anyOf(items.map(({ value, when }) => and(when, truthy(mapChoices(value, test), frame))));
}
