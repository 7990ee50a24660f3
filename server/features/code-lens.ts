import { LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { lensesIn } from "../../engine/api/editor.ts";
import { SHOW_LOCATIONS } from "../protocol.ts";
import type { Feature } from "../server.ts";

export const codeLens: Feature = (context) => {
  const { connection, documents } = context;

  connection.onCodeLens(async ({ textDocument: { uri } }, cancellation) => {
    const target = context.target(uri);
    if (!context.settings.codeLens || !target) return null;
    if (!target.project.definitionFiles.has(target.file) && !target.project.governs(target.file)) return null;
    await context.indexed(target, cancellation, false);
    const readers = context.allProjects().filter(({ definitionFiles }) => definitionFiles.has(target.file));
    for (const project of readers) await context.indexed({ ...target, project }, cancellation);
    if (!readers.length) await context.indexed(target, cancellation);
    const { project, file } = target;
    const version = documents.open.get(file)?.version;
    const ofRoutes = project.governs(file)
      ? await context.checker.ask("lenses", { configFile: project.configFile, file, texts: documents.texts() }, cancellation)
      : [];
    if (documents.open.get(file)?.version !== version) throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
    return [...lensesIn(project, file, readers), ...ofRoutes].map(({ place, title, places }) => {
      const range = documents.range(place);
      // LSP has no command that lists locations, so in other editors a lens only informs.
      if (!context.isExtension || !places.length) return { range, command: { title, command: "" } };
      return {
        range,
        command: { title, command: SHOW_LOCATIONS, arguments: [uri, range.start, places.map((one) => documents.location(one))] },
      };
    });
  });
};
