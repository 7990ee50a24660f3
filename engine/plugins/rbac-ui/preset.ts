import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../analysis/presets/library.ts";
import { checker, IF_DENIED, modelled } from "../../analysis/presets/models.ts";

const modeAt = (at: string): PresetCheck["mode"] => ({ at, any: "any", all: "all" });

/** rbac-lens/react shares these names. */
export const RBAC_UI_CHECKS: PresetCheck[] = [
  { call: "hasAccess" },
  { call: "useHasAccess", list: "any", mode: modeAt("1") },
  { call: "useGuard()", list: "any", mode: modeAt("2.mode"), effect: "hides", model: { parts: { "2.onDeny": IF_DENIED } } },
  { call: "useAccessList", effect: "none" },
  { call: "useAccessList().allow.includes" },
  { call: "useAccessList().deny.includes", negated: true },
  { call: "withAccess", token: "1", mode: modeAt("2.mode"), effect: "hides", model: { parts: { "2.fallback": IF_DENIED } } },
  { element: "AccessGate", token: "resource", mode: modeAt("mode"), fallback: "fallback" },
];

const library: Library = { packages: ["@rbac-ui/react", "@rbac-ui/core"] };

/** It follows the library's code, which differs from its documentation: any deny wins, and `ui:*` is a literal. */
export const RBAC_UI: LibraryPreset = {
  library,
  grammar: { ...TREE, deny: "always", wildcard: "off", rootWildcard: true },
  checks: checksFrom(library, [...RBAC_UI_CHECKS, modelled("useAccess", (question) => checker(["hasAccess"], [], question))]),
  quiet: ["require-description"],
  rolesDefineTokens: true,
};
