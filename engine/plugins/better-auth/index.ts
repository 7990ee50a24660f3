import { sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { accessControl } from "./access.ts";
import { preset } from "./preset.ts";

export const betterAuth: Plugin = {
  name: "better-auth",
  presets: { "better-auth": preset },
  ...accessControl,
  requests: {
    method: (name, _, site) => (/^api\.getSession$|\.getSessionCookie$/.test(name) ? { value: sessionOrNull(site) } : undefined),
  },
};
