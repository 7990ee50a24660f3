import * as vscode from "vscode";
import { EXPECTS_TOKEN } from "../server/protocol.ts";
import { type Connection, DOCUMENTS } from "./connection.ts";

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
    const position = change.range.start.translate(0, 1);
    const params = connection.client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
    const expected = await connection.ask(EXPECTS_TOKEN, params);
    if (expected && document.version === version && editor.selection.active.isEqual(position)) {
      // As an automatic request, it shows nothing when nothing matches.
      await vscode.commands.executeCommand("editor.action.triggerSuggest", { auto: true });
    }
  });
}
