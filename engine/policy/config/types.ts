import type { Grammar } from "../../../runtime/grammar.ts";
import type { Place } from "../../base/place.ts";
import type { Named } from "../definitions/types.ts";
import type { Library } from "../presets/library.ts";
import type { CheckModel } from "../presets/check-model.ts";
import type { RuleId, Severity } from "./rule-ids.ts";
import type { WrittenCheck, WrittenConfig, WrittenSource } from "./schema.ts";

export interface SetGrammar extends Grammar {
  namespaces?: string[];
  /** A naming rule that only presets set. */
  minDepth?: number;
  /** A token may hold spaces although there are denies. Only presets set it. */
  hasSpaces?: boolean;
  maxDepth?: number;
  segmentPattern?: string;
}

/** What a preset can say of a check beyond what a config can. */
interface CheckExtras {
  /** The check passes when the token is not held. */
  negated?: boolean;
  /** The result for an empty list, where it differs from logic's. */
  empty?: boolean;
  /** Set for a library's check. With `presumed`, its name also counts where its origin cannot be traced. */
  origin?: "traced" | "presumed";
  model?: CheckModel;
  /** What its library puts before a name that lacks it. */
  prefix?: string;
}

export interface PresetCheck extends Omit<WrittenCheck, "from">, CheckExtras {
  from?: string | string[];
  /** What users call it, where that is not how it is traced. */
  label?: string;
}

export interface Preset {
  grammar: SetGrammar;
  checks: PresetCheck[];
  /** Rules that would only be noise here. The config's `rules` can turn them on again. */
  quiet: RuleId[];
  /** Without a catalog, the vocabulary is what the roles grant. */
  rolesDefineTokens?: boolean;
  library?: Library;
  /** For a library with several sets of roles: the preset of each, by what follows `#` in its sources. */
  parts?: Record<string, Preset>;
}

export interface Check
  extends
    CheckExtras,
    Pick<WrittenCheck, "resource" | "allowed" | "denied" | "fallback" | "patterns" | "read" | "except" | "split" | "mode"> {
  set: string;
  /** A flag is an object of depth 0. */
  kind: "call" | "element" | "directive" | "property" | "object";
  /** For an object: how many members make a token. */
  depth?: number;
  /** For a flag: the roles that have it. */
  roles?: string[];
  /** Its set's. */
  separator: string;
  /** The dotted name as written, and its parts. A part that ends in `()` is the result of a call. */
  name: string;
  tail: string[];
  asks: "token" | "role";
  /** Where the value stands: an argument index, `*` or an attribute, then property names. */
  path: string[];
  /** Package names and absolute file paths. */
  from?: string[];
  list: NonNullable<WrittenCheck["list"]>;
  effect: Exclude<WrittenCheck["effect"], "unknown" | undefined>;
  /** Its effect is "unknown": it has its kind's usual effect, but we cannot tell for whom. */
  isUnsure?: boolean;
  /** Set for a wrapper that was found in the code: its file. */
  home?: string;
  /** For such a wrapper: the functions around it, which tell it from a namesake in the same file. */
  within?: string;
  /** For a call that stores metadata: the key under which that holds tokens. */
  key?: string;
}

export interface Source extends Omit<WrittenSource, "from"> {
  file: string;
  /** What follows `#`, split at dots. */
  selector: string[];
  /** With a pattern: the files as the config writes them, and its folder. */
  glob?: { text: string; root: string };
  /** Where the config names it. */
  place: Place;
}

export interface SetConfig {
  name: string;
  preset: string;
  grammar: SetGrammar;
  catalog: Source[];
  roles: Source[];
  checks: Check[];
  extraTokens: { token: string; place: Place }[] | undefined;
  catchAll: Named[];
  superRoles: Named[];
  conditionalTokens: string[];
  roleExpressions: string[][];
  rolesDefineTokens: boolean;
  library?: Library;
  severities: Record<RuleId, Severity | "off">;
}

export interface Config {
  file: string;
  root: string;
  sets: SetConfig[];
  include?: string[];
  exclude?: string[];
  severities: Record<RuleId, Severity | "off">;
  /** As written: paths are relative to `root`. */
  generate: WrittenConfig["generate"];
}
