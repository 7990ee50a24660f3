import { isNew } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { branchesOf, type Item, type List, literal, type ObjectValue, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import type { Formula } from "../../logic/formula.ts";
import { record } from "../../policy/presets/record.ts";
import { fact } from "../../policy/presets/rules.ts";

/** A builder's `can`, `cannot`, `build` or `rules`. */
type Part = (Unknown | List) & { builder: Builder; method?: string };

export const isPart = (value: Value | undefined): value is Part => !!value && "builder" in value;

/** The builders that can be reached through some values. */
export function buildersAmong(values: Value[], seen = new Set<Value>()): Builder[] {
  const found = values.flatMap(branchesOf).flatMap((value) => {
    if (isPart(value)) return value.method ? value.builder : [];
    if (!isNew(seen, value)) return [];
    const parts = value.kind === "object" && !value.declared ? value.entries().map((entry) => entry.value()) : [];
    return buildersAmong(value.kind === "list" ? value.items.map((item) => item.value) : parts, seen);
  });
  return [...new Set(found)];
}

/** `can(action, subject, fields?, conditions?)` as a raw rule. */
function rawRuleOf(method: string, [action, subject, third, fourth]: Value[], at: Place): Value {
  const isFields = (value: Plain): boolean => value.kind === "list" || (value.kind === "literal" && typeof value.value === "string");
  const kinds = third ? branchesOf(third) : [];
  const unsure = kinds.some(({ kind }) => kind === "unknown") || (kinds.some(isFields) && !kinds.every(isFields));
  const either = unsure ? fact("third argument", at) : third;
  const parts = {
    action,
    subject: subject?.kind === "literal" && !subject.value ? fact("subject", at) : subject,
    inverted: literal(method === "cannot", at),
    fields: unsure || kinds.some(isFields) ? either : undefined,
    conditions: fourth ?? (unsure || !kinds.some(isFields) ? either : undefined),
  };
  return record(Object.fromEntries(Object.entries(parts).filter(([, part]) => part)) as Record<string, Value>, at);
}

/** An `AbilityBuilder`, with the raw rules that it has been given so far. */
export class Builder {
  readonly value: ObjectValue;
  readonly added: Item[] = [];
  /** Code that keeps the builder may add any rule at any time, so these come last. */
  private readonly unseen: Item[] = [];

  /** `complete` runs the code that fills it, should its rules be read first. */
  constructor(at: Place, complete: () => void) {
    const methods = ["can", "cannot", "build"].map((method) => [method, { ...fact(method, at), isTruthy: true, method, builder: this }]);
    const items = (): Item[] => (complete(), this.rulesAt(at).items);
    const rules = Object.defineProperty({ kind: "list", at, isTracked: true, builder: this }, "items", { get: items, enumerable: true });
    this.value = record({ ...Object.fromEntries(methods), rules }, at);
  }

  add(method: string, args: Value[], at: Place, when: Formula): void {
    this.added.push({ value: rawRuleOf(method, args, at), when });
  }

  /** `isKept` unless the code that we cannot read is done with it when it returns. */
  lose(at: Place, when: Formula, isKept: boolean): void {
    (isKept ? this.unseen : this.added).push({ value: fact("rule", at), when });
  }

  rulesAt(at: Place): List {
    return { kind: "list", at, items: [...this.added, ...this.unseen] };
  }
}
