import type { Plugin } from "../../analysis/plugin.ts";
import { buildSettingsIn } from "./settings.ts";

/** The aliases in the configs of Vite, webpack, Nuxt, SvelteKit and their kin. */
export const buildTools: Plugin = { name: "build-tools", buildSettingsIn };
