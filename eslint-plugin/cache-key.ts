import { createHash } from "node:crypto";
import { relativePath } from "../engine/api/files.ts";
import type { Project } from "../engine/api/workspace.ts";
import { FILE_RULE_IDS, type FileRuleId, filesToJudge, runFileRule } from "../engine/api/rules.ts";
import { projectsAround, refreshDefinitions, workspace } from "./workspace.ts";

/** These follow hooks into other files, whatever a file's own checks have read. */
const GUARD_RULES: FileRuleId[] = ["prefer-token-check", "no-unreachable-ui", "no-redundant-check", "no-ineffective-check"];

const digestOf = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);

/** The findings that can come or go while their own file stays the same, as when an imported constant changes. */
function borrowedFindings(project: Project): string[][] {
  return (project.error ? [] : filesToJudge(project)).flatMap((file) => {
    const rules = project.index.readFor(file).size > 1 ? FILE_RULE_IDS : GUARD_RULES;
    const messages = rules.flatMap((rule) => runFileRule(rule, project, file).map(({ message }) => message));
    return messages.length ? [[relativePath(project.root, file), ...messages]] : [];
  });
}

let last: { definitions: string; key: string } | undefined;

/** Differs whenever a result that `eslint --cache` holds for an unchanged file may be wrong. */
export function cacheKey(folder: string): string {
  const projects = projectsAround(folder);
  refreshDefinitions(projects);
  const files = projects.flatMap((project) => [...project.definitionFiles]);
  const definitions = digestOf([folder, ...files.map((file) => [file, workspace.files.text(file)])]);
  // Other plugins write the settings out too, some of them for each import.
  if (last?.definitions !== definitions) last = { definitions, key: digestOf([definitions, ...projects.map(borrowedFindings)]) };
  return last.key;
}
