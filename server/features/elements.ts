import type { CancellationToken } from "vscode-languageserver";
import { dimmedRanges, dimmingFor, type Hint, shifted, tagHint, tokenHints } from "../../engine/api/editor.ts";
import { elementsIn, type Guarded } from "../../engine/api/answers.ts";
import { holds, InputError, once } from "../../engine/api/base.ts";
import type { Target } from "../context.ts";
import type { Feature } from "../server.ts";

/** Inlay hints, and the extension's "view as role". */
export const elements: Feature = (context) => {
  const { connection, documents, workspace, events } = context;
  /** While a file is half typed its hints stay, or the text would jump at each keystroke. */
  const lastHints = new Map<string, Hint[]>();

  /** Undefined when the file does not parse. */
  async function mapElements<T>(target: Target, cancellation: CancellationToken, map: (element: Guarded) => T): Promise<T[] | undefined> {
    const { project, file } = target;
    await context.indexed(target, cancellation, false);
    if (!project.governs(file) || !project.sets.some(({ roles }) => roles.size)) return [];
    if (project.modules.get(file) instanceof InputError) return undefined;
    const all = elementsIn(project, file);
    const results: T[] = [];
    await context.inSlices(file, cancellation, () => results.length < all.length && results.push(map(all[results.length]!)) > 0);
    return results;
  }

  connection.languages.inlayHint.on(async ({ textDocument: { uri }, range }, cancellation) => {
    const target = context.settings.inlayHints ? context.target(uri) : undefined;
    if (!target) return null;
    const { project, file } = target;
    const wanted = { start: documents.offset(file, range.start), end: documents.offset(file, range.end) };
    const ofTokens = once(() => tokenHints(project, file).filter(({ place }) => holds(wanted, place.end)));
    const ofTags = await mapElements(
      target,
      cancellation,
      (element) => (holds(wanted, element.tag.end) && tagHint(element, ofTokens())) || [],
    );
    const kept = lastHints.get(file) ?? [];
    const hints = ofTags
      ? [...(project.governs(file) ? ofTokens() : []), ...ofTags.flat()]
      : kept.filter(({ place }) => holds(wanted, place.end));
    if (documents.open.has(file)) lastHints.set(file, [...hints, ...kept.filter(({ place }) => !holds(wanted, place.end))]);
    return hints
      .sort((a, b) => a.place.end - b.place.end)
      .map(({ place, label, tooltip }) => ({ position: documents.position(file, place.end), label, tooltip, paddingLeft: true }));
  });

  context.onRequest("rbacLens/viewAs", async ({ uri, roles }, cancellation) => {
    const target = context.target(uri);
    if (!target) return [];
    const marked = await mapElements(target, cancellation, (element) => ({ element, dimming: dimmingFor(element, target.project, roles) }));
    return marked ? dimmedRanges(marked).map(({ place, reason }) => ({ range: documents.range(place), reason })) : null;
  });

  events.on("edit", (file, before) => void lastHints.set(file, shifted(lastHints.get(file) ?? [], before, workspace.files.text(file))));
  events.on("close", (file) => lastHints.delete(file));
};
