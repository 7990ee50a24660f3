import { fileOf } from "../documents.ts";
import type { Feature } from "../server.ts";

export const documentSync: Feature = ({ connection, documents, background, events }) => {
  connection.onDidOpenTextDocument((params) => documents.opened(params));
  connection.onDidChangeTextDocument((params) => documents.changed(params));
  connection.onDidSaveTextDocument(({ textDocument: { uri } }) => void events.emit("save", fileOf(uri) ?? ""));
  connection.onDidCloseTextDocument((params) => {
    const file = documents.closed(params);
    if (file !== undefined) events.emit("close", file);
  });
  for (const event of ["edit", "save", "close"] as const) events.on(event, () => background.restart());
};
