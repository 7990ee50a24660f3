import { listing } from "../../analysis/pages/table.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { knownItems } from "../../eval/lists.ts";
import { valueOfActivatedRoute } from "./route-data.ts";
import { router } from "./router.ts";
import { ROUTER } from "./guards.ts";

export const angularRouter: Plugin = {
  name: "angular-router",
  routeData: "data",
  routeDataMark: /["']@angular\/router["']/,
  models: [
    // A class is a guard as it is.
    {
      name: /^mapToCan(Activate(Child)?|Match)$/,
      from: ROUTER,
      needsImport: true,
      value: ({ args: [first], frame }) => (first && knownItems(first, frame) ? first : undefined),
    },
  ],
  valueOfNew: valueOfActivatedRoute,
  router: listing(router),
};
