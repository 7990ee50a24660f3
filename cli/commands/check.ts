import { applyEdits, counted, editsByFile, InputError, quote } from "../../engine/api/base.ts";
import { isInside } from "../../engine/api/files.ts";
import type { Project } from "../../engine/api/workspace.ts";
import { type Finding, findingsOfProjects, omissionsOf } from "../../engine/api/rules.ts";
import { beyondBaselines, writeBaselines } from "../baseline.ts";
import { EXIT, printError, type Run } from "../command.ts";
import { type Context, UsageError } from "../context.ts";
import { diagnosticOf } from "../formats/diagnostic.ts";
import { githubLine } from "../formats/github.ts";
import { sarifLog } from "../formats/sarif.ts";
import { findingLines, summaryLine } from "../formats/text.ts";
import { print, printJson } from "../output.ts";
import { warn } from "../warnings.ts";
import { writeFiles } from "../write.ts";

/** Returns why some files could not be written. The others are fixed all the same. */
async function fix(findings: Finding[], { workspace }: Context): Promise<InputError[]> {
  const failures: InputError[] = [];
  for (const [file, edits] of editsByFile(findings.flatMap((finding) => finding.fix?.edits ?? []))) {
    try {
      await writeFiles([{ file, text: applyEdits(workspace.files.text(file), edits) }]);
      workspace.changed([file]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    }
  }
  return failures;
}

function whatWasChecked(projects: Project[], paths: string[] | undefined): { files: number; checks: number } {
  const isWanted = (file: string): boolean => paths?.some((path) => isInside(path, file)) ?? true;
  const checks = projects.flatMap((project) => [...project.uses(), ...project.roleUses()].filter((use) => isWanted(use.place.file)));
  const files = projects.flatMap((project) => [...project.sourceFiles()].filter(isWanted));
  return { files: files.length, checks: checks.length };
}

export const run: Run<{ fix?: boolean; baseline: boolean; writeBaseline?: boolean; maxWarnings?: string }> = async (
  args,
  options,
  context,
) => {
  const { maxWarnings, format } = options;
  if (maxWarnings !== undefined && !/^(\d+|-1)$/.test(maxWarnings))
    throw new UsageError(`--max-warnings takes a whole number, not ${quote(maxWarnings)}.`);
  const paths = args.length ? args.map((path) => context.absolute(path)) : undefined;
  const missing = paths?.find((path) => !context.workspace.files.kind(path));
  if (missing) throw new UsageError(`${quote(context.relative(missing))} does not exist.`);

  const projects = context.projects(paths);
  const sound = projects.filter((project) => !project.error);
  const unwritten = options.fix ? await fix(findingsOfProjects(sound, paths), context) : [];
  const found = findingsOfProjects(format === "text" ? sound : projects, paths);
  if (options.writeBaseline) await writeBaselines(found, sound, paths, context);
  const findings = options.baseline ? beyondBaselines(found, sound, paths, context) : found;
  const omissions = omissionsOf(sound, paths, context.cwd);
  const diagnostics = (): ReturnType<typeof diagnosticOf>[] => findings.map((finding) => diagnosticOf(finding, context));

  if (format === "json") printJson({ diagnostics: diagnostics() });
  else if (format === "sarif") printJson(sarifLog(diagnostics()));
  else if (format === "github") print(diagnostics().map(githubLine));
  else {
    print(findings.flatMap((finding) => findingLines(finding, context)));
    if (sound.length === projects.length) print([summaryLine(findings, whatWasChecked(sound, paths), omissions.length > 0)]);
    if (found.length > findings.length) print([`The baseline holds ${counted(found.length - findings.length, "older finding")}.`]);
  }

  warn(omissions, "warning", context);
  const failures = [...projects.flatMap(({ error }) => error ?? []), ...unwritten];
  for (const error of failures) printError(error, context);
  if (failures.length) return EXIT.couldNotRun;
  const warnings = findings.filter(({ severity }) => severity === "warn").length;
  const hasTooMany = maxWarnings !== undefined && maxWarnings !== "-1" && warnings > Number(maxWarnings);
  if (hasTooMany) process.stderr.write(`${counted(warnings, "warning")}, but --max-warnings is ${maxWarnings}.\n`);
  return hasTooMany || warnings < findings.length ? EXIT.errorsFound : EXIT.fine;
};
