import * as vscode from "vscode";
import type { Overview, SetUpSummary, TreeNode } from "../server/protocol.ts";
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

/** The catalog as a tree in the explorer. The server decides what the nodes are. With none, the manifest says why. */
export function permissionsView(connection: Connection): vscode.Disposable & { announce(summary: SetUpSummary | undefined): void } {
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
  let overview: Overview | undefined;
  const refresh = async (): Promise<void> => {
    overview = (await connection.ask("rbacLens/overview", {})) ?? overview;
    if (overview?.state === "no-config") view.message = undefined;
    await vscode.commands.executeCommand("setContext", "rbacLens.state", overview?.state);
    changed.fire(undefined);
  };
  const openConfig = (): unknown => overview?.config && vscode.window.showTextDocument(vscode.Uri.parse(overview.config));
  const parts = [view, changed, connection.onDidChange(refresh), vscode.commands.registerCommand("rbacLens.openConfig", openConfig)];
  return {
    dispose: () => parts.forEach((part) => part.dispose()),
    announce(summary) {
      // A message would take the place of the words for an empty view.
      if (summary?.found.length) view.message = summary.headline;
    },
  };
}
