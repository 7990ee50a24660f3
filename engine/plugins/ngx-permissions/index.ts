import { TREE } from "../../../runtime/grammar.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import type { LibraryPreset } from "../../policy/presets/library.ts";
import { CHECKS, PACKAGE } from "./checks.ts";
import { CATALOG_FACTORIES, ROLE_FACTORIES } from "./definitions.ts";

const preset: LibraryPreset = {
  library: {
    packages: [PACKAGE],
    roles: ROLE_FACTORIES,
    catalog: CATALOG_FACTORIES,
    namesAreTokens: true,
    separatesFreely: true,
    goesByNames: true,
  },
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
  checks: CHECKS,
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const ngxPermissions: Plugin = { name: PACKAGE, presets: { [PACKAGE]: preset } };
