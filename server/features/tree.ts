import { catalogChildren } from "../../engine/api/editor.ts";
import type { Feature } from "../server.ts";

/** The nodes of the extension's Permissions view. */
export const tree: Feature = (context) => {
  context.onRequest("rbacLens/tree", async ({ path }, cancellation) => {
    for (const project of context.projects()) await context.indexed({ project }, cancellation);
    const nodes = catalogChildren(context.projects(), path, context.markup(["markdown"]));
    return nodes.map(({ place, ...node }) => ({ ...node, location: place && context.documents.location(place) }));
  });
};
