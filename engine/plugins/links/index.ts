import { intoLink, intoNavigation, NAVIGATIONS } from "../../analysis/pages/links.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** `to` and `href` mean the same on every package's component. Which calls navigate is for the routers to say. */
export const links: Plugin = {
  name: "links",
  models: [{ name: NAVIGATIONS, forwards: intoNavigation }],
  flow: { intoTag: intoLink },
};
