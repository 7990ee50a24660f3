import type { Plugin } from "../../analysis/plugin.ts";

/** Tailwind, Bootstrap and Vuetify. */
export const cssFrameworks: Plugin = {
  name: "css-frameworks",
  idioms: {
    hides: /^!?d-none!?$/,
    showsSometimes:
      /:!?(block|flex|grid|inline|inline-\w+|table[\w-]*|contents|visible)$|^d-\w+-(block|flex|grid|inline[\w-]*|table[\w-]*)$/,
  },
};
