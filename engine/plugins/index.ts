import type { Plugin } from "../analysis/plugin.ts";
import { next } from "./next/index.ts";
import { vue } from "./vue/index.ts";

export const PLUGINS: readonly Plugin[] = [next, vue];
