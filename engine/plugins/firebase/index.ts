import { verification } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";

export const firebase: Plugin = {
  name: "firebase",
  requests: { method: (name, args, site) => (/\.verify(IdToken|SessionCookie)$/.test(name) ? verification(args(), site) : undefined) },
};
