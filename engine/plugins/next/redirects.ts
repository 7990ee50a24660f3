import { pathToRegexp } from "path-to-regexp";
import { FALSE, TRUE } from "../../logic/formula.ts";
import { limitOf } from "../../base/limits.ts";
import type { Place } from "../../base/place.ts";
import { invoke } from "../../eval/calls.ts";
import { awaited } from "../../eval/promises.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, stringIn, type Value } from "../../eval/value.ts";
import { type Barrier, inSeries, unreadBarrier } from "../../analysis/routes/barrier.ts";
import { selected } from "./matcher.ts";
import { refusal } from "../../analysis/routes/stops.ts";
import { mayIdentify } from "../../analysis/routes/request/words.ts";
import { type Ending, wordsFor } from "../../analysis/routes/endings.ts";

/** An entry of `redirects()` in the Next.js config. It applies before the middleware. */
export interface Redirect {
  regex: RegExp;
  destination: string;
  isSure: boolean;
  at: Place;
}

const itemsIn = (list: Value): { value: Value; isSure: boolean }[] =>
  branchesOf(list).flatMap((branch) =>
    branch.kind === "list" ? branch.items.map(({ value, when }) => ({ value, isSure: branch === list && when === TRUE })) : [],
  );

/** Leaves out those that are not constant, and those that a host or a query chooses, since the route is there without them. */
export function redirectsOf(fn: Value, frame: Frame): Redirect[] {
  const textOf = (object: Value, key: string): string | undefined => stringIn(member(object, key, frame));
  const isOfVisitor = ({ value }: { value: Value }): boolean =>
    textOf(value, "type") === "cookie" || (textOf(value, "type") === "header" && mayIdentify(textOf(value, "key") ?? ""));
  return itemsIn(awaited(invoke(fn, [], fn.at, frame))).flatMap(({ value, isSure }) => {
    const source = textOf(value, "source");
    const conditions = ["has", "missing"].flatMap((key) => itemsIn(member(value, key, frame)));
    const hasOwnPrefix = ["basePath", "locale"].some((key) => value.kind === "object" && value.get(key));
    if (!source || hasOwnPrefix || (conditions.length && !conditions.some(isOfVisitor))) return [];
    try {
      const destination = textOf(value, "destination") ?? "another address";
      return [{ regex: pathToRegexp(source), destination, isSure: isSure && !conditions.length, at: value.at }];
    } catch {
      // Next.js does not start with such a source.
      return [];
    }
  });
}

export function throughRedirects(redirects: Redirect[], path: string): Barrier {
  const barriers = redirects.flatMap(({ regex, destination, isSure, at }) => {
    try {
      if (!selected(regex, [path], { basePath: "" }).length) return [];
    } catch (error) {
      return unreadBarrier(`a redirect's source is ${limitOf(error)}`, at);
    }
    const ending: Ending = { kind: "redirect", target: destination };
    return isSure
      ? { guard: FALSE, stops: [refusal(ending, at)] }
      : unreadBarrier(`the Next.js config ${wordsFor(ending)} in some cases`, at);
  });
  return inSeries(barriers);
}
