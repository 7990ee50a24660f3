import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { plainNotice } from "./connection.ts";

/** Runs the bundled `rbac-lens init` in a workspace folder, and opens what it wrote. */
export async function runInit(cli: string, output: vscode.LogOutputChannel): Promise<void> {
  const folder = await chooseFolder();
  if (!folder) return;
  // In desktop VS Code, execPath is Electron.
  const options = { cwd: folder.uri.fsPath, env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", NO_COLOR: "1" } };
  try {
    const progress = { location: vscode.ProgressLocation.Notification, title: "rbac-lens: looking for tokens and roles" };
    const { stdout } = await vscode.window.withProgress(progress, () => promisify(execFile)(process.execPath, [cli, "init"], options));
    output.info(stdout);
    output.show(true);
    await vscode.window.showTextDocument(vscode.Uri.joinPath(folder.uri, "rbac-lens.json"));
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    output.error(stderr || message);
    void vscode.window.showErrorMessage(plainNotice(stderr || message));
  }
}

async function chooseFolder(): Promise<vscode.WorkspaceFolder | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 1) return vscode.window.showWorkspaceFolderPick({ placeHolder: "Where should rbac-lens.json go?" });
  if (!folders[0]) void vscode.window.showErrorMessage("Open your project's folder first.");
  return folders[0];
}
