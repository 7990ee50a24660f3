import type { Plugin } from "../../analysis/plugin.ts";
import { routeGuardOf } from "./entry.ts";

export const next: Plugin = { name: "next", router: { guardOf: routeGuardOf } };
