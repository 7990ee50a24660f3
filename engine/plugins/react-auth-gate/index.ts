import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { docCommentAt } from "../../policy/definitions/doc-comment.ts";
import type { SourceContext } from "../../policy/definitions/read-catalog.ts";
import { entriesIn } from "../../policy/definitions/settled.ts";
import type { TokenEntry } from "../../policy/definitions/types.ts";
import { and, FALSE, type Formula, LOOKING, not, or, TRUE } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { truthy } from "../../eval/conditions.ts";
import { booleanOf, type Value } from "../../eval/value.ts";
import { checksFrom, type Library, type LibraryPreset, type RuleSite } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { checker, modelled } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import { allowedBy, decisive, fact, viewerGrants, viewerRoles, viewerUser } from "../../policy/presets/rules.ts";
import { withInput } from "../../policy/presets/rulings.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const contextOf = (set: string, resource: Value, at: Place): Value =>
  record({ user: viewerUser(set, at), roles: viewerRoles(at), permissions: viewerGrants(set, at), resource, flags: fact("flags", at) }, at);

function readRules(value: Value, { files }: SourceContext, { set, frame }: RuleSite): TokenEntry[] | undefined {
  const isRule = (rule: Value): boolean => rule.kind === "function" || rule.kind === "unknown";
  if (value.kind !== "object" || !frame || !value.entries().some((entry) => isRule(entry.value()))) return undefined;
  const resource = fact("resource", value.at);
  const isGiven = truthy(resource, frame);
  return entriesIn(value).map(({ key, at, value: rule }) => {
    frame.evaluator.resetSteps();
    const allows = allowedBy(rule(), [contextOf(set, resource, at)], frame);
    const input = "key" in isGiven ? isGiven.key : undefined;
    return { token: key, place: at, aliases: [], origin: "code", ...docCommentAt(files.text(at.file), at.start), rule: { allows, input } };
  });
}

/** A check is a token, a list of them or a rule of its own. */
function asked(question: CheckQuestion, path: string, resourceAt: string, any: Formula, otherwise = FALSE): Formula {
  const { set, frame } = question;
  const resource = question.value(resourceAt);
  return question.given(
    path,
    (check) => {
      if (check.kind === "function")
        return decisive(
          allowedBy(check, [contextOf(set.name, resource, check.at)], frame),
          frame.module.place(check.node.body ?? check.node),
        );
      if (check.kind === "list" && !check.items.length) return not(any);
      return withInput(question.tokens(check, { any }), resource, question);
    },
    otherwise,
  );
}

const ofArguments: CheckModel["passes"] = (question) => asked(question, "0", "1", not(question.is("2", "all")));
const ofAllow: CheckModel["passes"] = (question) => asked(question, "allow", "resource", TRUE);

/** Nothing is allowed until the rule has run. */
function state(passes: Formula, question: CheckQuestion): [allowed: Value, loading: Value] {
  const loading = question.other("loading");
  return [booleanOf(and(not(truthy(loading, question.frame)), passes), question.at), loading];
}

function useResult(passes: Formula, question: CheckQuestion): Value {
  const [allowed, loading] = state(passes, question);
  return record({ allowed, loading }, question.at);
}

const hides = (question: CheckQuestion): Formula => or(question.is("mode", undefined), question.is("mode", "hide"));

const GATE: CheckModel = {
  // Only the first of the three that is given counts.
  passes: (question) =>
    asked(question, "allow", "resource", TRUE, asked(question, "any", "resource", TRUE, asked(question, "all", "resource", FALSE))),
  parts: {
    children(passes, question) {
      const when = hides(question);
      return when === TRUE
        ? undefined
        : { when: or(passes, when === FALSE ? LOOKING : and(question.doubt("its mode cannot be resolved"), LOOKING)) };
    },
    fallback: (passes, question) => ({ when: and(hides(question), not(passes)) }),
  },
};

const library: Library = {
  packages: ["react-auth-gate"],
  catalog: ["PermissionsRoot", "PermissionsProvider"].map((element) => ({ element, at: "rules" })),
  readCatalog: readRules,
  hasRules: true,
  namesAreTokens: true,
  goesByNames: true,
  separatesFreely: true,
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, separator: ".", parents: false, deny: "off", wildcard: "off" },
  checks: checksFrom(library, [
    ...["allow", "any", "all"].map((token): PresetCheck => ({ element: "PermissionsGate", token, model: GATE })),
    {
      element: "ProtectedRoute",
      token: "allow",
      model: { passes: ofAllow, parts: { onAccessDenied: (passes) => ({ when: not(passes) }) } },
    },
    {
      element: "Permissioned",
      token: "allow",
      model: { passes: ofAllow, parts: { children: (passes, question) => ({ when: TRUE, args: state(passes, question) }) } },
    },
    { call: "usePermission", model: { passes: ofArguments, result: useResult } },
    { call: "usePermissionValue", model: { passes: ofArguments } },
    { call: "usePermissionsContext().evaluatePermission", model: { passes: ofArguments } },
    modelled("usePermissionsContext", (question) => checker(["evaluatePermission"], ["roles", "permissions", "rules"], question)),
  ]),
  // A rule of the same name outranks a grant, and any rule may look one up.
  quiet: ["require-description", "no-ineffective-grant"],
  rolesDefineTokens: true,
};

export const reactAuthGate: Plugin = { name: "react-auth-gate", presets: { "react-auth-gate": preset } };
