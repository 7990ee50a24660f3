import type { SetRule } from "./finding.ts";

export const validCatalog: SetRule = (set) => set.catalog.problems;
