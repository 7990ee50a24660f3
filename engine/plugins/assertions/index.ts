import { FALSE } from "../../logic/formula.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** Node's `assert`, `invariant` and `tiny-invariant`. */
export const assertions: Plugin = {
  name: "assertions",
  models: [
    {
      name: /^(assert|invariant|ok)$/,
      from: /assert|invariant/,
      returns: (args, frame) => (args()[0] ? truthy(args()[0]!, frame) : FALSE),
    },
  ],
};
