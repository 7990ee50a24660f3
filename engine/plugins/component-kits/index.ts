import type { Plugin } from "../../analysis/plugin.ts";

/** Radix, vaul and Framer Motion. What all kits agree on is in `analysis/markup/`. */
export const componentKits: Plugin = {
  name: "component-kits",
  idioms: { transparent: /^(Slot|SlotRoot|AnimatePresence)$/, notLinks: /^Portal$/, popups: /vaul/, opensByTrigger: /^@?radix|^vaul/ },
};
