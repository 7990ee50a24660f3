import type { PresetCheck } from "../../policy/config/types.ts";
import { IF_DENIED } from "../../policy/presets/models.ts";

const modeAt = (at: string): PresetCheck["mode"] => ({ at, any: "any", all: "all" });

/** The checks of rbac-lens/react. */
export const RUNTIME_CHECKS: PresetCheck[] = [
  { call: "hasAccess" },
  { call: "useHasAccess", list: "any", mode: modeAt("1") },
  { call: "useGuard()", list: "any", mode: modeAt("2.mode"), effect: "hides", model: { parts: { "2.onDeny": IF_DENIED } } },
  { call: "useAccessList", effect: "none" },
  { call: "useAccessList().allow.includes" },
  { call: "useAccessList().deny.includes", negated: true },
  { call: "withAccess", token: "1", mode: modeAt("2.mode"), effect: "hides", model: { parts: { "2.fallback": IF_DENIED } } },
  { element: "AccessGate", token: "resource", mode: modeAt("mode"), fallback: "fallback" },
];
