import fs from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import type { SetUpSummary } from "../server/protocol.ts";
import { type Connection, plainNotice } from "./connection.ts";
import { showSummary } from "./summary-page.ts";

/** Writes a config for a workspace folder, and opens it beside a summary of what was found. */
export async function runInit(connection: Connection): Promise<SetUpSummary | undefined> {
  const folder = await chooseFolder();
  if (!folder) return undefined;
  const config = vscode.Uri.joinPath(folder.uri, "rbac-lens.json");
  if (await fs.lstat(config.fsPath).catch(() => undefined)) {
    void vscode.window.showInformationMessage("This folder has an rbac-lens.json already. To start over, delete it first.");
    return void vscode.window.showTextDocument(config);
  }
  try {
    const progress = { location: vscode.ProgressLocation.Notification, title: "rbac-lens: looking for tokens, roles and checks" };
    const { files, summary } = await vscode.window.withProgress(progress, () =>
      connection.demand("rbacLens/draftConfig", { folder: folder.uri.toString() }),
    );
    for (const { uri, text } of files) {
      const { fsPath } = vscode.Uri.parse(uri);
      await fs.mkdir(path.dirname(fsPath), { recursive: true });
      await fs.writeFile(fsPath, text, { flag: "wx" });
    }
    await vscode.window.showTextDocument(config, { preview: false });
    showSummary(summary, folder.uri);
    return summary;
  } catch (error) {
    connection.output.error(error as Error);
    return void vscode.window.showErrorMessage(plainNotice(`rbac-lens.json was not written. ${(error as Error).message}`));
  }
}

async function chooseFolder(): Promise<vscode.WorkspaceFolder | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 1) return vscode.window.showWorkspaceFolderPick({ placeHolder: "Where should rbac-lens.json go?" });
  if (!folders[0]) void vscode.window.showErrorMessage("Open your project's folder first.");
  return folders[0];
}
