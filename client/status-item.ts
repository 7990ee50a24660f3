import * as vscode from "vscode";
import type { Status } from "../server/protocol.ts";
import { CODE, type Connection, plainNotice } from "./connection.ts";

const { Information, Error: Failure } = vscode.LanguageStatusSeverity;

/** Says which config governs the active file, or why none does. */
export function statusItem(connection: Connection): vscode.Disposable {
  const item = vscode.languages.createLanguageStatusItem("rbacLens.status", CODE);
  item.name = "rbac-lens";
  item.text = "rbac-lens";

  const show = ({ config, state, detail }: Status): void => {
    const uri = config === null ? undefined : vscode.Uri.parse(config);
    item.text = uri ? vscode.workspace.asRelativePath(uri) : "No rbac-lens.json";
    item.detail = plainNotice(detail);
    item.severity = state === "broken" ? Failure : Information;
    item.command = uri
      ? { title: "Open config", command: "vscode.open", arguments: [uri] }
      : { title: "Create one", command: "rbacLens.init" };
  };

  const update = async (): Promise<void> => {
    const document = vscode.window.activeTextEditor?.document;
    if (connection.stopped) {
      const command = { title: "Restart", command: "rbacLens.restart" };
      Object.assign(item, { text: "rbac-lens", detail: "The server is not running.", severity: Failure, command });
    } else if (document && vscode.languages.match(CODE, document)) {
      const status = await connection.ask("rbacLens/status", { uri: connection.uriOf(document) });
      if (status && document === vscode.window.activeTextEditor?.document) show(status);
    }
  };

  return vscode.Disposable.from(item, connection.onDidChange(update), vscode.window.onDidChangeActiveTextEditor(update));
}
