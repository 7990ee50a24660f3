import type { Preset, PresetCheck } from "../config/types.ts";
import type { SourceContext } from "../definitions/read-catalog.ts";
import type { RoleEntry, TokenEntry } from "../definitions/types.ts";
import type { ast } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import type { Role } from "../definitions/roles.ts";
import type { Asked, Ruling } from "./rulings.ts";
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

/** A source that `init` may try. */
export interface Candidate {
  /** What follows `#`, if anything. */
  selector: string;
  /** Set where it lies in another file than the one that shows it. */
  file?: string;
  /** It defines one role, and goes with the others of its kind. */
  isOneRole?: boolean;
  /** The highest is tried first. */
  rank?: number;
  /** It holds only what the library brings, so it does not show that the app has any use for it. */
  isDefault?: boolean;
}

export interface SourceFinder {
  /** What a file's text must match to hold any. */
  mark: RegExp;
  find(module: Module, reading: Reading): Candidate[];
}

/** For definitions that are code of a library's own shape, and no value that a call is given. */
export interface SourceReader<T> extends SourceFinder {
  /** Undefined for a source in one of the usual shapes. */
  read(module: Module, context: SourceContext, reading: Reading): T[] | undefined;
}

export interface Library {
  packages: string[];
  readers?: { catalog: SourceReader<TokenEntry>; roles: SourceReader<RoleEntry> };
  /** What it makes of a token for a user with these roles, where that is not what their grants say. */
  ruling?(roles: Role[], asked: Asked): Ruling | undefined;
  /** The keys of a role's statement, as in `{ resource: "post", actions: ["edit"] }`. */
  statement?: { resource: string; actions: string };
  /** The call that gives a role its `{ resource: [actions] }`. */
  pairsIn?: string;
  /** Most apps take it only to sign users in. */
  signsIn?: boolean;
  /** The roles that it gives every app. */
  defaultRoles?: string[];
  catalog?: Factory[];
  roles?: Factory[];
  /** Undefined for a source in one of the usual shapes. */
  readCatalog?(value: Value, context: SourceContext, site: RuleSite): TokenEntry[] | undefined;
  readRoles?(value: Value, context: SourceContext): RoleEntry[] | undefined;
  /** Finds what `readRoles` reads, where the library is not handed it. */
  rolesFinder?: SourceFinder;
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
  /** Its roles are not those of a session's user, so the usual expressions do not hold them. */
  hasOwnRoles?: boolean;
}

export interface LibraryPreset extends Preset {
  library: Library;
}

/** A hook or component has a name of its own; `can` or `guard` could be anything. */
const isDistinctive = (name: string): boolean => /^(use[A-Z]|[A-Z]|hasAccess$)/.test(name);

/** Names collide between libraries, so each check counts only when it comes from this one. */
export const checksFrom = ({ packages }: Library, checks: PresetCheck[]): PresetCheck[] =>
  checks.map((check) => ({ ...check, from: packages, origin: isDistinctive(check.call ?? check.element!) ? "presumed" : "traced" }));
