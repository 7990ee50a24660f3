import type { EvalPlugin } from "../eval/plugin.ts";

/** What the config asks of a plugin. */
export type PolicyPlugin = EvalPlugin;
