import { type CompletionItem, CompletionItemKind, CompletionItemTag } from "vscode-languageserver";
import { completionsAt } from "../../engine/editor/completion.ts";
import { expectedAt } from "../../engine/editor/expected.ts";
import type { Feature } from "../server.ts";

const KINDS = { token: CompletionItemKind.Value, branch: CompletionItemKind.Module, role: CompletionItemKind.Enum };

export const completion: Feature = (context) => {
  const { connection, documents, client } = context;
  const { labelDetailsSupport, tagSupport, deprecatedSupport } = client.textDocument?.completion?.completionItem ?? {};

  connection.onCompletion((params) => {
    const at = context.at(params);
    const found = at && completionsAt(at.project, at.file, at.offset);
    if (!found) return null;
    const range = documents.range(found.place);
    const items = found.items.map(({ kind, label, description, holders, deprecated, text }, index): CompletionItem => ({
      label,
      kind: KINDS[kind],
      labelDetails: labelDetailsSupport && holders ? { description: holders } : undefined,
      detail: description,
      documentation: holders && `Held by ${holders}.`,
      tags: deprecated && tagSupport ? [CompletionItemTag.Deprecated] : undefined,
      deprecated: (deprecated && deprecatedSupport) || undefined,
      textEdit: { range, newText: text },
      // The list is already filtered and ordered. These two keep it so, and above what Emmet offers in JSX.
      filterText: found.typed || undefined,
      sortText: `!${String(index).padStart(4, "0")}`,
    }));
    return { isIncomplete: true, items };
  });

  context.onRequest("rbacLens/expectsToken", ({ uri, position }) => {
    const at = context.at({ textDocument: { uri }, position });
    return !!at && !!expectedAt(at.project, at.file, at.offset);
  });

  return { completionProvider: { triggerCharacters: ['"', "'", "`", ":", ".", "/", "!"] } };
};
