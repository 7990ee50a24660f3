// The published types. They name ESLint's own, so that users need no other package.
import type { Linter, Rule } from "eslint";

type RuleName =
  | "no-unknown-token"
  | "no-deprecated-token"
  | "no-unknown-role"
  | "no-dynamic-token"
  | "prefer-token-check"
  | "no-unreachable-ui"
  | "no-redundant-check"
  | "no-ineffective-check";

declare const plugin: {
  meta: { name: string; namespace: string; version: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: {
    /** Every rule, at the severity that rbac-lens.json gives it. */
    recommended: Linter.Config;
    /** The same for ESLint 8's `.eslintrc`, as `"extends": ["plugin:rbac-lens/eslintrc"]`. */
    eslintrc: { plugins: string[]; rules: Linter.RulesRecord; settings: Record<string, unknown> };
  };
};

export default plugin;
