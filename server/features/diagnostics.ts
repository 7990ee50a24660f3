import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver";
import { shifted } from "../../engine/api/editor.ts";
import { isCode } from "../../engine/api/files.ts";
import { append, startOf } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import { definitionFindings, FILE_RULES, fileFindings, type Finding } from "../../engine/api/rules.ts";
import type { Context } from "../context.ts";
import { Indexing } from "../indexing.ts";
import type { Feature } from "../server.ts";

const TAGS = new Map<Finding["rule"], DiagnosticTag>([
  ["no-deprecated-token", DiagnosticTag.Deprecated],
  ["no-unused-token", DiagnosticTag.Unnecessary],
  ["no-ineffective-grant", DiagnosticTag.Unnecessary],
]);

export function diagnosticOf({ place, message, rule, severity, related }: Finding, { documents, client }: Context): Diagnostic {
  const tag = client.textDocument?.publishDiagnostics?.tagSupport?.valueSet?.find((known) => known === TAGS.get(rule));
  // A catalog that also serves a back end has many unused tokens, which would bury the real faults.
  const { Error: Failure, Warning, Hint } = DiagnosticSeverity;
  const level = severity === "error" ? Failure : rule === "no-unused-token" ? Hint : Warning;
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

/** Pushes findings. Those of open files and of the definitions are worked out here, and all others by the checker. */
export const diagnostics: Feature = (context) => {
  const { connection, workspace, documents, background, events, client, distant } = context;
  const indexing = new Indexing(context);
  /** The findings that each open file had when it last parsed, moved along with the edits since. */
  const lastGood = new Map<string, Finding[]>();
  let ofDefinitions = new Map<string, Finding[]>();
  const ofOpen = new Map<string, Finding[]>();
  const unsaved = new Set<string>();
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
    if (before ? before.uri === uri && before.content === content : !list.length && version === undefined) return;
    if (list.length || version !== undefined) published.set(file, { uri, content });
    else published.delete(file);
    void connection.sendDiagnostics({
      uri,
      diagnostics: list,
      version: client.textDocument?.publishDiagnostics?.versionSupport ? version : undefined,
    });
  };

  const update = (file: string): void => {
    const own = ofOpen.get(file) ?? distant.of(file, "files");
    publish(file, [...own, ...(ofDefinitions.get(file) ?? []), ...distant.of(file, "uses", "entries")]);
  };
  distant.onChange = (files) => files.forEach(update);

  function* publishAll(soFar: boolean): Generator<void> {
    const byFile = new Map<string, Finding[]>();
    for (const project of context.projects()) {
      for (const finding of definitionFindings(project)) append(byFile, finding.place.file, finding);
      yield;
    }
    ofDefinitions = byFile;
    for (const file of [...documents.open.keys()]) {
      try {
        ofOpen.set(file, ofSource(file, soFar));
        update(file);
      } catch (error) {
        context.report(error);
      }
      yield;
    }
    for (const file of new Set([...published.keys(), ...byFile.keys()])) if (!documents.open.has(file)) update(file);
  }

  background.jobs.push(function* () {
    yield* indexing.steps(() => publishAll(true));
    yield* publishAll(false);
  });

  background.jobs.push(function* () {
    const isWhole = context.settings.wholeProject && !context.checker.hasFailed;
    const known = context.projects().length;
    // Another editor may have been started in any folder, which is not searched until a file turns out to have a config.
    const projects = isWhole && (known || context.isExtension) ? context.allProjects() : context.projects();
    if (projects.length > known) yield* publishAll(false);
    distant.forget((file, stage) => !projects.length || (!isWhole && stage !== "uses" && !documents.open.has(file)));
    const configFiles = projects.map(({ configFile }) => configFile);
    if (projects.length) distant.start({ configFiles, texts: documents.texts(), isWhole, hasUnsaved: unsaved.size > 0 });
  });

  events.on("edit", (file, before) => {
    const after = workspace.files.text(file);
    distant.shift(file, before, after);
    const kept = lastGood.get(file);
    if (!kept) return;
    unsaved.add(file);
    lastGood.set(file, shifted(kept, before, after));
  });
  events.on("save", (file) => unsaved.delete(file));
  events.on("close", (file) => {
    const wasUnsaved = unsaved.has(file);
    for (const kept of [lastGood, ofOpen, unsaved]) kept.delete(file);
    // Their places are in a text that is gone.
    if (wasUnsaved) distant.forget((other) => other === file);
  });
};

function unusable({ error, root, files }: Project, file: string): Finding {
  const { place, message } = error!;
  const where = files.label(place, root);
  return { rule: "valid-config", severity: "warn", message: `This file is not checked. ${where}: ${message}`, place: startOf(file) };
}
