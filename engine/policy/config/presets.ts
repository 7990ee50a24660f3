import { TREE } from "../../../runtime/grammar.ts";
import { ACCESS_CONTROL_KIT } from "../../plugins/access-control-kit/preset.ts";
import { AUTHRAIL } from "../../plugins/authrail/preset.ts";
import { AUTHZ_GATE } from "../../plugins/authz-gate/preset.ts";
import { GATEHOUSE } from "../../plugins/gatehouse/preset.ts";
import { NEXT_AUTH_PERMISSIONS } from "../../plugins/next-auth-permissions/preset.ts";
import { RBAC_SHIELD } from "../../plugins/rbac-shield/preset.ts";
import { RBAC_UI, RBAC_UI_CHECKS } from "../../plugins/rbac-ui/preset.ts";
import { REACT_AUTH_GATE } from "../../plugins/react-auth-gate/preset.ts";
import { SECURE_ROLE_GUARD } from "../../plugins/secure-role-guard/preset.ts";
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
