import { TREE } from "../../../runtime/grammar.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import type { LibraryPreset } from "../../policy/presets/library.ts";
import { CHECKS, PACKAGE } from "./checks.ts";

const preset: LibraryPreset = {
  library: { packages: [PACKAGE], namesAreTokens: true, separatesFreely: true, goesByNames: true },
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
  checks: CHECKS,
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const ngxPermissions: Plugin = { name: PACKAGE, presets: { [PACKAGE]: preset } };
