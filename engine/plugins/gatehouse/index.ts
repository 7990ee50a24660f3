import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { allOf, type Formula, replacePermissions, TRUE } from "../../logic/formula.ts";
import { truthy } from "../../eval/conditions.ts";
import { choice, literal, type Value } from "../../eval/value.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { ABOUT_FIRST, checker, EITHER_WAY, givesGrants, modelled } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { middleware } from "./middleware.ts";

/** Roles are ranked in written order, the highest first. */
function atLeast(role: Value, question: CheckQuestion): Formula {
  const ranked = [...question.set.roles.values()];
  if (!ranked.length) return question.doubt("the order of the roles is not known");
  return replacePermissions(question.roles(role), (atom) => {
    const rank = atom.kind === "role" ? ranked.findIndex(({ name }) => name === atom.role) : -1;
    return rank < 0 ? atom : question.isOneOf(ranked.slice(0, rank + 1), atom.at);
  });
}

const GATE: CheckModel = {
  server: "gives user",
  passes: (question) =>
    allOf([
      question.given("role", (role) => atLeast(role, question)),
      question.given("allow", (token) => question.tokens(token)),
      question.given("allOf", (tokens) => question.tokens(tokens, { empty: true })),
      question.given("anyOf", (tokens) => question.tokens(tokens, { any: TRUE, empty: false })),
    ]),
  parts: { loading: EITHER_WAY },
};

const subjectOf = (question: CheckQuestion): Value =>
  record({ role: { kind: "role", at: question.at } }, question.at, (key) => question.other(key));

const instanceOf = (question: CheckQuestion): Value => checker(["can", "canAll", "canAny", "isAtLeast"], ["permissionsFor"], question);

const LISTS: Record<string, Partial<PresetCheck>> = { can: {}, canAll: { empty: true }, canAny: { list: "any", empty: false } };

/** Without a token, the gate asks only for a user. */
const ofToken = (question: CheckQuestion): Formula => question.given("0", (token) => question.tokens(token));
const THROWING: CheckModel = { server: "throws", result: (_, question) => subjectOf(question) };

/** Without a token, only a visitor who is signed out gets null. */
function subjectOrNull(passes: Formula, question: CheckQuestion): Value {
  const succeeds = passes === TRUE ? truthy(question.other("signed in"), question.frame) : passes;
  return choice(succeeds, subjectOf(question), literal(null, question.at));
}

const SERVER_CHECKS: PresetCheck[] = [
  { call: "gate", effect: "throws", model: { ...THROWING, passes: ofToken } },
  { call: "gate.all", effect: "throws", empty: true, model: THROWING },
  { call: "gate.any", effect: "throws", list: "any", empty: false, model: THROWING },
  { call: "gate.role", role: "0", effect: "throws", model: { ...THROWING, passes: (question) => atLeast(question.value("0"), question) } },
  { call: "gate.check", model: { server: "gives user", passes: ofToken, result: subjectOrNull } },
];

const library: Library = {
  packages: ["gatehouse"],
  roles: [{ call: "createGatehouse", at: "0.roles" }],
  roleExpressions: ["useRole()", "useGatehouse().subject.role"],
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "trailing", rootWildcard: true },
  checks: checksFrom(library, [
    ...Object.entries(LISTS).map(([call, list]) => ({ call, token: "1", ...list, model: ABOUT_FIRST })),
    { call: "isAtLeast", role: "1", model: { passes: (question) => question.about("0", atLeast(question.value("1"), question)) } },
    ...[...Object.keys(LISTS), "isAtLeast"].map((call): PresetCheck => ({ call, role: "0", effect: "none" })),
    { call: "permissionsFor", role: "0", model: { ...givesGrants("permissionsFor").model, slots: undefined } },
    { call: "useGate" },
    ...["allow", "allOf", "anyOf"].map((token) => ({ element: "Gate", token, model: GATE })),
    { element: "Gate", role: "role", model: GATE },
    ...SERVER_CHECKS.map((check) => ({ ...check, call: check.call!.replace("gate", "createServerGate()"), label: check.call })),
    // The usual name is looked for at once; any other once the file that exports it is read.
    { call: "gate", effect: "none" },
    { call: "hasPermission", token: "1" },
    givesGrants("usePermissions"),
    modelled("useRole", ({ at }) => ({ kind: "role", at })),
    modelled("createGatehouse", instanceOf),
    modelled("useGatehouse", (question) => record({ gatehouse: instanceOf(question) }, question.at, (key) => question.other(key))),
  ]),
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const gatehouse: Plugin = {
  name: "gatehouse",
  presets: { gatehouse: preset },
  requests: { packages: [[/^gatehouse\/next$/, middleware]] },
};
