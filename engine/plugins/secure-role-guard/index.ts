import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { FALSE, type Formula, not } from "../../logic/formula.ts";
import { truthy } from "../../eval/conditions.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import { checker, EITHER_WAY, modelled } from "../../policy/presets/models.ts";
import type { CheckQuestion } from "../../policy/presets/check-model.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** The checks for one token, for all of a list and for any of it. An empty list never passes. */
const family = ([one, all, any]: string[], shared: Partial<PresetCheck> = {}): PresetCheck[] => [
  { call: one, ...shared },
  { call: all, empty: false, ...shared },
  { call: any, list: "any", empty: false, ...shared },
];

const suffixed = (name: string): string[] => [name, `${name}All`, `${name}Any`];
const quantified = (verb: string): string[] => [`${verb}Permission`, `${verb}AllPermissions`, `${verb}AnyPermission`];

/** `permission` outranks `permissions`, and neither denies. */
function can(question: CheckQuestion): Formula {
  const any = truthy(question.value("anyOf"), question.frame);
  const ofList = question.given("permissions", (tokens) => question.tokens(tokens, { any, empty: false }), FALSE);
  return question.given("permission", (token) => question.tokens(token), ofList);
}

const library: Library = { packages: ["secure-role-guard"], roles: [{ call: "defineRoles", at: "0" }] };

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, separator: ".", parents: false, deny: "off", wildcard: "trailing", rootWildcard: true },
  checks: checksFrom(library, [
    ...family(suffixed("canUser"), { token: "1" }),
    { call: "checkPermission", token: "1", allowed: "allowed" },
    ...family(suffixed("checkNextPermission"), { token: "1", allowed: "allowed" }),
    ...family(suffixed("useCan")),
    ...family(suffixed("usePermissions().can")),
    modelled("usePermissions", (question) => checker(suffixed("can"), ["registry"], question)),
    // Express middleware guards the handlers that follow it, which are not given to it.
    ...family(quantified("require"), { effect: "none" }),
    ...family(quantified("with"), { effect: "hides", model: { server: { wraps: "3" }, parts: { 2: EITHER_WAY } } }),
    ...["permission", "permissions"].flatMap((token): PresetCheck[] => [
      { element: "Can", token, model: { passes: can } },
      { element: "Cannot", token, model: { passes: (question) => not(can(question)), parts: { fallback: () => ({ when: FALSE }) } } },
    ]),
  ]),
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const secureRoleGuard: Plugin = { name: "secure-role-guard", presets: { "secure-role-guard": preset } };
