import { CodeActionKind, type InitializeParams, type InitializeResult, TextDocumentSyncKind } from "vscode-languageserver";

/** What the server offers to this client. */
export function introduction({ capabilities }: InitializeParams): InitializeResult {
  const { rename, codeAction } = capabilities.textDocument ?? {};
  return {
    serverInfo: { name: "rbac-lens" },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      completionProvider: { triggerCharacters: ['"', "'", "`", ":", ".", "/", "!"] },
      hoverProvider: true,
      inlayHintProvider: true,
      definitionProvider: true,
      referencesProvider: true,
      documentHighlightProvider: true,
      workspaceSymbolProvider: true,
      renameProvider: rename?.prepareSupport ? { prepareProvider: true } : true,
      codeActionProvider: !!codeAction?.codeActionLiteralSupport && { codeActionKinds: [CodeActionKind.QuickFix] },
      codeLensProvider: {},
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
}
