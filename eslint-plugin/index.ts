import type { TSESLint } from "@typescript-eslint/utils";
import type { FileRuleId } from "../engine/api/rules.ts";
import { recommended } from "./recommended.ts";
import type { Rule } from "./rule.ts";
import { noDeprecatedToken } from "./rules/no-deprecated-token.ts";
import { noDynamicToken } from "./rules/no-dynamic-token.ts";
import { noIneffectiveCheck } from "./rules/no-ineffective-check.ts";
import { noRedundantCheck } from "./rules/no-redundant-check.ts";
import { noUnknownRole } from "./rules/no-unknown-role.ts";
import { noUnknownToken } from "./rules/no-unknown-token.ts";
import { noUnreachableUi } from "./rules/no-unreachable-ui.ts";
import { preferTokenCheck } from "./rules/prefer-token-check.ts";

declare const VERSION: string;

const rules: Record<FileRuleId, Rule> = {
  "no-unknown-token": noUnknownToken,
  "no-deprecated-token": noDeprecatedToken,
  "no-unknown-role": noUnknownRole,
  "no-dynamic-token": noDynamicToken,
  "prefer-token-check": preferTokenCheck,
  "no-unreachable-ui": noUnreachableUi,
  "no-redundant-check": noRedundantCheck,
  "no-ineffective-check": noIneffectiveCheck,
};

const plugin = {
  meta: { name: "rbac-lens", namespace: "rbac-lens", version: VERSION },
  rules,
  configs: {
    // It reads the project, which importing the plugin should not.
    get recommended(): TSESLint.FlatConfig.Config {
      return { name: "rbac-lens/recommended", plugins: { "rbac-lens": plugin }, ...recommended(process.cwd()) };
    },
    get eslintrc(): TSESLint.ClassicConfig.Config {
      return { plugins: ["rbac-lens"], ...recommended(process.cwd()) } as TSESLint.ClassicConfig.Config;
    },
  },
};

// The second name is what require() returns to an eslint.config.cjs.
export { plugin as default, plugin as "module.exports" };
