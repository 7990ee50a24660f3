import { parse, type Token, tokensToRegexp } from "path-to-regexp";
import { withinRegexTime } from "../../eval/regex.ts";
import type { NextApp } from "./apps.ts";

type Prefixes = Pick<NextApp, "basePath" | "defaultLocale">;

const MAX_SOURCE_LENGTH = 4096;

// Next.js widens each source to the URLs at which a browser fetches the same page's data.
const DATA_PREFIX = "/:nextData(_next/data/[^/]{1,})?";
const FLIGHT = String.raw`\.rsc|\.segments/.+\.segment\.rsc`;
const LOCALE = "/:nextInternalLocale((?!_next/)[^/.]{1,})";

function regexOf(source: string): RegExp {
  if (!source.startsWith("/")) throw new TypeError('It must start with "/"');
  if (source.length > MAX_SOURCE_LENGTH) throw new TypeError(`It is longer than ${MAX_SOURCE_LENGTH} characters`);
  // Next.js lets a repeated parameter that has nothing around it repeat by segments.
  const repaired = (token: Token): Token =>
    typeof token === "object" && /[*+]/.test(token.modifier) && !token.prefix && !token.suffix ? { ...token, prefix: "/" } : token;
  const tokens = parse(source);
  let regex: RegExp;
  try {
    regex = tokensToRegexp(tokens);
  } catch {
    regex = tokensToRegexp(tokens.map(repaired));
  }
  // It keeps only the expression's source, so matching is case-sensitive.
  return new RegExp(regex.source);
}

/** One source of `config.matcher` as Next.js compiles it, or why Next.js rejects it. */
export function compileSource(source: string, { basePath, defaultLocale }: Prefixes, takesLocale = true): RegExp | string {
  const isRoot = source === "/";
  const path = defaultLocale && takesLocale ? LOCALE + (isRoot ? "" : source) : source;
  const suffix = isRoot
    ? String.raw`(${defaultLocale ? String.raw`|\.json|` : ""}/?index|/?index\.json|/?index(?:${FLIGHT}))?`
    : String.raw`{(\.json|${FLIGHT})}?`;
  try {
    regexOf(source);
    return regexOf(basePath + DATA_PREFIX + path + suffix);
  } catch (error) {
    return error instanceof SyntaxError ? "It holds a malformed regular expression" : (error as Error).message;
  }
}

/** The paths that a compiled source selects. Throws a LimitError when matching takes too long. */
export function selected(regex: RegExp, paths: string[], { basePath, defaultLocale }: Prefixes): string[] {
  const prefix = basePath + (defaultLocale ? `/${defaultLocale}` : "");
  return withinRegexTime(() => paths.filter((path) => regex.test(prefix && path === "/" ? prefix : prefix + path)));
}
