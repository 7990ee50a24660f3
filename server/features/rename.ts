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
      const { edits, caveat } = renameToken(found.mentions[0]!, params.newName, context.allProjects());
      if (caveat)
        void connection.sendNotification(ShowMessageNotification.type, {
          type: MessageType.Warning,
          message: caveat.replaceAll("](", "] ("),
        });
      return documents.workspaceEdit(edits, !!client.workspace?.workspaceEdit?.documentChanges);
    } catch (error) {
      throw error instanceof Refusal ? new ResponseError(LSPErrorCodes.RequestFailed, `Not renamed: ${error.message}`) : error;
    }
  });
};
