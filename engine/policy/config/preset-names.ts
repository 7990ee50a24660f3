/** Apart from the presets themselves, so that the config's schema does not load the engine. */
export const PRESET_NAMES = [
  "tree",
  "exact",
  "rbac-ui",
  "gatehouse",
  "secure-role-guard",
  "rbac-shield",
  "access-control-kit",
  "react-auth-gate",
  "next-auth-permissions",
  "authz-gate",
  "authrail",
] as const;

export type PresetName = (typeof PRESET_NAMES)[number];
