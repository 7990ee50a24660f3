import type { Plugin } from "../../analysis/plugin.ts";
import { autoImportsIn } from "./auto-imports.ts";
import { writtenMember } from "./options.ts";
import { parseVue } from "./parse.ts";
import { regionAt, scanMarkup } from "./scan.ts";

export const vue: Plugin = {
  name: "vue",
  language: { extension: ".vue", parse: parseVue, scan: scanMarkup, regionAt, writtenMember },
  autoImports: autoImportsIn,
  builtFolders: [".nuxt"],
};
