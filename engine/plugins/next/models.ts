import type { Place } from "../../base/place.ts";
import type { Frame } from "../../eval/frame.ts";
import type { ObjectValue, Unknown, Value } from "../../eval/value.ts";
import type { Stop } from "./stops.ts";
import type { Visit } from "./visit.ts";

/** Where a call is made. */
export interface Site {
  visit: Visit;
  frame: Frame;
  at: Place;
}

/** What a call does. */
export interface Run {
  value: Value;
  /** Stops that end the caller too, unless it catches them. */
  thrown?: () => Stop[];
  /** Stops that are made on the side, such as `res.status(401)`. */
  sent?: () => Stop[];
}

export type Behaviour = (args: Value[], site: Site) => Run | Value;

export type Reply = { kind: "next" } | { kind: "redirect" | "rewrite"; target: Value } | { kind: "status"; status: Value };

/** Stands in for a library's object or function, whose own code we do not read. */
export interface Model extends ObjectValue {
  isModel: true;
  /** What calling it does, with or without `new`. */
  behaviour?: Behaviour;
  /** Set on a response. */
  reply?: Reply;
  type?: "request" | "response" | "outgoing" | "url" | "session" | "response class";
}

export const modelIn = (value: Value | undefined): Model | undefined =>
  value?.kind === "object" && value.isModel ? (value as Model) : undefined;

/** Data that says nothing of permissions. */
export const data = (name: string, at: Place): Unknown => ({ kind: "unknown", key: `request ${name}`, at, names: [] });

const DOUBTED = "visitor ";

/** Data that differs from visitor to visitor, so that whatever is worked out from it may be a guard. */
export const doubted = (name: string, cause: string, at: Place): Unknown => ({
  kind: "unknown",
  key: DOUBTED + name,
  at,
  names: [],
  cause,
});

export const doubtOf = (value: Unknown): string | undefined => (value.key.startsWith(DOUBTED) ? value.cause : undefined);

export function model(at: Place, members: Record<string, Value> = {}, other?: (key: string) => Value | undefined): Model {
  const known = new Map(Object.entries(members));
  const get = (key: string): Value => known.get(key) ?? other?.(key) ?? data(`${at.file} ${at.start} ${key}`, at);
  return { kind: "object", isModel: true, at, get, entries: () => [], rest: () => data(`${at.file} ${at.start}`, at) };
}

export const callable = (at: Place, behaviour: Behaviour, members?: Record<string, Value>): Model => ({ ...model(at, members), behaviour });

/** The same model with more members, as a wrapper hands it on. */
export function extended(base: Value | undefined, members: Record<string, Value>, at: Place): Model {
  const whole = modelIn(base) ?? model(at);
  return { ...whole, get: model(at, members, whole.get).get };
}
