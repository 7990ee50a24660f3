import type { Finding } from "./finding.ts";

/** What each rule reports, in one line. */
export const SUMMARIES: Record<Finding["rule"], string> = {
  "no-unknown-token": "A check names a token that the catalog does not list",
  "no-deprecated-token": "A check names an alias or a deprecated token",
  "no-unknown-role": "A role check names no role",
  "no-dynamic-token": "A check's token cannot be resolved",
  "prefer-token-check": "UI is decided by a role's name",
  "no-unreachable-ui": "The guards of some UI let nobody see it",
  "no-redundant-check": "The checks around a check already decide it",
  "no-ineffective-check": "A check cannot stop anything",
  "valid-catalog": "A catalog entry is malformed, repeated, or clashes with an alias",
  "valid-roles": "A role or grant is malformed, repeated, circular, or covers nothing",
  "token-naming": "A catalog token breaks the naming rules",
  "require-description": "A catalog token has no description",
  "no-unused-token": "No check asks for a token",
  "no-ungranted-token": "No role holds a token that the code checks",
  "no-ineffective-grant": "Removing a grant would change nothing",
  "no-dead-route-guard": "Middleware guards a path that its matcher never shows it",
  "no-refused-action": "A role can use a control whose endpoint refuses it",
  "no-refused-link": "A role sees a link to a page that refuses it",
  "no-unchecked-handler": "A handler that writes has no check, though most of its neighbours do",
  "parse-error": "A source file cannot be read or parsed",
  "valid-config": "The config or one of its sources cannot be read",
};
