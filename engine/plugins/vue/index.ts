import type { Plugin } from "../../analysis/plugin.ts";

export const vue: Plugin = { name: "vue" };
