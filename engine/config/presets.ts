import { TREE } from "../../runtime/grammar.ts";
import type { Preset, PresetCheck } from "./types.ts";

export const KEBAB_CASE = "[a-z0-9]+(?:-[a-z0-9]+)*";

/** Matches a whole segment. The `u` flag forbids escapes that people write, such as `\_`, so it is set only for `\p{…}`. */
export const segmentExpression = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, /\\p\{/i.test(pattern) ? "u" : "");

const modeAt = (at: string): PresetCheck["mode"] => ({ at, any: "any", all: "all" });

/** The names of rbac-ui, which rbac-lens/react shares. */
const TREE_CHECKS: PresetCheck[] = [
  { call: "hasAccess" },
  { call: "useHasAccess", list: "any", mode: modeAt("1") },
  { call: "useGuard()", list: "any", mode: modeAt("2.mode"), effect: "hides" },
  { call: "useAccessList", effect: "none" },
  { call: "useAccessList().allow.includes" },
  { call: "useAccessList().deny.includes", negated: true },
  { call: "withAccess", token: "1", mode: modeAt("2.mode"), effect: "hides" },
  { element: "AccessGate", token: "resource", mode: modeAt("mode"), fallback: "fallback" },
];

export const PRESETS = {
  tree: { grammar: { ...TREE, minDepth: 2, maxDepth: 6, segmentPattern: KEBAB_CASE }, checks: TREE_CHECKS, quiet: [] },
  exact: { grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" }, checks: [], quiet: ["require-description"] },
} satisfies Record<string, Preset>;

export const PRESET_NAMES = Object.keys(PRESETS) as (keyof typeof PRESETS)[];
