import { LSPErrorCodes, MessageType, ResponseError, ShowMessageNotification } from "vscode-languageserver";
import { Refusal, renamable, renameToken } from "../../engine/api/editor.ts";
import type { Feature } from "../server.ts";
import { mentionsFor } from "./navigation.ts";

export const rename: Feature = (context) => {
  const { connection, documents, client } = context;

  connection.onPrepareRename(async (params, cancellation) => {
    const found = await mentionsFor(context, params, cancellation);
    const start = found && renamable(found.mentions[0]!, found.project);
    return start ? { range: documents.range(start.place), placeholder: start.name } : null;
  });

  connection.onRenameRequest(async (params, cancellation) => {
    // An edit to a closed file must fit what is on disk now, whatever the watcher has said so far.
    context.refresh();
    const found = await mentionsFor(context, params, cancellation);
    if (!found || !renamable(found.mentions[0]!, found.project)) return null;
    try {
      const { edits, guesses, leftBehind, caveat } = renameToken(found.mentions[0]!, params.newName, context.allProjects());
      const { documentChanges = false, changeAnnotationSupport } = client.workspace?.workspaceEdit ?? {};
      const canAsk = documentChanges && !!changeAnnotationSupport;
      for (const warning of [canAsk ? undefined : leftBehind, caveat]) {
        const message = warning?.replaceAll("](", "] (");
        if (message) void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
      }
      return documents.workspaceEdit(edits, documentChanges, canAsk ? guesses : []);
    } catch (error) {
      throw error instanceof Refusal ? new ResponseError(LSPErrorCodes.RequestFailed, `Not renamed: ${error.message}`) : error;
    }
  });
};
