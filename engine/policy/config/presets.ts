import { TREE } from "../../../runtime/grammar.ts";
import type { PolicyPlugin } from "../plugin.ts";
import type { Preset, SetGrammar } from "./types.ts";

export const KEBAB_CASE = "[a-z0-9]+(?:-[a-z0-9]+)*";

export const DEFAULT_PRESET = "tree";

/** The default preset's token language. */
export const TREE_GRAMMAR: SetGrammar = { ...TREE, minDepth: 2, maxDepth: 6, segmentPattern: KEBAB_CASE };

/** Matches a whole segment. The `u` flag forbids escapes that people write, such as `\_`, so it is set only for `\p{…}`. */
export const segmentExpression = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, /\\p\{/i.test(pattern) ? "u" : "");

/** By name, in the order of the plugins. */
export const presetsOf = (plugins: readonly PolicyPlugin[]): Map<string, Preset> =>
  new Map(plugins.flatMap(({ presets = {} }) => Object.entries(presets)));
