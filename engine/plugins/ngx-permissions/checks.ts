import { booleanOf, foldChoices, literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { promiseOf } from "../../eval/promises.ts";
import { allOf, and, anyOf, FALSE, type Formula, ifElse, not, or, TRUE } from "../../logic/formula.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { givesGrants } from "../../policy/presets/models.ts";

export const PACKAGE = "ngx-permissions";

/** Which of the library's two stores a name is looked up in. */
type Among = "both" | "permissions" | "roles";

/** A name is a permission or a role, and a role is held by anyone who has all of its permissions. */
function holds(name: Plain, among: Among, question: CheckQuestion): Formula {
  const role = among === "permissions" ? undefined : question.set.roles.get(stringIn(name) ?? "");
  if (!role) return among === "roles" && name.kind === "literal" ? FALSE : question.tokens(name);
  const grants = role.grants.map(({ text }) => question.tokens(literal(text, name.at)));
  // An app may also load a role's name as if it were a permission.
  const ofRole = grants.length && question.isMentioned("NgxRolesService") ? or(question.roles(name), allOf(grants)) : question.roles(name);
  return question.set.catalog.tokens.has(role.name) ? or(question.tokens(name), ofRole) : ofRole;
}

/** When the viewer has any of some names. `empty` counts where there are none. */
export function holdsAny(names: Value, empty: Formula, question: CheckQuestion, among: Among = "both"): Formula {
  const ofPlain = (value: Plain): Formula => {
    if (value.kind === "literal" && !value.value) return empty;
    if (value.kind !== "list") return holds(value, among, question);
    const held = value.items.map(({ value: item, when }) => and(when, holdsAny(item, FALSE, question, among)));
    return ifElse(anyOf(value.items.map(({ when }) => when)), anyOf(held), empty);
  };
  return foldChoices(names, ofPlain, ifElse);
}

/** A strategy may keep a refused element in sight. */
const unlessKept = (passes: Formula, question: CheckQuestion): Formula =>
  question.isMentioned("setDefaultOnUnauthorizedStrategy") ? or(passes, question.doubt("a default strategy may keep it in sight")) : passes;

const asPromise = (among: Among): CheckModel => ({
  passes: (question) => holdsAny(question.value("0"), TRUE, question, among),
  result: (passes, { at, frame }) => promiseOf(() => booleanOf(passes, at), at, frame),
});

const ofService = (call: string, model: CheckModel): PresetCheck => ({ call, list: "any", from: PACKAGE, origin: "traced", model });

export const CHECKS: PresetCheck[] = [
  {
    directive: "ngxPermissionsOnly",
    list: "any",
    model: { passes: (question) => unlessKept(holdsAny(question.input, TRUE, question), question) },
  },
  {
    directive: "ngxPermissionsExcept",
    list: "any",
    model: { passes: (question) => unlessKept(not(holdsAny(question.input, FALSE, question)), question) },
  },
  { property: "permissions.only", effect: "none" },
  { property: "permissions.except", effect: "none" },
  ofService("hasPermission", asPromise("permissions")),
  ofService("hasOnlyRoles", asPromise("roles")),
  ofService("getPermission", { passes: (question) => holdsAny(question.value("0"), FALSE, question, "permissions") }),
  ...["getPermissions", "getRoles"].map((call): PresetCheck => ({ ...givesGrants(call), from: PACKAGE, origin: "traced" })),
];
