import { sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";

export const betterAuth: Plugin = {
  name: "better-auth",
  requests: {
    method: (name, _, site) => (/^api\.getSession$|\.getSessionCookie$/.test(name) ? { value: sessionOrNull(site) } : undefined),
  },
};
