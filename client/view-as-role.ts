import * as vscode from "vscode";
import type { Dimmed, RoleName, Status } from "../server/protocol.ts";
import { CODE, type Connection, DOCUMENTS } from "./connection.ts";

const REMEMBERED = "rbacLens.viewAs";

/** A word after the tag's name. */
const note = (contentText: string, color: string): vscode.DecorationRenderOptions => ({
  after: { contentText, color: new vscode.ThemeColor(color), fontStyle: "italic", margin: "0 0 0 0.5em" },
  overviewRulerColor: new vscode.ThemeColor(color),
  overviewRulerLane: vscode.OverviewRulerLane.Left,
});

const STYLES: Record<Dimmed["reason"], vscode.DecorationRenderOptions> = {
  hidden: { opacity: "0.3" },
  disabled: { ...note("◐ disabled", "charts.blue"), textDecoration: "line-through" },
  depends: note("? depends", "charts.yellow"),
};

/** A status bar item that picks roles, and dims what a user with those roles cannot see. */
export function viewAsRole(connection: Connection, memory: vscode.Memento): vscode.Disposable {
  let chosen = memory.get<RoleName[]>(REMEMBERED, []);
  let offered: Status["roles"] = [];
  const item = vscode.window.createStatusBarItem("rbacLens.viewAs", vscode.StatusBarAlignment.Right, 200);
  item.name = "rbac-lens: View as Role";
  item.command = "rbacLens.viewAsRole";
  item.tooltip = "Dim what a role cannot see, and mark what it cannot use";
  const decorations = Object.entries(STYLES).map(([reason, style]) => ({
    reason,
    type: vscode.window.createTextEditorDecorationType({ ...style, rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed }),
  }));

  const paint = async (editor: vscode.TextEditor): Promise<void> => {
    const { document } = editor;
    const { version } = document;
    const roles = chosen;
    if (!vscode.languages.match(CODE, document)) return;
    const dimmed = roles.length ? await connection.ask("rbacLens/viewAs", { uri: connection.uriOf(document), roles }) : [];
    // No answer means that the file is half typed: the marks that it has move with the text until there is one.
    if (!dimmed || document.version !== version || roles !== chosen) return;
    for (const { reason, type } of decorations) {
      const ranges = dimmed.filter((element) => element.reason === reason).map(({ range }) => range);
      editor.setDecorations(
        type,
        ranges.map((range) => connection.client.protocol2CodeConverter.asRange(range)),
      );
    }
  };

  const update = async (): Promise<void> => {
    vscode.window.visibleTextEditors.forEach(paint);
    const document = vscode.window.activeTextEditor?.document;
    if (document && vscode.languages.match(DOCUMENTS, document)) {
      offered = (await connection.ask("rbacLens/status", { uri: connection.uriOf(document) }))?.roles ?? [];
    }
    item.text = `$(eye) ${chosen.length ? `Viewing as ${chosen.map(({ role }) => role).join(" + ")}` : "View as role"}`;
    item.backgroundColor = chosen.length ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
    if (offered.length || chosen.length) item.show();
    else item.hide();
  };

  const choose = async (roles: RoleName[]): Promise<void> => {
    chosen = roles;
    await Promise.all([memory.update(REMEMBERED, roles), update()]);
  };

  const pick = async (): Promise<void> => {
    if (!offered.length) {
      if (!chosen.length) void vscode.window.showInformationMessage('Open a file whose rbac-lens.json names a "roles" source.');
      return choose([]);
    }
    const severalSets = offered.some(({ set }) => set !== offered[0]?.set);
    const items = offered.map(({ set, role, detail }) => ({
      label: role,
      description: [severalSets && set, detail].filter(Boolean).join(" · "),
      picked: chosen.some((other) => other.set === set && other.role === role),
      name: { set, role },
    }));
    const options = {
      canPickMany: true,
      title: "View as role",
      placeHolder: "Pick the roles that one user holds, or none to stop",
    } as const;
    const picked = await vscode.window.showQuickPick(items, options);
    if (picked) await choose(picked.map(({ name }) => name));
  };

  return vscode.Disposable.from(
    item,
    ...decorations.map(({ type }) => type),
    connection.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(paint)),
    vscode.commands.registerCommand("rbacLens.viewAsRole", pick),
    vscode.commands.registerCommand("rbacLens.stopViewingAsRole", () => choose([])),
  );
}
