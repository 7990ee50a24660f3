import * as vscode from "vscode";
import { LanguageClient, type Middleware, State, TransportKind } from "vscode-languageclient/node";
import { CHANGED, type Requests, SHOW_LOCATIONS } from "../server/protocol.ts";

/** From the list of plugins, when the extension is packaged. */
declare const TEMPLATE_EXTENSIONS: string[];

export const CODE = [
  ...["javascript", "javascriptreact", "typescript", "typescriptreact"].map(onDisk),
  // By name, since VS Code knows no such language until its own extension is installed.
  ...TEMPLATE_EXTENSIONS.map((extension) => ({ scheme: "file", pattern: `**/*${extension}` })),
];
export const DOCUMENTS = [...CODE, ...["json", "jsonc", "yaml", "markdown"].map(onDisk), { scheme: "file", pattern: "**/*.{csv,tsv}" }];

function onDisk(language: string): { scheme: string; language: string } {
  return { scheme: "file", language };
}

const middleware: Middleware = {
  // VS Code passes a refused rename on to TypeScript, which would rename a union-typed string regardless. An empty edit ends it here.
  async provideRenameEdits(document, position, name, cancellation, next) {
    try {
      return await next(document, position, name, cancellation);
    } catch (error) {
      // Without a button, the notification would cut the reason off after one line.
      void vscode.window.showErrorMessage(plainNotice((error as Error).message), "Try Another Name").then((again) => {
        if (again) void vscode.commands.executeCommand("editor.action.rename", [document.uri, position]);
      });
      return new vscode.WorkspaceEdit();
    }
  },
};

/** A notification turns `[text](target)` into a link, and messages quote the user's files. */
export function plainNotice(message: string): string {
  return message.replaceAll("](", "] (");
}

/** The running server. */
export class Connection {
  readonly client: LanguageClient;
  readonly output = vscode.window.createOutputChannel("rbac-lens", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(module: string) {
    const options = {
      documentSelector: DOCUMENTS,
      outputChannel: this.output,
      middleware,
      // For the colours of a hover. The server escapes whatever comes from the user's files.
      markdown: { supportHtml: true },
      synchronize: { configurationSection: "rbacLens" },
    };
    this.client = new LanguageClient("rbacLens", "rbac-lens", { module, transport: TransportKind.stdio }, options);
    this.client.registerFeature({
      fillClientCapabilities: (capabilities) => void (capabilities.experimental = { rbacLens: { commands: [SHOW_LOCATIONS] } }),
      initialize: () => undefined,
      getState: () => ({ kind: "static" }),
      clear: () => undefined,
    });
    this.client.onNotification(CHANGED, () => this.changed.fire());
    this.client.onDidChangeState(() => this.changed.fire());
  }

  get stopped(): boolean {
    return this.client.state === State.Stopped || this.client.state === State.StartFailed;
  }

  /** Undefined while the server is not running, or when it could not answer. */
  async ask<Method extends keyof Requests>(
    method: Method,
    params: Parameters<Requests[Method]>[0],
  ): Promise<ReturnType<Requests[Method]> | undefined> {
    if (this.client.state !== State.Running) return undefined;
    try {
      return (await this.client.sendRequest<ReturnType<Requests[Method]> | null>(method, params)) ?? undefined;
    } catch (error) {
      this.output.debug(`${method}: ${(error as Error).message}`);
      return undefined;
    }
  }

  /** As `ask`, for what the user has asked for: it waits for the server to start, and throws what goes wrong. */
  demand<Method extends keyof Requests>(method: Method, params: Parameters<Requests[Method]>[0]): Promise<ReturnType<Requests[Method]>> {
    return this.client.sendRequest(method, params);
  }

  uriOf(document: vscode.TextDocument): string {
    return this.client.code2ProtocolConverter.asUri(document.uri);
  }

  async restart(): Promise<void> {
    // A server that hangs fails to stop in time, and is then ended by the client library.
    if (this.client.state === State.Running) await this.client.stop().catch(() => undefined);
    await this.client.start();
  }
}
