import type { TSESLint } from "@typescript-eslint/utils";
import { normalizePath } from "../engine/api/files.ts";
import type { Project } from "../engine/api/workspace.ts";
import { DEFAULT_SEVERITIES, FILE_RULE_IDS, type FileRuleId, type Severity } from "../engine/api/rules.ts";
import { cacheKey } from "./cache-key.ts";
import { projectsAround, refreshDefinitions } from "./workspace.ts";

export interface Settings {
  /** The rules that are on because an rbac-lens.json, or its default, says so. */
  follows?: FileRuleId[];
  /** ESLint writes the settings out as JSON to tell whether its cache still holds. Only then is the digest made. */
  digest?: { toJSON(): string };
}

/** One config has one severity for a rule, so among several projects and sets the strictest counts. */
function severityOf(rule: FileRuleId, projects: Project[]): Severity | "off" {
  const tables = projects.flatMap((project) => (project.error ? [DEFAULT_SEVERITIES] : project.sets.map((set) => set.config.severities)));
  const given = (tables.length ? tables : [DEFAULT_SEVERITIES]).map((severities) => severities[rule]);
  return (["error", "warn"] as const).find((severity) => given.includes(severity)) ?? "off";
}

/** It names no files and no parser, so it applies to whatever the user's own config lints. */
export function recommended(cwd: string): Pick<TSESLint.FlatConfig.Config, "rules" | "settings"> {
  const folder = normalizePath(cwd);
  const projects = projectsAround(folder);
  refreshDefinitions(projects);
  const severities = FILE_RULE_IDS.map((rule) => [rule, severityOf(rule, projects)] as const);
  const settings: Settings = {
    follows: severities.flatMap(([rule, severity]) => (severity === "off" ? [] : rule)),
    digest: { toJSON: () => cacheKey(folder) },
  };
  return {
    rules: Object.fromEntries(severities.map(([rule, severity]) => [`rbac-lens/${rule}`, severity])),
    settings: { "rbac-lens": settings },
  };
}
