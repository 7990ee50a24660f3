import { createRequire } from "node:module";

/** Set by the build, which puts each parser in a file beside this code. */
declare const IS_BUILT: true | undefined;

export const parserFileOf = (name: string): string => `parser-${name.replace(/^@/, "").replaceAll("/", "-")}.cjs`;

/** A language's `parser`. Loading one takes longer than checking a small project, so call this when a file is first parsed. */
export function loadParser<T>(name: string): T {
  return createRequire(import.meta.url)(typeof IS_BUILT === "undefined" ? name : `./${parserFileOf(name)}`) as T;
}
