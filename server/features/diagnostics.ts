import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver";
import { shifted } from "../../engine/api/editor.ts";
import { isCode } from "../../engine/api/files.ts";
import { append, startOf } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import { definitionFindings, entryPointFindings, FILE_RULES, fileFindings, type Finding, projectFindings } from "../../engine/api/rules.ts";
import type { Context } from "../context.ts";
import { Indexing } from "../indexing.ts";
import type { Feature } from "../server.ts";

/** In a larger project, the rules about entry points wait for a save: their first step takes seconds, and nothing can interrupt it. */
const MAX_FILES_WHILE_TYPING = 500;

const TAGS = new Map<Finding["rule"], DiagnosticTag>([
  ["no-deprecated-token", DiagnosticTag.Deprecated],
  ["no-unused-token", DiagnosticTag.Unnecessary],
  ["no-ineffective-grant", DiagnosticTag.Unnecessary],
]);

export function diagnosticOf({ place, message, rule, severity, related }: Finding, { documents, client }: Context): Diagnostic {
  const tag = client.textDocument?.publishDiagnostics?.tagSupport?.valueSet?.find((known) => known === TAGS.get(rule));
  const level = severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
  const others = client.textDocument?.publishDiagnostics?.relatedInformation && related?.length ? related : undefined;
  return {
    ...{ range: documents.range(place), message, code: rule, source: "rbac-lens", severity: level, tags: tag && [tag] },
    relatedInformation: others?.map((other) => ({ location: documents.location(other.place), message: other.message })),
  };
}

export const isShown = ({ rule }: Finding, { settings }: Context): boolean => !(settings.leaveToEslint && rule in FILE_RULES);

export function findingsOfSource(project: Project, file: string, soFar = false): Finding[] {
  if (!project.governs(file)) return [];
  return fileFindings(project, file, soFar);
}

/** Pushes the findings of open files, and those of each project's config, catalog and roles. */
export const diagnostics: Feature = (context) => {
  const { connection, workspace, documents, background, events, client, lateFindings } = context;
  const indexing = new Indexing(context);
  /** The findings that each open file had when it last parsed, moved along with the edits since. */
  const lastGood = new Map<string, Finding[]>();
  /** The findings of each open file, but for the late ones. */
  const early = new Map<string, Finding[]>();
  const unsaved = new Set<string>();
  let isWaitingForSave = false;
  const published = new Map<string, { uri: string; content: string }>();

  const ofSource = (file: string, soFar: boolean): Finding[] => {
    const project = workspace.projectFor(file);
    // The config may be out of sight, and a file without findings would look clean.
    if (project && !project.usable) return isCode(file) && !project.definitionFiles.has(file) ? [unusable(project, file)] : [];
    const findings = project ? findingsOfSource(project, file, soFar) : [];
    if (findings[0]?.rule !== "parse-error") return lastGood.set(file, findings).get(file)!;
    const kept = lastGood.get(file);
    return kept && unsaved.has(file) ? kept : [...findings, ...(kept ?? [])];
  };

  const publish = (file: string, findings: Finding[]): void => {
    const shown = findings.filter((finding) => isShown(finding, context));
    // Projects that share a catalog each report on it.
    const list = [...new Map(shown.map((finding) => diagnosticOf(finding, context)).map((one) => [JSON.stringify(one), one])).values()];
    const version = documents.open.get(file)?.version;
    const [uri, content, before] = [documents.uriOf(file), JSON.stringify([version, list]), published.get(file)];
    if (before && before.uri !== uri) void connection.sendDiagnostics({ uri: before.uri, diagnostics: [] });
    if (before?.uri === uri && before.content === content) return;
    if (list.length || version !== undefined) published.set(file, { uri, content });
    else published.delete(file);
    void connection.sendDiagnostics({
      uri,
      diagnostics: list,
      version: client.textDocument?.publishDiagnostics?.versionSupport ? version : undefined,
    });
  };

  const publishOpen = (file: string): void => publish(file, [...(early.get(file) ?? []), ...(lateFindings.get(file) ?? [])]);

  function* publishAll(soFar: boolean): Generator<void> {
    const byFile = new Map<string, Finding[]>([...published.keys()].map((file) => [file, []]));
    for (const project of context.projects()) {
      for (const finding of soFar ? definitionFindings(project) : projectFindings(project)) append(byFile, finding.place.file, finding);
      yield;
    }
    for (const file of [...documents.open.keys()]) {
      try {
        early.set(file, [...ofSource(file, soFar), ...(byFile.get(file) ?? [])]);
        publishOpen(file);
      } catch (error) {
        context.report(error);
      }
      byFile.delete(file);
      yield;
    }
    for (const [file, findings] of byFile) publish(file, findings);
  }

  background.jobs.push(function* () {
    yield* indexing.steps(() => publishAll(true));
    yield* publishAll(false);
  });

  background.lastJobs.push(function* () {
    // A file that does not parse keeps what it had.
    const judged = new Set([...documents.open.keys()].filter((file) => workspace.modules.parses(file)));
    const found = new Map<string, Finding[]>();
    for (const project of context.projects()) {
      const own = new Set([...judged].filter((file) => workspace.projectFor(file) === project && project.governs(file)));
      if (project.usable && project.sourceFiles().size > MAX_FILES_WHILE_TYPING && unsaved.size) {
        isWaitingForSave = true;
        for (const file of own) judged.delete(file);
        continue;
      }
      for (const findings of own.size ? entryPointFindings(project, (file) => own.has(file)) : []) {
        for (const finding of findings) append(found, finding.place.file, finding);
        yield;
      }
    }
    for (const file of judged) {
      lateFindings.set(file, found.get(file) ?? []);
      publishOpen(file);
    }
  });

  events.on("edit", (file, before) => {
    lateFindings.set(file, shifted(lateFindings.get(file) ?? [], before, workspace.files.text(file)));
    const kept = lastGood.get(file);
    if (!kept) return;
    unsaved.add(file);
    lastGood.set(file, shifted(kept, before, workspace.files.text(file)));
  });
  events.on("save", (file) => {
    unsaved.delete(file);
    if (!isWaitingForSave || unsaved.size) return;
    isWaitingForSave = false;
    background.restart();
  });
  events.on("close", (file) => [lastGood, early, lateFindings, unsaved].forEach((kept) => kept.delete(file)));
};

function unusable({ error, root, files }: Project, file: string): Finding {
  const { place, message } = error!;
  const where = files.label(place, root);
  return { rule: "valid-config", severity: "warn", message: `This file is not checked. ${where}: ${message}`, place: startOf(file) };
}
