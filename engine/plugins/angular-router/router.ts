import { exportedAs } from "../../analysis/pages/registrations.ts";
import type { ClientRouter } from "../../analysis/pages/tree.ts";
import { PACKAGES } from "../angular/nodes.ts";
import { admits, NAVIGATES, targetOf } from "./guards.ts";
import { declareRoutes } from "./routes.ts";

const TAGS = new RegExp(`^${PACKAGES}tags$`);

export const router: ClientRouter = {
  name: "Angular's router",
  isUsedIn: (project) => project.mentions.of("@angular/router").length > 0,
  declare: (tree) => declareRoutes(tree),
  admits: (...given) => admits(...given),
  decidesAtOnce: true,
  outletWords: ["router-outlet", "ion-router-outlet"],
  isOutlet: (value) => /^(Ion)?RouterOutlet$/.test(exportedAs(value, TAGS) ?? ""),
  navigationOf: (call, frame) => targetOf(call, NAVIGATES, frame),
};
