import { callable, type CallSite, data, model, type Model } from "../../analysis/routes/models.ts";
import { call } from "../../analysis/routes/request/calls.ts";
import type { Place } from "../../base/place.ts";
import { isNullish } from "../../eval/conditions.ts";
import { knownItems } from "../../eval/lists.ts";
import { member, merged } from "../../eval/objects.ts";
import { choice, isNothing, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { decorator, identityOf, type Mark, type Metadata } from "./marks.ts";

/** The metadata that one guard has looked at, and of that what it was given. */
export interface Reads {
  seen: Set<Metadata>;
  given: Set<Metadata>;
}

interface Target extends Model {
  metadata: Metadata[];
  reads: Reads;
}

/** A handler or its controller, as a guard gets it. */
export const targetOf = (name: string, marks: Mark[], reads: Reads, at: Place): Target => ({
  ...model(at, { name: literal(name, at) }),
  metadata: marks.filter((mark) => mark.kind === "metadata"),
  reads,
});

type Combine = (values: Value[], site: CallSite) => Value;

const overriding: Combine = (values, { at, frame }) =>
  values.reduceRight(
    (later, value) => (value.kind === "choice" ? choice(isNullish(value, frame), later, value) : isNothing(value) ? later : value),
    literal(undefined, at),
  );

const merging: Combine = (values, { at, frame }) => {
  const present = values.filter((value) => !isNothing(value));
  if (present.length && present.every(({ kind }) => kind === "object")) return present.reduce((a, b) => merged(a, b, frame));
  if (present.some(({ kind }) => kind === "unknown")) return frame.evaluator.derived("merged", present, at);
  return { kind: "list", at, items: present.flatMap((value) => knownItems(value, frame) ?? list([value], at).items) };
};

function reading(combine: Combine, at: Place): Model {
  return callable(at, ([key = data("key", at), given = data("target", at)], site) => {
    const targets = given.kind === "list" ? given.items.map((item) => item.value) : [given];
    let isAnswered = false;
    const values = targets.map((target) => {
      if (!("metadata" in target)) return site.frame.evaluator.derived("metadata", [key, target], site.at);
      const { metadata, reads } = target as Target;
      const all = metadata.filter((mark) => mark.key === identityOf(key));
      for (const mark of all) reads.seen.add(mark);
      if (all.length && !isAnswered) reads.given.add(all.at(-1)!);
      isAnswered ||= all.length > 0 && combine === overriding;
      return overriding(all.map(({ value }) => value).reverse(), site);
    });
    return combine(values, site);
  });
}

export const getMetadata = (at: Place): Model => reading(overriding, at);

export const reflectorOf = (at: Place): Model =>
  model(at, {
    get: getMetadata(at),
    getAllAndOverride: getMetadata(at),
    getAllAndMerge: reading(merging, at),
    getAll: reading((values, site) => list(values, site.at), at),
  });

export function reflectorClass(at: Place): Model {
  const createDecorator = callable(at, ([options = literal(undefined, at)], made) => {
    const [named, transform] = ["key", "transform"].map((name) => member(options, name, made.frame));
    const factory = callable(made.at, ([given = literal(undefined, at)], site) => {
      const value = isNothing(transform!) ? given : call(transform!, [given], site).value;
      const marks = [factory, ...(isNothing(named!) ? [] : [named!])].map((key): Mark => ({
        kind: "metadata",
        key: identityOf(key),
        value: isNothing(value) ? objectOf([], at) : value,
      }));
      return decorator(marks, site.at);
    });
    return Object.assign(factory, { get: (key: string) => (key === "KEY" ? factory : data(key, at)) });
  });
  return Object.assign(
    callable(at, () => reflectorOf(at), { createDecorator }),
    { instance: reflectorOf(at) },
  );
}
