import type { EvalPlugin } from "../eval/plugin.ts";
import type { ast } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Preset } from "./config/types.ts";

/** What the config asks of a plugin. */
export interface PolicyPlugin extends EvalPlugin {
  /** By the name that a config's `preset` gives. */
  presets?: Record<string, Preset>;
  /** Packages that only hand the app's own values back, as through a context, so that a check from one may be any library's. */
  relays?: string[];
  /** The key under which a route holds the app's own data. A field of it that a check is asked for holds tokens. */
  routeData?: string;
  /** For a common key: what a file's text must match for it to be a route's there. */
  routeDataMark?: RegExp;
  /** The hooks and props through which a framework hands on what the app gave it elsewhere, which may be a permission value. */
  handsOn?: string[];
  /** The same for names that are too common to count in every file. It is asked of each, so it goes by the path first. */
  handsOnIn?(file: string, text: () => string): string[];
  /** Calls that store a value under a key, their first argument, for other code to read back. Where that goes to a check, it holds tokens. */
  metadata?: {
    writers: string[];
    /** It makes a writer that is its own key. */
    factory: string;
    isRead(call: ast.CallExpression, module: Module): boolean;
  };
}
