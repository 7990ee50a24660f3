import { startServer } from "../../server/start.ts";
import type { Run } from "../command.ts";

export const run: Run = (_, { cache }) => {
  // The server's own thread opens the cache.
  if (!cache) process.env.RBAC_LENS_CACHE = "off";
  startServer();
};
