import { type CodeAction, CodeActionKind, CodeActionTriggerKind } from "vscode-languageserver";
import { quickFixes as fixesFor } from "../../engine/api/editor.ts";
import { definitionFindings } from "../../engine/api/rules.ts";
import type { Feature } from "../server.ts";
import { diagnosticOf, findingsOfSource, isShown } from "./diagnostics.ts";

/** Each fix is tried on a copy of the project, so a selection of a whole file gets only the first few. */
const MAX_FINDINGS = 10;

export const quickFixes: Feature = (context) => {
  const { connection, documents, client } = context;
  const { isPreferredSupport } = client.textDocument?.codeAction ?? {};

  connection.onCodeAction(async ({ textDocument, range, context: asked }, cancellation) => {
    const target = context.target(textDocument.uri);
    if (!target || asked?.only?.every((kind) => kind !== CodeActionKind.QuickFix && kind !== CodeActionKind.Empty)) return null;
    const { project, file } = target;
    const [start, end] = [documents.offset(file, range.start), documents.offset(file, range.end)];
    const isAskedFor = asked?.triggerKind !== CodeActionTriggerKind.Automatic;
    // Without a diagnostic at hand, the user may be ahead of the checker.
    if (isAskedFor && !asked?.diagnostics?.length && project.definitionFiles.has(file)) {
      await context.background.finish();
      await context.distant.usesCounted;
    }
    await context.indexed(target, cancellation, isAskedFor);
    const distant = context.distant
      .of(file, "uses", "entries")
      .map((finding) => ({ ...finding, set: project.sets.find(({ name }) => name === finding.setName) }));
    // One more on each side, for a cursor on a string's quotes.
    const findings = [...findingsOfSource(project, file), ...definitionFindings(project), ...distant]
      .filter(({ place }) => place.file === file && place.start - 1 <= end && start <= place.end + 1)
      .filter((finding) => isShown(finding, context));
    return findings.slice(0, MAX_FINDINGS).flatMap((finding) =>
      fixesFor(finding, project).map(({ title, edits, isPreferred }): CodeAction => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(finding, context)],
        isPreferred: isPreferredSupport ? isPreferred : undefined,
        edit: documents.workspaceEdit(edits, !!client.workspace?.workspaceEdit?.documentChanges),
      })),
    );
  });
};
