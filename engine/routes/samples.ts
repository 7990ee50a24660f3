import type { Route } from "./find.ts";
import { ANY_SEGMENT, type PathTest } from "./middleware.ts";
import { fit, kindOf, routeAt, segmentsOf } from "./urls.ts";
import { isLocale } from "./words.ts";

const MAX_SAMPLES = 24;

/** Middleware names these to skip them, not because a parameter takes such values. */
const RESERVED = /^(api|trpc|static|public|assets|images|favicon|_.*|.*\..*)$/;

const isLocaleParameter = (segment: string): boolean => /^\[(locale|lang|language|lng)\]$/.test(segment);

/** A route's path with each parameter filled in. */
function filled(path: string, value: string, depth: number, locale: string): string {
  const segments = segmentsOf(path).flatMap((segment) => {
    const kind = kindOf(segment);
    if (kind === "static") return segment;
    if (kind === "dynamic") return isLocaleParameter(segment) ? locale : value;
    return Array<string>(kind === "optional" ? depth : Math.max(1, depth)).fill(value);
  });
  return `/${segments.join("/")}`;
}

/**
 * URL paths that stand for all of a route's: with a word and a number for each parameter, at several depths for a catch-all,
 * and with each value that the middleware asks about.
 */
export function samplesOf(route: Route, routes: Route[], tests: () => PathTest[]): string[] {
  const { path } = route;
  if (!path.includes("[")) return [path];
  const texts = tests().map(({ text }) => text);
  const locales = texts.map((text) => text.replace(/^\/|\/$/g, "")).filter(isLocale);
  const locale = locales.includes("en") ? "en" : (locales[0] ?? "en");
  const plain = [filled(path, ANY_SEGMENT, 1, locale), filled(path, "7", 0, locale), filled(path, ANY_SEGMENT, 2, locale)];

  const named = texts.flatMap((text) => {
    const start = segmentsOf(text);
    return text.startsWith("/") ? plain.map((sample) => `/${[...start, ...segmentsOf(sample).slice(start.length)].join("/")}`) : [];
  });
  const isPlausible = (url: string): boolean =>
    !!fit(path, url)?.every((values, index) => {
      const segment = segmentsOf(path)[index]!;
      return kindOf(segment) === "static" || values.every(isLocaleParameter(segment) ? isLocale : (value) => !RESERVED.test(value));
    });
  const own = [...new Set([...plain.slice(1), ...named])].filter((url) => isPlausible(url) && (routeAt(routes, url) ?? route).path === path);
  return [...new Set([plain[0]!, ...own])].slice(0, MAX_SAMPLES);
}
