import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { and, type Formula, not, or, TRUE } from "../../logic/formula.ts";
import { truthy } from "../../eval/conditions.ts";
import { booleanOf, choice, literal, type Value } from "../../eval/value.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { ABOUT_FIRST, checker, EITHER_WAY, modelled } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import { allowedBy, decisive, viewerUser } from "../../policy/presets/rules.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { server } from "./server.ts";

const sessionOf = (question: CheckQuestion): Value =>
  record({ user: viewerUser(question.set.name, question.at) }, question.at, (key) => question.other(`session.${key}`));

/** The server also turns away a user who is not active, if the app says what that is. */
function isActive(question: CheckQuestion): Formula {
  const isAsked = ["activeStatus", "isUserActive"].some((word) => question.isMentioned(word));
  return isAsked ? truthy(question.other("active"), question.frame) : TRUE;
}

function sessionOrError(passes: Formula, question: CheckQuestion): Value {
  const [succeeds, nothing] = [and(isActive(question), passes), literal(null, question.at)];
  const error: Value = { ...question.other("error"), isTruthy: true };
  return record(
    { session: choice(succeeds, { ...question.other("session"), isTruthy: true }, nothing), error: choice(not(succeeds), error, nothing) },
    question.at,
  );
}

function byChecker(question: CheckQuestion): Formula {
  const check = question.value("0");
  return decisive(allowedBy(check, [sessionOf(question), question.other("context"), question.other("request")], question.frame), check.at);
}

const WRAPS_NEXT: CheckModel = { curried: true, server: "wraps next" };

const lists = (name: string, shared: Partial<PresetCheck> = {}): PresetCheck[] => [
  { call: name, ...shared },
  { call: `${name}Any`, list: "any", empty: false, ...shared },
  { call: `${name}All`, empty: true, ...shared },
];

const library: Library = {
  packages: ["@raburski/next-auth-permissions"],
  roles: [
    { call: "configurePermissions", at: "0.rolePermissions" },
    { element: "PermissionsProvider", at: "rolePermissions" },
  ],
  separatesFreely: true,
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, separator: ".", parents: false, deny: "off", wildcard: "off" },
  checks: checksFrom(library, [
    ...lists("useUserCan"),
    ...lists("userCan", { token: "1", model: ABOUT_FIRST }),
    ...["userCan", "userCanAny", "userCanAll"].map((call): PresetCheck => ({ call, role: "0", effect: "none" })),
    { call: "checkPermission", token: "1" },
    { call: "requireUserCan", model: { server: "gives error", result: sessionOrError } },
    {
      call: "useRequireUserCan",
      model: {
        result: (passes, question) => record({ hasPermission: booleanOf(passes, question.at) }, question.at, (key) => question.other(key)),
        returns: (passes, question) => or(passes, question.doubt("it redirects only after the first render")),
      },
    },
    { call: "withPermission", effect: "hides", model: WRAPS_NEXT },
    {
      call: "withCustomPermission",
      effect: "hides",
      model: { ...WRAPS_NEXT, slots: () => [], passes: byChecker, parts: { 0: EITHER_WAY } },
    },
    modelled("usePermissionsContext", (question) => checker([], ["rolePermissions"], question)),
  ]),
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const nextAuthPermissions: Plugin = {
  name: "next-auth-permissions",
  presets: { "next-auth-permissions": preset },
  requests: { packages: [[/^@raburski\/next-auth-permissions(\/server)?$/, server]] },
};
