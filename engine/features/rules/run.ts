import { isInside } from "../../files/paths.ts";
import { limitOf } from "../../base/limits.ts";
import { comparePlaces, compareText, type InputError, startOf } from "../../base/place.ts";
import { topic } from "../../base/topics.ts";
import { prepareGraph } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import type { FileRule, Finding, ProjectRule, Report, SetRule, SteppedRule } from "./finding.ts";
import type { FileRuleId, RuleId } from "../../policy/config/rule-ids.ts";
import { isIgnored } from "./ignore-comment.ts";
import { noDeadRouteGuard } from "./no-dead-route-guard.ts";
import { noDeprecatedToken } from "./no-deprecated-token.ts";
import { noDynamicToken } from "./no-dynamic-token.ts";
import { filesCallingHelpers, noIneffectiveCheck } from "./no-ineffective-check.ts";
import { noIneffectiveGrant } from "./no-ineffective-grant.ts";
import { noRedundantCheck } from "./no-redundant-check.ts";
import { noRefusedLink } from "./no-refused-link.ts";
import { noRefusedAction } from "./no-refused-action.ts";
import { noUncheckedHandler } from "./no-unchecked-handler.ts";
import { noUngrantedToken } from "./no-ungranted-token.ts";
import { noUnknownRole } from "./no-unknown-role.ts";
import { noUnknownToken } from "./no-unknown-token.ts";
import { noUnreachableUi } from "./no-unreachable-ui.ts";
import { noUnusedToken } from "./no-unused-token.ts";
import { preferTokenCheck } from "./prefer-token-check.ts";
import { requireDescription } from "./require-description.ts";
import { tokenNaming } from "./token-naming.ts";
import { validCatalog } from "./valid-catalog.ts";
import { validRoles } from "./valid-roles.ts";
import { mapWithProgress, reportProgress } from "../../base/progress.ts";

const FOR_FILES: [FileRuleId, FileRule][] = [
  ["no-unknown-token", noUnknownToken],
  ["no-deprecated-token", noDeprecatedToken],
  ["no-unknown-role", noUnknownRole],
  ["no-dynamic-token", noDynamicToken],
];

const withinLimits =
  (rule: FileRule): FileRule =>
  (project, file, facts) => {
    try {
      return rule(project, file, facts);
    } catch (error) {
      return [{ message: `The guards of this file are ${limitOf(error)}, so this rule passes over it.`, place: startOf(file) }];
    }
  };

const [GUARDS, PROJECT] = [topic("guard findings"), topic("project findings")];

/** These wait for the whole index, since a wrapper anywhere may be part of a guard. */
const GUARD_RULES: [FileRuleId, FileRule][] = [
  ["prefer-token-check", withinLimits(preferTokenCheck)],
  ["no-unreachable-ui", withinLimits(noUnreachableUi)],
  ["no-redundant-check", withinLimits(noRedundantCheck)],
  ["no-ineffective-check", noIneffectiveCheck],
];

const FOR_GUARDS = GUARD_RULES.map(([id, rule]): [FileRuleId, FileRule] => [
  id,
  (project, file) => project.store.cached(GUARDS(`${id} ${file}`), () => rule(project, file, project.facts(file))),
]);

/** Their reports last as long as the set does. */
const FOR_DEFINITIONS: [RuleId, SetRule][] = [
  ["valid-catalog", validCatalog],
  ["valid-roles", validRoles],
  ["token-naming", tokenNaming],
  ["require-description", requireDescription],
  ["no-ineffective-grant", noIneffectiveGrant],
];

const FOR_USES: [RuleId, SetRule][] = [
  ["no-unused-token", noUnusedToken],
  ["no-ungranted-token", noUngrantedToken],
];

const FOR_PROJECTS: [RuleId, ProjectRule][] = [["no-dead-route-guard", noDeadRouteGuard]];

const FOR_ENTRY_POINTS: [RuleId, SteppedRule][] = [
  ["no-unchecked-handler", noUncheckedHandler],
  ["no-refused-action", noRefusedAction],
  ["no-refused-link", noRefusedLink],
];

export const compareFindings = (a: Finding, b: Finding): number =>
  comparePlaces(a.place, b.place) || compareText(a.rule, b.rule) || compareText(a.message, b.message);

/** Sorted, each once, and without those that a comment silences. */
function finish(findings: Finding[], project: Project): Finding[] {
  return findings
    .sort(compareFindings)
    .filter(
      (finding, index, all) => (index === 0 || compareFindings(all[index - 1]!, finding) !== 0) && !isIgnored(finding, project.files),
    );
}

function rated(rule: RuleId, reports: Report[], project: Project): Finding[] {
  return reports.flatMap((report) => {
    const severity = (report.set?.config ?? project.config).severities[rule];
    return severity === "off" ? [] : { ...report, rule, severity };
  });
}

