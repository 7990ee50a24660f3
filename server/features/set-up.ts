import { setUpSummary } from "../../engine/api/init.ts";
import { fileOf } from "../documents.ts";
import type { Feature } from "../server.ts";

/** Drafts a config for a folder. The extension writes the files. */
export const setUp: Feature = (context) => {
  context.onRequest("rbacLens/draftConfig", async ({ folder }) => {
    const root = fileOf(folder);
    if (root === undefined) return null;
    const plan = await context.checker.ask("plan", { root });
    return { files: plan.files.map(({ file, text }) => ({ uri: context.documents.uriOf(file), text })), summary: setUpSummary(plan) };
  });
};
