import type { Plugin } from "../../analysis/plugin.ts";
import { TRUE } from "../../logic/formula.ts";

const RADIX = /^@?radix-ui(\/|$)/;

/** Radix, vaul and Framer Motion. What all kits agree on is in `analysis/markup/`. */
export const componentKits: Plugin = {
  name: "component-kits",
  idioms: { transparent: /^(Slot|SlotRoot|AnimatePresence)$/, notLinks: /^Portal$/, popups: /vaul/, opensByTrigger: /^@?radix|^vaul/ },
  // Beside the conventional props, only `forceMount` has a say in whether one of its parts shows.
  flow: { beside: (key, _value, _frame, _flow, tag) => (tag && RADIX.test(tag.specifier) && key !== "forceMount" ? TRUE : undefined) },
};
