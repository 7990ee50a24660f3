import {
  type ClientCapabilities,
  type CompletionItem,
  CompletionItemKind,
  CompletionItemTag,
  type CompletionList,
} from "vscode-languageserver";
import { type Completions, completionsFor, expectedAt } from "../../engine/api/completion.ts";
import type { Documents } from "../documents.ts";
import { EXPECTS_TOKEN } from "../protocol.ts";
import type { Feature } from "../server.ts";

const KINDS = { token: CompletionItemKind.Value, branch: CompletionItemKind.Module, role: CompletionItemKind.Enum };

export function completionList(found: Completions, documents: Documents, client: ClientCapabilities): CompletionList {
  const { labelDetailsSupport, tagSupport, deprecatedSupport } = client.textDocument?.completion?.completionItem ?? {};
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
}

/** The cases that `QuickAnswers` leaves: wrappers, renamed imports, broken definitions, and sets without a catalog. */
export const completion: Feature = (context) => {
  const { connection, documents, client } = context;

  connection.onCompletion((params) => {
    const at = context.at(params);
    const expected = at && expectedAt(at.project, at.file, at.offset);
    return expected ? completionList(completionsFor(expected, at.project, at.offset), documents, client) : null;
  });

  context.onRequest(EXPECTS_TOKEN, (params) => {
    const at = context.at(params);
    return !!at && !!expectedAt(at.project, at.file, at.offset);
  });
};
