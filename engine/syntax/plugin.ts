import type { Files } from "../files/files.ts";
import type { BuildSettings } from "../files/resolve/aliases.ts";
import type { AutoImporter } from "../files/resolve/resolver.ts";
import type { Language } from "./language.ts";
import type { Idioms } from "./idioms.ts";
import type { Module } from "./module.ts";

/** What parsing asks of a plugin. Each later layer adds its own part: see `Plugin` in analysis/plugin.ts. */
export interface SyntaxPlugin {
  name: string;
  idioms?: Idioms;
  language?: Language;
  autoImports?: AutoImporter;
  /** The aliases and module folders that the configs in a folder declare. */
  buildSettingsIn?(files: Files, folder: string, moduleAt: (file: string) => Module | undefined): BuildSettings;
  /** The folders that its tools build into, which `init` leaves out. */
  builtFolders?: string[];
}
