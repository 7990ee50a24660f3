import type { Value } from "../../engine/eval/value.ts";

/** A constant value as JSON would hold it. */
export function plain(value: Value): unknown {
  if (value.kind === "literal") return value.value;
  if (value.kind === "list") return value.items.map((item) => plain(item.value));
  return value.kind === "object" ? Object.fromEntries(value.entries().map((entry) => [entry.key, plain(entry.value())])) : value.kind;
}
