// The rules and their findings.
export { baselineFileOf, baselineText, compareWithKnown, isJudged, mayBeExcused, readBaseline } from "../features/rules/baseline.ts";
export { EXPLANATIONS } from "../features/rules/explanations.ts";
export type { Finding, Report, Suggestion } from "../features/rules/finding.ts";
export { unusableMiddleware } from "../features/rules/no-dead-route-guard.ts";
export { definitionFindings, entryPointFindings, fileFindings, filesToJudge, projectFindings, runFileRule } from "../features/rules/run.ts";
export { findingsOfProjects, withoutUsedElsewhere } from "../features/rules/several-projects.ts";
export { SUMMARIES } from "../features/rules/summaries.ts";
export { omissionsOf } from "../features/search/unread-checks.ts";
export { DEFAULT_SEVERITIES, FILE_RULE_IDS, FILE_RULES, type FileRuleId, type Severity } from "../policy/config/rule-ids.ts";
