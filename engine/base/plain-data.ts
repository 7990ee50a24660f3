import { hash } from "node:crypto";
import { InputError, type Place } from "./place.ts";

export const digestOf = (text: string | Uint8Array): string => hash("sha1", text, "base64url");

/** Objects that outlive a value which refers to them, and are found again by their names. */
export interface Names {
  nameOf(value: object): string | undefined;
  named(name: string): object | undefined;
}

export class NotPlain extends Error {}

/** What JSON cannot say is written as `{ $: [kind, data] }`. */
type Tagged = { $: [kind: "undefined" | "number" | "set" | "map" | "object" | "error" | "named", data?: unknown] };

function toJson(value: unknown, names: Names): unknown {
  const tagged = (...$: Tagged["$"]): Tagged => ({ $ });
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (value === undefined) return tagged("undefined");
  if (typeof value === "number") return Number.isFinite(value) ? value : tagged("number", String(value));
  if (typeof value !== "object") throw new NotPlain(typeof value);
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) return Array.from(value as unknown[], (item) => toJson(item, names));
  if (prototype === Object.prototype) {
    if (Object.hasOwn(value, "$") || Object.hasOwn(value, "__proto__")) return tagged("object", toJson(Object.entries(value), names));
    const copy: Record<string, unknown> = {};
    for (const key in value) copy[key] = toJson((value as Record<string, unknown>)[key], names);
    return copy;
  }
  if (prototype === Set.prototype) return tagged("set", toJson([...(value as Set<unknown>)], names));
  if (prototype === Map.prototype) return tagged("map", toJson([...(value as Map<unknown, unknown>)], names));
  if (value instanceof InputError) return tagged("error", toJson([value.message, value.place], names));
  const name = names.nameOf(value);
  if (name === undefined) throw new NotPlain(prototype?.constructor.name);
  return tagged("named", name);
}

function fromJson(json: unknown, names: Names): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) {
    for (let at = 0; at < json.length; at++) if (typeof json[at] === "object") json[at] = fromJson(json[at], names);
    return json;
  }
  const object = json as Record<string, unknown>;
  if (!object.$) {
    for (const key in object) if (typeof object[key] === "object") object[key] = fromJson(object[key], names);
    return object;
  }
  const [kind, written] = (json as Tagged).$;
  const data = fromJson(written, names);
  switch (kind) {
    case "undefined":
      return undefined;
    case "number":
      return Number(data);
    case "set":
      return new Set(data as unknown[]);
    case "map":
      return new Map(data as [unknown, unknown][]);
    case "object":
      return Object.fromEntries(data as [string, unknown][]);
    case "error":
      return new InputError(...(data as [string, Place]));
    case "named": {
      const named = names.named(data as string);
      if (!named) throw new NotPlain(data as string);
      return named;
    }
  }
}

/** One line of text. Throws `NotPlain` for whatever would not come back as it is, such as a function. */
export const encode = (value: unknown, names: Names): string => JSON.stringify(toJson(value, names));

export const decode = (text: string, names: Names): unknown =>
  text.includes('{"$":') ? fromJson(JSON.parse(text), names) : JSON.parse(text);
