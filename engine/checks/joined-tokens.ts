import { literal, type Plain, stringIn } from "../eval/value.ts";
import type { Check } from "../policy/config/types.ts";

/** The tokens of a list that is written as one string, each at its own place. Undefined for any other value. */
export function tokensJoinedIn(value: Plain, { split }: Check): Plain[] | undefined {
  const { at } = value;
  const text = stringIn(value);
  if (!split || !text?.includes(split)) return undefined;
  let offset = 0;
  return text.split(split).flatMap((part) => {
    const [token, start] = [part.trim(), at.start + offset + part.length - part.trimStart().length];
    offset += part.length + split.length;
    return token ? literal(token, at.end - at.start === text.length ? { ...at, start, end: start + token.length } : at) : [];
  });
}
