import type { PolicyPlugin } from "../policy/plugin.ts";
import type { Router } from "./router.ts";
import type { RequestModels } from "./routes/models.ts";

/** All that the engine knows of one library, framework or template language. Every part but the name is optional. */
export interface Plugin extends PolicyPlugin {
  router?: Router;
  requests?: RequestModels;
}
