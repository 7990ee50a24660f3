import { TREE } from "../../runtime/grammar.ts";
import { ACCESS_CONTROL_KIT } from "../presets/access-control-kit.ts";
import { AUTHRAIL } from "../presets/authrail.ts";
import { AUTHZ_GATE } from "../presets/authz-gate.ts";
import { GATEHOUSE } from "../presets/gatehouse.ts";
import { NEXT_AUTH_PERMISSIONS } from "../presets/next-auth-permissions.ts";
import { RBAC_SHIELD } from "../presets/rbac-shield.ts";
import { RBAC_UI, RBAC_UI_CHECKS } from "../presets/rbac-ui.ts";
import { REACT_AUTH_GATE } from "../presets/react-auth-gate.ts";
import { SECURE_ROLE_GUARD } from "../presets/secure-role-guard.ts";
import type { PresetName } from "./preset-names.ts";
import type { Preset } from "./types.ts";

export const KEBAB_CASE = "[a-z0-9]+(?:-[a-z0-9]+)*";

/** Matches a whole segment. The `u` flag forbids escapes that people write, such as `\_`, so it is set only for `\p{…}`. */
export const segmentExpression = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, /\\p\{/i.test(pattern) ? "u" : "");

export const PRESETS: Record<PresetName, Preset> = {
  tree: { grammar: { ...TREE, minDepth: 2, maxDepth: 6, segmentPattern: KEBAB_CASE }, checks: RBAC_UI_CHECKS, quiet: [] },
  exact: { grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" }, checks: [], quiet: ["require-description"] },
  "rbac-ui": RBAC_UI,
  gatehouse: GATEHOUSE,
  "secure-role-guard": SECURE_ROLE_GUARD,
  "rbac-shield": RBAC_SHIELD,
  "access-control-kit": ACCESS_CONTROL_KIT,
  "react-auth-gate": REACT_AUTH_GATE,
  "next-auth-permissions": NEXT_AUTH_PERMISSIONS,
  "authz-gate": AUTHZ_GATE,
  authrail: AUTHRAIL,
};
