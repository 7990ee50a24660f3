import type { Plugin } from "../../analysis/plugin.ts";
import { makingFiles } from "../../analysis/routes/setup/files.ts";
import { stackTables } from "../../analysis/routes/stacks/apps.ts";
import { adapterExports, appExports, factoryExports } from "./apps.ts";
import { hono as dialect } from "./dialect.ts";
import { clerkExports, combineExports, cookieExports, jwtExports, streamingExports } from "./middleware.ts";

const APPS = /^((npm:|jsr:@hono\/)?hono(\/(tiny|quick))?|@hono\/zod-openapi)$/;
const MAKERS = new RegExp(`${APPS.source}|^hono/factory$`);

export const hono: Plugin = {
  name: "hono",
  router: {
    tables: (project) =>
      project.store.query("Hono", () =>
        stackTables(project, "hono", dialect, makingFiles(project, "hono", MAKERS, /\bnew\s|createFactory/)),
      ),
  },
  requests: {
    exitsOf: () => [],
    packages: [
      [APPS, appExports],
      [/^hono\/(vercel|nextjs)$|^@hono\/node-server\/vercel$/, adapterExports],
      [/^hono\/factory$/, factoryExports],
      [/^hono\/jw[tk]$/, jwtExports],
      [/^hono\/cookie$/, cookieExports],
      [/^hono\/streaming$/, streamingExports],
      [/^hono\/combine$/, combineExports],
      [/^@hono\/clerk-auth$/, clerkExports],
    ],
  },
};
