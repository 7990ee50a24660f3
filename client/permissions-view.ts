import * as vscode from "vscode";
import type { TreeNode } from "../server/protocol.ts";
import type { Connection } from "./connection.ts";

const ICONS: Record<TreeNode["kind"], string> = {
  config: "root-folder",
  set: "library",
  branch: "symbol-namespace",
  token: "key",
  deprecated: "warning",
  roles: "organization",
  role: "person",
  uses: "references",
  use: "go-to-file",
};

/** The catalog as a tree in the explorer. The server decides what the nodes are. */
export function permissionsView(connection: Connection): vscode.Disposable {
  const changed = new vscode.EventEmitter<undefined>();
  const children = async (parent?: TreeNode): Promise<TreeNode[]> =>
    (await connection.ask("rbacLens/tree", { path: parent?.path ?? [] })) ?? [];

  const itemOf = ({ path, kind, label, detail, tooltip, location, hasChildren }: TreeNode): vscode.TreeItem => {
    const { None, Collapsed } = vscode.TreeItemCollapsibleState;
    const target = location && connection.client.protocol2CodeConverter.asLocation(location);
    return {
      id: JSON.stringify(path),
      label,
      description: detail,
      tooltip: tooltip === undefined ? undefined : new vscode.MarkdownString(tooltip),
      iconPath: new vscode.ThemeIcon(ICONS[kind]),
      collapsibleState: hasChildren ? Collapsed : None,
      command: target && { title: "Open", command: "vscode.open", arguments: [target.uri, { selection: target.range }] },
    };
  };

  const treeDataProvider = { onDidChangeTreeData: changed.event, getChildren: children, getTreeItem: itemOf };
  const view = vscode.window.createTreeView("rbacLens.permissions", { treeDataProvider, showCollapseAll: true });
  let shown = false;
  const refresh = async (): Promise<void> => {
    changed.fire(undefined);
    // The view stays out of the explorer until there is something to show in it.
    if (shown || !(await children()).length) return;
    shown = true;
    await vscode.commands.executeCommand("setContext", "rbacLens.hasCatalog", true);
  };
  return vscode.Disposable.from(view, changed, connection.onDidChange(refresh));
}
