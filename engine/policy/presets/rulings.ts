import { covers, type Step } from "../../../runtime/grant.ts";
import { grantIn, pathOf } from "../definitions/grants.ts";
import type { Role } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";
import { malformation } from "../definitions/tokens.ts";
import type { TokenRule } from "../definitions/types.ts";
import { ALWAYS, Decisions, NEVER } from "../../logic/decisions.ts";
import { and, type Atom, type Formula, ifElse, not, or, replacePermissions, type TokenAtom } from "../../logic/formula.ts";
import { limitOf } from "../../base/limits.ts";
import { truthy } from "../../eval/conditions.ts";
import { isNothing, type Value } from "../../eval/value.ts";
import { AMONG_GRANTS } from "./rules.ts";
import type { CheckQuestion } from "./check-model.ts";

/** What a library makes of a token, where the grants alone do not tell. */
export interface Ruling {
  /** Undefined when it depends. */
  allowed: boolean | undefined;
  because: string;
  /** What the role has none of, where that is why. */
  missing?: "grant" | "rule";
}

/** Whether the check is told of a resource or context is undefined where no check is at hand. */
export type Asked = Pick<TokenAtom, "token" | "hasInput" | "detail"> & { context?: string };

const isGranted = (set: TokenSet, roles: Role[], token: string): boolean | undefined =>
  roles.every((role) => role.complete) ? set.pooled(roles).has(token) : undefined;

function outcomeOf({ allows, input }: TokenRule, hasInput: boolean, known: (atom: Atom) => boolean | undefined): boolean | undefined {
  try {
    const decision = new Decisions().of(allows, (atom) => (atom.key === input ? hasInput : known(atom)));
    return decision === ALWAYS || decision === NEVER ? decision === ALWAYS : undefined;
  } catch (error) {
    limitOf(error);
    return undefined;
  }
}

function byRule(rule: TokenRule, set: TokenSet, roles: Role[], hasInput: boolean): Ruling {
  const allowed = outcomeOf(rule, hasInput, (atom) => {
    if (atom.kind === "token") return isGranted(set, roles, atom.token);
    // The app may give its users roles that the config does not list.
    return atom.kind === "role" && set.roles.has(atom.role) ? roles.some(({ name }) => name === atom.role) : undefined;
  });
  return { allowed, because: allowed === undefined ? "its rule asks more than the role" : "by its rule" };
}

const stepsOf = (grant: string, set: TokenSet): Step[] | undefined => grantIn(grant, set.grammar)?.steps;

/** These libraries compare strings, so a check for `project:*` passes for whoever is granted that or more. */
function byPattern(set: TokenSet, roles: Role[], token: string): Ruling {
  const steps = set.grammar.deny === "off" && roles.every((role) => role.complete) ? stepsOf(token, set) : undefined;
  if (!steps) return { allowed: undefined, because: "it is malformed" };
  const grant = roles.flatMap((role) => role.grants).find(({ parsed }) => covers(parsed!.steps, steps));
  return grant ? { allowed: true, because: `by ${grant.text}` } : { allowed: false, because: "has no grant", missing: "grant" };
}

function byContext(set: TokenSet, roles: Role[], token: string): Ruling | undefined {
  const segments = token.split(set.grammar.separator);
  const applying = roles.flatMap((role) => role.conditional ?? []).filter(({ name }) => covers(stepsOf(pathOf(name), set) ?? [], segments));
  const isHeld = applying.length ? isGranted(set, roles, token) : undefined;
  const contrary = isHeld === undefined ? undefined : applying.find(({ name }) => name.startsWith("!") === isHeld);
  return contrary && { allowed: undefined, because: `${isHeld ? "denied" : "allowed"} only in some contexts` };
}

export function rulingOf(set: TokenSet, roles: Role[], asked: Asked): Ruling | undefined {
  const [{ library, conditionalTokens }, { token, hasInput = true, context }] = [set.config, asked];
  if (conditionalTokens.includes(token) && !isGranted(set, roles, token))
    return { allowed: undefined, because: "code may grant it beside the role" };
  if (!library || context === AMONG_GRANTS) return undefined;
  if (library.ruling) return library.ruling(roles, asked);
  const rule = set.catalog.tokens.get(token)?.rule;
  if (rule) return byRule(rule, set, roles, hasInput);
  if (library.namesAreTokens && set.roles.has(token)) {
    const allowed = roles.some(({ name }) => name === token) || !!isGranted(set, roles, token);
    return { allowed, because: allowed ? "by the role's name" : "is another role" };
  }
  if (malformation(token, set.grammar)) return byPattern(set, roles, token);
  return hasInput ? byContext(set, roles, token) : undefined;
}

/** For a check that is told of a resource or context. Checks of one token for two resources are two conditions. */
export function withInput(passes: Formula, input: Value, { set, frame }: CheckQuestion, key = frame.evaluator.keyOf(input)): Formula {
  return replacePermissions(passes, (atom) => {
    if (atom.kind !== "token") return atom;
    const rule = set.catalog.tokens.get(atom.token)?.rule;
    if (!rule && ![...set.roles.values()].some((role) => role.conditional?.length)) return atom;
    const without: Formula = { ...atom, hasInput: false };
    if (isNothing(input)) return without;
    const told: Formula = { ...atom, key: `${atom.key} of ${key}`, hasInput: true };
    if (!rule?.input) return told;
    // A rule that starts with `if (!resource) return false` takes nothing from a role: the resource is an other condition.
    const [fixed, isThere] = [outcomeOf(rule, false, () => undefined), truthy(input, frame)];
    if (fixed === undefined) return ifElse(isThere, told, without);
    return fixed ? or(not(isThere), told) : and(isThere, told);
  });
}
