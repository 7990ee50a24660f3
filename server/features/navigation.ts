import { type CancellationToken, DocumentHighlightKind, SymbolKind, type TextDocumentPositionParams } from "vscode-languageserver";
import {
  definitionsOf,
  distinct,
  type Mention,
  mentionsAt,
  referencesIn,
  referencesTo,
  setsSharing,
  symbolsIn,
} from "../../engine/api/editor.ts";
import type { Context, Target } from "../context.ts";
import type { Feature } from "../server.ts";

/** What stands at a position, once the index is whole. */
export async function mentionsFor(
  context: Context,
  params: TextDocumentPositionParams,
  cancellation: CancellationToken,
  isUrgent = true,
): Promise<(Target & { mentions: Mention[] }) | undefined> {
  const at = context.at(params);
  if (!at || !(at.project.governs(at.file) || at.project.definitionFiles.has(at.file))) return undefined;
  await context.indexed(at, cancellation, isUrgent);
  const mentions = mentionsAt(at.project, at.file, at.offset);
  return mentions.length ? { ...at, mentions } : undefined;
}

export const navigation: Feature = (context) => {
  const { connection, documents } = context;

  connection.onDefinition(async (params, cancellation) => {
    const found = await mentionsFor(context, params, cancellation);
    return found ? distinct(found.mentions.flatMap(definitionsOf)).map((place) => documents.location(place)) : null;
  });

  connection.onReferences(async (params, cancellation) => {
    const found = await mentionsFor(context, params, cancellation);
    if (!found) return null;
    for (const { project } of setsSharing(found.mentions[0]!, context.allProjects()))
      await context.indexed({ ...found, project }, cancellation);
    // The definitions may have been read again meanwhile.
    const all =
      (await mentionsFor(context, params, cancellation))?.mentions.flatMap((mention) => referencesTo(mention, context.projects())) ?? [];
    const wanted = all.filter(({ as }) => as !== "definition" || params.context?.includeDeclaration);
    return distinct(wanted.map(({ place }) => place)).map((place) => documents.location(place));
  });

  connection.onDocumentHighlight(async (params, cancellation) => {
    const found = await mentionsFor(context, params, cancellation, false);
    const all = found?.mentions.flatMap((mention) => referencesIn(found.project, found.file, mention));
    const { Read, Write } = DocumentHighlightKind;
    return all?.map(({ as, place }) => ({ range: documents.range(place), kind: as === "definition" ? Write : Read })) ?? null;
  });

  connection.onWorkspaceSymbol(({ query }) =>
    symbolsIn(context.allProjects(), query).map(({ kind, name, set, place }) => ({
      name,
      kind: kind === "role" ? SymbolKind.Class : SymbolKind.Constant,
      containerName: set.name === "default" ? `${kind}s` : `${set.name} ${kind}s`,
      location: documents.location(place),
    })),
  );
};
