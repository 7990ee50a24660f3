import { type Formula, TRUE, visit } from "../../logic/formula.ts";
import { InputError, type Place } from "../../base/place.ts";
import type { Entry, List, ObjectValue, Plain, Unknown, Value } from "../../eval/value.ts";
import type { Named, Problem } from "./types.ts";

function refuse(place: Place, cause?: string): never {
  throw new InputError(`Cannot work this out without running the code${cause ? `: ${cause}` : ""}.`, place);
}

function refuseCondition(when: Formula, fallback: Place): never {
  let place: Place | undefined;
  visit(when, (part) => !(place ??= "at" in part ? part.at : undefined));
  return refuse(place ?? fallback, "it depends on a condition");
}

/** A value that is fully known at its top level. Anything else is an error, never an empty list. */
export function settled(value: Value): Exclude<Plain, Unknown> {
  if (value.kind === "unknown") refuse(value.at, value.cause);
  return value.kind === "choice" ? refuseCondition(value.when, value.at) : value;
}

export const itemsIn = ({ items, at }: List): Value[] =>
  items.map(({ value, when }) => (when === TRUE ? value : refuseCondition(when, at)));

/** An object's entries in written order. One that a spread brings in and a later one replaces is left out. */
export function entriesIn(object: ObjectValue): Entry[] {
  const rest = object.rest();
  if (rest) refuse(rest.at, rest.cause);
  const entries = object.entries().filter(({ key }) => key !== "$schema");
  const last = new Map(entries.map((entry) => [entry.key, entry]));
  const isOwn = ({ at }: Entry): boolean => at.file === object.at.file && object.at.start <= at.start && at.end <= object.at.end;
  return entries.filter((entry) => last.get(entry.key) === entry || (isOwn(entry) && isOwn(last.get(entry.key)!)));
}

/** A string, or the strings of a list. */
export function namesIn(value: Value | undefined, what: string, problems: Problem[]): Named[] {
  const known = value && settled(value);
  if (!known) return [];
  if (known.kind === "list") return itemsIn(known).flatMap((item) => namesIn(item, what, problems));
  if (known.kind === "literal" && typeof known.value === "string") return [{ name: known.value, place: known.at }];
  problems.push({ message: `${what} must be a string.`, place: known.at });
  return [];
}

/** The value of a dotted field. */
export const fieldOf = (row: Value, field: string): Value | undefined =>
  field.split(".").reduce<Value | undefined>((holder, key) => {
    const object = holder && settled(holder);
    return object?.kind === "object" ? object.get(key) : undefined;
  }, row);

/** The rows of a list, or of an object whose values are rows. */
export function rowsIn(value: Value): Value[] {
  const rows = settled(value);
  if (rows.kind === "list") return itemsIn(rows).flatMap((row) => (row.kind === "list" ? rowsIn(row) : row));
  if (rows.kind === "object")
    return entriesIn(rows).flatMap((entry) => (entry.value().kind === "list" ? rowsIn(entry.value()) : entry.value()));
  throw new InputError("Expected a list of rows.", rows.at);
}

/** `{ resource: [operations] }` as tokens, each placed at its operation. `value` is what stands beside one that is a key. */
export function pairsIn(object: ObjectValue, separator: string, problems: Problem[]): (Named & { value?: Value })[] {
  return entriesIn(object).flatMap((entry) => {
    const operations = settled(entry.value());
    const names = operations.kind === "object" ? keysIn(operations) : namesIn(operations, "An operation", problems);
    return names.map((named) => ({ ...named, name: entry.key + separator + named.name, lead: entry.at }));
  });
}

export const keysIn = (object: ObjectValue): (Named & { value: Value })[] =>
  entriesIn(object).map(({ key, at, value }) => ({ name: key, place: at, value: value() }));

/** The names in a cell such as `clerk, owner`. */
export function partsOf({ name, place }: Named): Named[] {
  const isSpelled = place.end - place.start === name.length;
  return [...name.matchAll(/[^,;|\s](?:[^,;|\n]*[^,;|\s])?/g)].map(({ 0: part, index }) => ({
    name: part,
    place: isSpelled ? { ...place, start: place.start + index, end: place.start + index + part.length } : place,
  }));
}
