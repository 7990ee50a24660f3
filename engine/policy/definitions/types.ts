import type { Grant } from "../../../runtime/grant.ts";
import type { Formula } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";

/** A string and where it is written. */
export interface Named {
  name: string;
  place: Place;
  /** For a token in two halves: where its resource is written. `place` is then its action's. */
  lead?: Place;
}

/** A function that decides a token in place of the grants. */
export interface TokenRule {
  allows: Formula;
  /** The key of the atom that holds when the check gives a resource. */
  input?: string;
}

export interface TokenEntry {
  token: string;
  place: Place;
  lead?: Place;
  description?: string;
  aliases: Named[];
  /** The advice, which may be empty, when the token is deprecated. */
  deprecated?: string;
  /** `data`: JSON, YAML or Markdown. `extra`: the config's `extraTokens`. `granted`: only a role names it. */
  origin: "data" | "code" | "extra" | "granted";
  /** From a list inside a row or an object, where a token may well stand several times. */
  grouped?: boolean;
  rule?: TokenRule;
}

/** A role as its source states it. */
export interface RoleEntry extends Named {
  /** The number that the app knows it by. */
  value?: number;
  /** Its source gives only its name. */
  isBare?: boolean;
  description?: string;
  extends: Named[];
  grants: Named[];
  /** The tokens of which it says no. */
  withheld?: Named[];
  /** What its library keeps for its own rulings. */
  policy?: object;
  /** Grants that count only in some contexts. */
  conditional?: Named[];
  /** False when the source gives only the name, or a part of the entry could not be read. */
  complete: boolean;
}

export interface GrantEntry {
  text: string;
  place: Place;
  lead?: Place;
  /** The role that states it. */
  role: string;
  /** Undefined when it is malformed. */
  parsed: Grant | undefined;
}

/** A fault in a source that leaves the rest of it usable. */
export interface Problem {
  message: string;
  place: Place;
  token?: string;
  /** Names that could stand at the place instead. */
  replacements?: string[];
}
