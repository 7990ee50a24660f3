import type { SyntaxPlugin } from "../syntax/plugin.ts";

/** What the evaluator asks of a plugin. */
export type EvalPlugin = SyntaxPlugin;