const isOn = (rule: RuleId, project: Project): boolean => project.sets.some((set) => set.config.severities[rule] !== "off");

const unreadable = (rule: Finding["rule"], { message, place }: InputError): Finding => ({ rule, severity: "error", message, place });

/** The finding for a config, catalog or roles file that cannot be read at all. */
function errorFinding(project: Project): Finding | undefined {
  return project.error && unreadable("valid-config", project.error);
}

/** One rule on one file, whatever the config says of its severity. */
export function runFileRule(rule: FileRuleId, project: Project, file: string): Finding[] {
  const run = [...FOR_FILES, ...FOR_GUARDS].find(([id]) => id === rule)![1];
  return finish(
    run(project, file, project.facts(file)).map((report) => ({ ...report, rule, severity: "error" })),
    project,
  );
}

/** The findings of the rules that judge one source file. See `Project.facts` for `soFar`. */
export function fileFindings(project: Project, file: string, soFar = false): Finding[] {
  return soFar ? judge(project, file, true) : project.store.query(`findings ${file}`, () => judge(project, file, false));
}

function judge(project: Project, file: string, soFar: boolean): Finding[] {
  if (!project.usable) return [];
  const facts = project.facts(file, soFar);
  if (facts.error) return [unreadable("parse-error", facts.error)];
  const rules = soFar ? FOR_FILES : [...FOR_FILES, ...FOR_GUARDS];
  return finish(
    rules.flatMap(([rule, run]) => (isOn(rule, project) ? rated(rule, run(project, file, facts), project) : [])),
    project,
  );
}

function setFindings(rules: [RuleId, SetRule][], set: Project["sets"][number], project: Project): Finding[] {
  const active = rules.filter(([rule]) => set.config.severities[rule] !== "off");
  return active.flatMap(([rule, run]) =>
    rated(
      rule,
      run(set, project).map((report) => ({ ...report, set })),
      project,
    ),
  );
}

/** What is wrong in the config, catalog and roles themselves. It reads no other file. */
export function definitionFindings(project: Project): Finding[] {
  // The places of the last good version may no longer fit the files.
  const error = errorFinding(project);
  if (error) return [error];
  return project.store.query("definition findings", () =>
    finish(
      project.sets.flatMap((set) => setFindings(FOR_DEFINITIONS, set, project)),
      project,
    ),
  );
}

/** The findings of the rules that need the whole project, with `definitionFindings`. */
export function projectFindings(project: Project): Finding[] {
  if (project.error) return definitionFindings(project);
  const { store } = project;
  return store.query("project findings", () => {
    const ofUses = store.cached(PROJECT("uses"), () => project.sets.flatMap((set) => setFindings(FOR_USES, set, project)));
    const others = FOR_PROJECTS.flatMap(([rule, run]) =>
      isOn(rule, project)
        ? rated(
            rule,
            store.cached(PROJECT(rule), () => run(project)),
            project,
          )
        : [],
    );
    return finish([...definitionFindings(project), ...ofUses, ...others], project);
  });
}

/** The findings of the rules that join the UI with entry points, in steps. */
export function* entryPointFindings(project: Project, isWanted: (file: string) => boolean, only?: RuleId): Generator<Finding[]> {
  for (const [rule, run] of project.error ? [] : FOR_ENTRY_POINTS.filter(([id]) => id === (only ?? id))) {
    reportProgress(`Running ${rule}`);
    try {
      for (const reports of isOn(rule, project) ? run(project, isWanted) : []) {
        const wanted = reports.filter(({ place }) => isWanted(place.file));
        yield finish(rated(rule, wanted, project), project);
      }
    } catch (error) {
      const message = `This project is ${limitOf(error)}, so this rule passes over the rest of it.`;
      yield rated(rule, [{ message, place: startOf(project.configFile) }], project);
    }
  }
}

/** The files in which a rule for single files may find something. */
export const filesToJudge = (project: Project): string[] => [
  ...new Set([
    ...project.index.all().map(([file]) => file),
    ...(isOn("no-ineffective-check", project) ? filesCallingHelpers(project) : []),
  ]),
];

/** Everything that `check` reports. With `paths`, only in those files and folders, but always with the errors in the definitions. */
export function allFindings(project: Project, paths?: string[]): Finding[] {
  if (project.error) return projectFindings(project);
  const isWanted = (file: string): boolean => paths?.some((path) => isInside(path, file)) ?? true;
  if (FOR_ENTRY_POINTS.some(([rule]) => isOn(rule, project))) prepareGraph(project);
  const inFiles = mapWithProgress("Checking files", filesToJudge(project).filter(isWanted), (file) => fileFindings(project, file)).flat();
  reportProgress("Checking the catalog");
  const inProject = projectFindings(project).filter(({ place, rule }) => isWanted(place.file) || rule.startsWith("valid-"));
  return [...inFiles, ...inProject, ...[...entryPointFindings(project, isWanted)].flat()].sort(compareFindings);
}
