import { catalogChildren } from "../../engine/api/editor.ts";
import type { Feature } from "../server.ts";
import { markupFor } from "../markup.ts";

/** The nodes of the extension's Permissions view, and why there may be none. */
export const tree: Feature = (context) => {
  const { documents } = context;

  context.onRequest("rbacLens/tree", async ({ path }, cancellation) => {
    for (const project of context.projects()) await context.indexed({ project }, cancellation);
    const nodes = catalogChildren(context.projects(), path, markupFor(["markdown"], context.client, documents));
    return nodes.map(({ place, ...node }) => ({ ...node, location: place && documents.location(place) }));
  });

  context.onRequest("rbacLens/overview", () => {
    const projects = context.allProjects();
    const shown = projects.find(({ usable }) => !usable) ?? projects[0];
    if (!shown) return { state: "no-config" };
    const hasTokens = projects.some(({ sets }) => sets.some(({ catalog }) => catalog.tokens.size));
    return { state: hasTokens ? "ready" : shown.usable ? "no-catalog" : "broken", config: documents.uriOf(shown.configFile) };
  });
};
