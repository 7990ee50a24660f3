import type { MessagePort } from "node:worker_threads";
import { createConnection, PortMessageReader, PortMessageWriter } from "vscode-languageserver/node";
import type { Host } from "../engine/api/files.ts";
import { CacheFolder, openWorkspace } from "../engine/api/workspace.ts";
import { introduction } from "./capabilities.ts";
import type { StartThread } from "./checker/link.ts";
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
import { setUp } from "./features/set-up.ts";
import { settings } from "./features/settings.ts";
import { status } from "./features/status.ts";
import { tree } from "./features/tree.ts";
import { watching } from "./features/watching.ts";

/** Sets up its handlers. */
export type Feature = (context: Context) => void;

const FEATURES: Feature[] = [
  ...[documentSync, watching, settings, diagnostics, status],
  ...[completion, hover, elements, navigation, rename, quickFixes, codeLens, tree, setUp],
];

/** Answers the messages that `Front` passes on. Resolves once the client has introduced itself. */
export function serve(port: MessagePort, startChecker: StartThread, host?: Host): Promise<Context> {
  const connection = createConnection(new PortMessageReader(port), new PortMessageWriter(port));
  return new Promise((resolve) => {
    connection.onInitialize((params) => {
      const context = new Context(connection, params, openWorkspace({ host, watches: true, cacheOf: CacheFolder.of }), startChecker);
      for (const feature of FEATURES) feature(context);
      connection.onInitialized(() => context.start());
      connection.onShutdown(() => context.stop());
      resolve(context);
      return introduction(params);
    });
    connection.listen();
  });
}
