import { type Connection, createConnection, type ServerCapabilities, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import type { Host } from "../engine/files/host.ts";
import { Workspace } from "../engine/workspace.ts";
import { Context } from "./context.ts";
import { codeLens } from "./features/code-lens.ts";
import { completion } from "./features/completion.ts";
import { diagnostics } from "./features/diagnostics.ts";
import { documentSync } from "./features/document-sync.ts";
import { elements } from "./features/elements.ts";
import { hover } from "./features/hover.ts";
import { navigation } from "./features/navigation.ts";
import { quickFixes } from "./features/quick-fixes.ts";
import { rename } from "./features/rename.ts";
import { settings } from "./features/settings.ts";
import { status } from "./features/status.ts";
import { tree } from "./features/tree.ts";
import { watching } from "./features/watching.ts";
import { lifecycle } from "./lifecycle.ts";

/** Sets up its handlers, and says what it adds to the server's capabilities. */
export type Feature = (context: Context) => ServerCapabilities;

const FEATURES: Feature[] = [
  ...[documentSync, watching, settings, diagnostics, status],
  ...[completion, hover, elements, navigation, rename, quickFixes, codeLens, tree],
];

/** Answers on a connection. Resolves once the client has introduced itself. */
export function serve(connection: Connection, host?: Host): Promise<Context> {
  return new Promise((resolve) => {
    connection.onInitialize((params) => {
      const context = new Context(connection, params, new Workspace({ host, watches: true }));
      const capabilities: ServerCapabilities = Object.assign({}, ...FEATURES.map((feature) => feature(context)));
      connection.onInitialized(() => context.start());
      connection.onShutdown(() => context.stop());
      resolve(context);
      return { capabilities, serverInfo: { name: "rbac-lens" } };
    });
    connection.listen();
  });
}

/** The language server, on standard input and output. */
export function startServer(): void {
  const writer = new StreamMessageWriter(process.stdout);
  void serve(createConnection(new StreamMessageReader(process.stdin), writer, { messageStrategy: lifecycle(writer) }));
  // An editor that dies says no goodbye. Messages that it sent before are still answered.
  process.stdin.on("end", () => setTimeout(() => process.exit(1), 500));
}
