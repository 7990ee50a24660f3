import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import {
  allOf,
  anyOf,
  type Atom,
  type Formula,
  hasPermissions,
  labelled,
  not,
  or,
  partsOf,
  TRUE,
  unresolved,
  withParts,
} from "../../logic/formula.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, mapChoices, type Value } from "../../eval/value.ts";
import { redirectStop } from "../routes/request/responses.ts";
import { type Stop, under } from "../routes/stops.ts";

/** What some code on the way to a page decides. Its formulas still hold their other conditions. */
export interface Admission {
  passes: Formula;
  /** What happens instead, as far as we can name it. */
  stops: Stop[];
}

export const ADMITTED: Admission = { passes: TRUE, stops: [] };

/** Points an answer at some code, where checks have a say in it. Other conditions keep their own places. */
export const decidedAt = (formula: Formula, at: Place): Formula => (hasPermissions(formula) ? labelled(formula, at) : formula);

export const unless = (stops: Stop[]): Admission => ({ passes: allOf(stops.map(({ when, at }) => not(decidedAt(when, at)))), stops });

export const doubtful = (reason: string, at: Place): Admission => ({ passes: unresolved(reason, at), stops: [] });

export const inTurn = (parts: Admission[]): Admission => ({
  passes: allOf(parts.map(({ passes }) => passes)),
  stops: parts.flatMap(({ stops }) => stops),
});

/** For code that runs only sometimes. */
export const onlyIf = (when: Formula, { passes, stops }: Admission): Admission => ({
  passes: or(not(when), passes),
  stops: under(when, stops),
});

/** The URL or route's name in a target, which may be a text or an object. */
export const addressOf = (target: Value, frame: Frame): Value =>
  mapChoices(target, (one) =>
    one.kind === "object"
      ? (["to", "pathname", "path", "href", "name"].map((key) => member(one, key, frame)).find(isSomething) ?? one)
      : one,
  );

const isSomething = (value: Value): boolean => !isNothing(value);

export const redirectTo = (target: Value, at: Place, frame: Frame): Stop => redirectStop(addressOf(target, frame), at);

/** A formula with each atom replaced. With `asOne`, its ways are not judged one by one any more. */
export function withAtoms(root: Formula, replace: (atom: Atom) => Formula, asOne = false): Formula {
  const done = new Map<Formula, Formula>();
  const rebuild = (formula: Formula): Formula =>
    remember(done, formula, () => {
      if ("key" in formula) return replace(formula);
      const parts = partsOf(formula).map(rebuild);
      if (asOne && formula.kind === "or") return anyOf(parts);
      return parts.every((part, index) => part === partsOf(formula)[index]) ? formula : withParts(formula, parts);
    });
  return rebuild(root);
}
