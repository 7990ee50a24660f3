import { TREE } from "../../../runtime/grammar.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { DEFAULT_PRESET, TREE_GRAMMAR } from "../../policy/config/presets.ts";
import { RUNTIME_CHECKS } from "./checks.ts";

/** The presets that stand for no other library. */
export const builtIn: Plugin = {
  name: "built-in",
  idioms: { passesThrough: /^(freeze|seal)$/, mutates: /^next$/ },
  presets: {
    [DEFAULT_PRESET]: { grammar: TREE_GRAMMAR, checks: RUNTIME_CHECKS, quiet: [] },
    exact: { grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" }, checks: [], quiet: ["require-description"] },
  },
};
