import { elementHover, entryHover, matcherHover, mentionHover } from "../../engine/api/editor.ts";
import type { Feature } from "../server.ts";
import { markupFor } from "../markup.ts";

export const hover: Feature = (context) => {
  const { connection, documents, client } = context;
  const markup = markupFor(client.textDocument?.hover?.contentFormat, client, documents);

  connection.onHover(async (params, cancellation) => {
    const at = context.at(params);
    if (!at) return null;
    const { project, file, offset } = at;
    let found = mentionHover(project, file, offset, markup, true);
    if (!found && project.governs(file)) {
      await context.indexed(at, cancellation);
      found =
        mentionHover(project, file, offset, markup) ??
        matcherHover(project, file, offset, markup) ??
        elementHover(project, file, offset, markup) ??
        entryHover(project, file, offset, markup);
    }
    return found ? { contents: markup.content(found.text), range: documents.range(found.place) } : null;
  });
};
