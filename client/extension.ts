import * as vscode from "vscode";
import type { Location, Position } from "vscode-languageclient";
import { SHOW_LOCATIONS } from "../server/protocol.ts";
import { Connection } from "./connection.ts";
import { runInit } from "./init.ts";
import { permissionsView } from "./permissions-view.ts";
import { statusItem } from "./status-item.ts";
import { suggestInTokens } from "./suggest.ts";
import { OPEN_PLACE, openPlace } from "./summary-page.ts";
import { viewAsRole } from "./view-as-role.ts";

let running: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const connection = (running = new Connection(context.asAbsolutePath("dist/server.js")));
  const convert = connection.client.protocol2CodeConverter;
  const { registerCommand, executeCommand } = vscode.commands;
  const view = permissionsView(connection);
  context.subscriptions.push(
    connection.output,
    suggestInTokens(connection),
    statusItem(connection),
    viewAsRole(connection, context.workspaceState),
    view,
    registerCommand("rbacLens.restart", () => connection.restart()),
    registerCommand("rbacLens.showOutput", () => connection.output.show()),
    registerCommand("rbacLens.init", async () => view.announce(await runInit(connection))),
    registerCommand(OPEN_PLACE, openPlace),
    registerCommand(SHOW_LOCATIONS, (uri: string, position: Position, locations: Location[]) =>
      executeCommand("editor.action.showReferences", convert.asUri(uri), convert.asPosition(position), locations.map(convert.asLocation)),
    ),
  );
  await connection.client.start();
}

export async function deactivate(): Promise<void> {
  await running?.client.dispose();
}
