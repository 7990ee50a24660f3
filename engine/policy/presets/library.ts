import type { Preset, PresetCheck } from "../config/types.ts";
import type { SourceContext } from "../definitions/read-catalog.ts";
import type { RoleEntry, TokenEntry } from "../definitions/types.ts";
import type { ast } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";

/** A call or element through which an app hands its definitions to the library. */
export interface Factory {
  call?: string;
  element?: string;
  /** An argument path or an attribute. */
  at?: string;
  read?(node: ast.CallExpression, frame: Frame): Value | undefined;
}

/** What it takes to read a catalog's rule functions. A data file has no frame. */
export interface RuleSite {
  set: string;
  frame: Frame | undefined;
}

export interface Library {
  packages: string[];
  catalog?: Factory[];
  roles?: Factory[];
  /** Undefined for a source in one of the usual shapes. */
  readCatalog?(value: Value, context: SourceContext, site: RuleSite): TokenEntry[] | undefined;
  readRoles?(value: Value, context: SourceContext): RoleEntry[] | undefined;
  /** Its catalog holds functions that decide their tokens. */
  hasRules?: boolean;
  /** Grants beneath which any token is good. */
  open?: string[];
  /** A check may also name any grant or role. */
  namesAreTokens?: boolean;
  /** It has no tokens at all. */
  isTokenless?: boolean;
  /** Its checks go by a role's name, so names without grants are worth having. */
  goesByNames?: boolean;
  /** It matches whole tokens, so each app picks its own separator. */
  separatesFreely?: boolean;
  /** Expressions that hold the current user's role, beside the usual ones. */
  roleExpressions?: string[];
}

export interface LibraryPreset extends Preset {
  library: Library;
}

/** A hook or component has a name of its own; `can` or `guard` could be anything. */
const isDistinctive = (name: string): boolean => /^(use[A-Z]|[A-Z]|hasAccess$)/.test(name);

/** Names collide between libraries, so each check counts only when it comes from this one. */
export const checksFrom = ({ packages }: Library, checks: PresetCheck[]): PresetCheck[] =>
  checks.map((check) => ({ ...check, from: packages, origin: isDistinctive(check.call ?? check.element!) ? "presumed" : "traced" }));
