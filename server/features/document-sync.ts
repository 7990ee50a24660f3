import { TextDocumentSyncKind } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { fileOf } from "../documents.ts";
import type { Feature } from "../server.ts";

export const documentSync: Feature = ({ connection, workspace, documents: { open }, background, events }) => {
  const take = (file: string, document: TextDocument): void => {
    const before = workspace.files.text(file);
    open.set(file, document);
    workspace.setText(file, document.getText().replace(/^\uFEFF/, ""));
    events.emit("edit", file, before);
    background.restart();
  };

  connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version, text } }) => {
    const file = fileOf(uri);
    if (file !== undefined) take(file, TextDocument.create(uri, languageId, version, text));
  });

  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    const file = fileOf(uri);
    const document = open.get(file ?? "");
    // One at a time, so that findings between two distant changes keep their place.
    if (document) for (const change of contentChanges) take(file!, TextDocument.update(document, [change], version));
  });

  connection.onDidSaveTextDocument(({ textDocument: { uri } }) => {
    events.emit("save", fileOf(uri) ?? "");
    background.restart();
  });

  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    const file = fileOf(uri);
    if (file === undefined || !open.delete(file)) return;
    workspace.setText(file, undefined);
    events.emit("close", file);
    background.restart();
  });

  return { textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true } };
};
