import * as vscode from "vscode";
import { EXPECTS_TOKEN } from "../server/protocol.ts";
import { type Connection, DOCUMENTS } from "./connection.ts";

/** An edit that moves no caret, such as another extension's, is given up after this long. */
const CARET_PATIENCE_MS = 1000;

/** Extensions hear of an edit before they hear where it left the caret, and the server may answer in between. */
function caretMoved(): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => resolve(void listener.dispose());
    const listener = vscode.window.onDidChangeTextEditorSelection(done);
    setTimeout(done, CARET_PATIENCE_MS);
  });
}

/**
 * By default VS Code opens no list for letters typed in a string, and the setting for that would bring word suggestions into
 * every string. So this opens the list, and only where the server expects a token.
 */
export function suggestInTokens(connection: Connection): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges: [change], reason }) => {
    const editor = vscode.window.activeTextEditor;
    const typed = change && reason === undefined && /^[^\s"'`]$/.test(change.text);
    if (!typed || editor?.document !== document || !vscode.languages.match(DOCUMENTS, document)) return;
    if (!vscode.workspace.getConfiguration("editor", document).get("suggestOnTriggerCharacters")) return;

    const { version } = document;
    const { start } = change.range;
    // The question may reach the server before the edit does. The letter's start is in the string either way.
    const params = connection.client.code2ProtocolConverter.asTextDocumentPositionParams(document, start);
    const [expected] = await Promise.all([connection.ask(EXPECTS_TOKEN, params), caretMoved()]);
    if (expected && document.version === version && editor.selection.active.isEqual(start.translate(0, 1))) {
      // As an automatic request, it shows nothing when nothing matches.
      await vscode.commands.executeCommand("editor.action.triggerSuggest", { auto: true });
    }
  });
}
