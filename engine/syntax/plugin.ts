import type { AutoImporter } from "../files/resolve/resolver.ts";
import type { Language } from "./language.ts";

/** What parsing asks of a plugin. Each later layer adds its own part: see `Plugin` in analysis/plugin.ts. */
export interface SyntaxPlugin {
  name: string;
  language?: Language;
  autoImports?: AutoImporter;
  /** The folders that its tools build into, which `init` leaves out. */
  builtFolders?: string[];
}
