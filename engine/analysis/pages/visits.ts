import type { Place } from "../../base/place.ts";
import { Frame } from "../../eval/frame.ts";
import { type Entry, list, literal, objectOf, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { member } from "../../eval/objects.ts";
import { fixedPartsOf, HOLE } from "../routes/patterns.ts";
import type { PageRoute } from "./tree.ts";

/** The page that is being opened. Without a `url`, it is any that the page serves. */
export interface Destination {
  page: PageRoute;
  url?: string;
  /** It may as well be any page beneath that one. */
  isOrBeneath?: boolean;
}

/** One route's code, run on the way to a page. */
export interface Visit {
  route: PageRoute;
  destination: Destination;
  /** Whether the code has looked at where the visitor is going. Until it does, what it decides holds for every page beneath it. */
  hasLooked: boolean;
}

const visits = new WeakMap<Frame, Visit>();

/** The frame from which a route's functions are called. They find the visit through their callers. */
export function frameOfVisit(visit: Visit): Frame {
  const frame = new Frame(visit.route.frame.evaluator, visit.route.frame.module);
  visits.set(frame, visit);
  return frame;
}

export function visitAround(start: Frame): Visit | undefined {
  for (let frame: Frame | undefined = start; frame; frame = frame.invoker ?? frame.outer) if (visits.has(frame)) return visits.get(frame);
  return undefined;
}

export function destinationOf(visit: Visit): Destination {
  visit.hasLooked = true;
  return visit.destination;
}

export const dataAt = (name: string, at: Place, frame: Frame): Unknown => frame.evaluator.derived(`${name} ${frame.id}`, [], at);

/** A router's own object. The members that are not listed are those of `rest`. */
export function recordOf(members: Record<string, () => Value>, rest: Unknown, frame: Frame): ObjectValue {
  const values = new Map<string, Value>();
  const entries = Object.entries(members).map(([key, make]): Entry => ({
    key,
    at: rest.at,
    value: () => values.get(key) ?? values.set(key, make()).get(key)!,
  }));
  const known = objectOf(entries, rest.at);
  return { ...known, get: (key) => known.get(key) ?? member(rest, key, frame), rest: () => rest };
}

/** The path in the address bar. Where it has parameters, only tests of its fixed start are settled. */
export function pathnameIn(visit: Visit, frame: Frame): Value {
  const { page, url, isOrBeneath } = destinationOf(visit);
  const { at } = page;
  const parts = url ? [url] : page.path === undefined ? ["/", ""] : fixedPartsOf(isOrBeneath ? `${page.path}/*` : page.path);
  return pathWith(
    parts,
    `${page.id}`,
    at,
    frame,
    !isOrBeneath && page.path !== undefined && !/[*?+(]|\.\.\.|\$(\/|$)/.test(page.path) && !page.isPrefix,
  );
}

/** A path of which only the text around some holes is known. Paths with one `name` are the same. With `isSegmented`, no hole holds a slash. */
export function pathWith(parts: string[], name: string, at: Place, frame: Frame, isSegmented = false): Value {
  if (parts.length === 1) return literal(parts[0], at);
  const unknown: Unknown = { ...frame.evaluator.derived(`path of ${name}`, [], at), parts, isTruthy: true };
  const [start] = parts as [string];
  const method = (name: string, settle: (text: string, unsure: Unknown) => Value | undefined): Unknown => ({
    ...frame.evaluator.derived(name, [unknown], at),
    apply(args) {
      const [text, unsure] = [stringIn(args[0]), frame.evaluator.derived(name, [unknown, ...args], at)];
      return (text === undefined ? undefined : settle(text, unsure)) ?? unsure;
    },
  });
  const sample = parts.join(HOLE);
  const segment = (text: string, index: number): Value =>
    text.includes(HOLE) ? { ...frame.evaluator.derived(`segment ${index}`, [unknown], at), isTruthy: true } : literal(text, at);
  // Only slashes are sure to be what an expression takes away.
  const trimmed: Unknown = {
    ...frame.evaluator.derived("replace", [unknown], at),
    apply(args) {
      const [pattern, text] = [args[0]?.kind === "unknown" ? args[0].regex : undefined, stringIn(args[1])];
      if (!isSegmented || !pattern || text !== "" || !/^(\^\\\/\+?|\\\/\+?\$|\|)+$/.test(pattern.source))
        return frame.evaluator.derived("replace", [unknown, ...args], at);
      return pathWith(sample.replace(pattern, "").split(HOLE), `${name} ${pattern}`, at, frame, true);
    },
  };
  const segments = (unsure: Unknown): Value => {
    if (isSegmented) return list(sample.split("/").map(segment), at);
    const whole = list(
      start.split("/").map((text) => literal(text, at)),
      at,
    );
    return { ...unsure, members: (key) => (Number(key) < whole.items.length - 1 ? member(whole, key, frame) : undefined) };
  };
  const methods = new Map([
    [
      "startsWith",
      method("startsWith", (text) =>
        text.length > start.length && text.startsWith(start) ? undefined : literal(start.startsWith(text), at),
      ),
    ],
    ["replace", trimmed],
    ["includes", method("includes", (text) => (parts.some((part) => part.includes(text)) ? literal(true, at) : undefined))],
    ["split", method("split", (text, unsure) => (text === "/" ? segments(unsure) : undefined))],
  ]);
  return { ...unknown, members: (key) => methods.get(key) };
}
