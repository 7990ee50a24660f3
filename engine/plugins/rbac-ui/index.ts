import { TREE } from "../../../runtime/grammar.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import { checker, modelled } from "../../policy/presets/models.ts";
import { RUNTIME_CHECKS } from "../built-in/checks.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const library: Library = { packages: ["@rbac-ui/react", "@rbac-ui/core"] };

/** It follows the library's code, which differs from its documentation: any deny wins, and `ui:*` is a literal. */
const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, deny: "always", wildcard: "off", rootWildcard: true },
  checks: checksFrom(library, [...RUNTIME_CHECKS, modelled("useAccess", (question) => checker(["hasAccess"], [], question))]),
  quiet: ["require-description"],
  rolesDefineTokens: true,
};

export const rbacUi: Plugin = { name: "rbac-ui", presets: { "rbac-ui": preset } };
