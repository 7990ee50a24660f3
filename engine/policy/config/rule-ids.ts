export type Severity = "error" | "warn";

/** Rules that judge one file, and so are ESLint rules too, with their defaults. */
export const FILE_RULES = {
  "no-unknown-token": "error",
  "no-deprecated-token": "warn",
  "no-unknown-role": "error",
  "no-dynamic-token": "off",
  "prefer-token-check": "off",
  "no-unreachable-ui": "warn",
  "no-redundant-check": "off",
  "no-ineffective-check": "warn",
} as const;

/** Rules that need the whole project. */
const PROJECT_RULES = {
  "valid-catalog": "error",
  "valid-roles": "error",
  "token-naming": "error",
  "require-description": "warn",
  "no-unused-token": "warn",
  "no-ungranted-token": "warn",
  "no-ineffective-grant": "warn",
  "no-dead-route-guard": "error",
  "no-refused-action": "warn",
  "no-refused-link": "warn",
  "no-unchecked-handler": "warn",
} as const;

export const DEFAULT_SEVERITIES = { ...FILE_RULES, ...PROJECT_RULES };

export type FileRuleId = keyof typeof FILE_RULES;
export type RuleId = keyof typeof DEFAULT_SEVERITIES;

export const RULE_IDS = Object.keys(DEFAULT_SEVERITIES) as RuleId[];
export const FILE_RULE_IDS = Object.keys(FILE_RULES) as FileRuleId[];
