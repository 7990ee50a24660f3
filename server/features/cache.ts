import type { Feature } from "../server.ts";

/** Writing keeps requests waiting for a moment. */
const PAUSE_MS = 300_000;

/** Writes the cache when the background work is first done, now and then after that, and at the end. */
export const cache: Feature = ({ workspace, background, events }) => {
  let next = 0;
  background.lastJobs.push(() => {
    if (performance.now() < next) return [];
    workspace.saveCache();
    next = performance.now() + PAUSE_MS;
    return [];
  });
  events.on("stop", () => workspace.saveCache());
};
