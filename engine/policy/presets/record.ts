import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { objectOf, type ObjectValue, type Value } from "../../eval/value.ts";

/** A library's object. `other` gives the members that are not listed. */
export function record(members: Record<string, Value>, at: Place, other?: (key: string) => Value): ObjectValue {
  const object = objectOf(
    Object.entries(members).map(([key, value]) => ({ key, at, value: () => value })),
    at,
  );
  const others = new Map<string, Value>();
  return other ? { ...object, get: (key) => object.get(key) ?? remember(others, key, () => other(key)) } : object;
}
