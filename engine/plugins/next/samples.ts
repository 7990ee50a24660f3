import type { Route } from "./find.ts";
import { ANY_SEGMENT, type PathTest } from "./middleware.ts";
import type { Selection } from "./selection.ts";
import { fit, kindOf, routeAt, segmentsOf } from "./urls.ts";
import { isLocale } from "../../analysis/routes/request/words.ts";

/** Middleware names these to skip them, not because a parameter takes such values. */
const RESERVED = /^(api|trpc|static|public|assets|images|favicon|_.*|.*\..*)$/;

const UNUSUAL_IDS = ["abc", "ABC", "2024", "0a1b2c3d4e5f0a1b2c3d4e5f", "0a1b2c3d-0a1b-4c3d-8a1b-0a1b2c3d4e5f"];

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

/** The samples, each with its first segments replaced by each path. */
const startingWith = (paths: string[], samples: string[]): string[] =>
  paths.map(segmentsOf).flatMap((start) => samples.map((sample) => `/${[...start, ...segmentsOf(sample).slice(start.length)].join("/")}`));

/** URLs of a route that its matchers may treat apart: those with a word of theirs, or an unusual id, for a parameter. */
function namedBy(sources: string[], path: string, plain: string[]): string[] {
  const words = new Set([...sources.flatMap((source) => source.match(/(?<![:\\\w-])[\w-]+/g) ?? []), ...UNUSUAL_IDS]);
  const inOnePlace = (word: string): string[] =>
    segmentsOf(path).flatMap((segment, index) => (kindOf(segment) === "static" ? [] : plain.map((url) => withSegment(url, index, word))));
  return [
    ...startingWith(
      sources.flatMap((source) => source.match(/^(\/[\w-]+)+/)?.[0] ?? []),
      plain,
    ),
    ...[...words].flatMap(inOnePlace),
  ];
}

const withSegment = (url: string, index: number, word: string): string => `/${segmentsOf(url).toSpliced(index, 1, word).join("/")}`;

/**
 * URL paths that stand for all of a route's: with a word and a number for each parameter, at several depths for a catch-all,
 * with each value that the middleware asks about, and with those that its matchers treat differently.
 */
export function samplesOf(route: Route, routes: Route[], selection: Selection | undefined, tests: () => PathTest[]): string[] {
  const { path } = route;
  if (!path.includes("[")) return [path];
  const texts = tests().map(({ text }) => text);
  const sources = selection?.matchers.map(({ source }) => source) ?? [];
  const listed = sources.flatMap((source) => /^\/(?::\w+)?\(([\w|-]+)\)/.exec(source)?.[1]?.split("|") ?? []);
  const locales = [...listed, ...texts.map((text) => text.replace(/^\/|\/$/g, ""))].filter(isLocale);
  const locale = locales.includes("en") ? "en" : (locales[0] ?? "en");
  const plain = [filled(path, ANY_SEGMENT, 1, locale), filled(path, "7", 0, locale), filled(path, ANY_SEGMENT, 2, locale)];

  const isPlausible = (url: string): boolean =>
    !!fit(path, url)?.every((values, index) => {
      const segment = segmentsOf(path)[index]!;
      return kindOf(segment) === "static" || values.every(isLocaleParameter(segment) ? isLocale : (value) => !RESERVED.test(value));
    });
  const isOwn = (url: string): boolean => isPlausible(url) && (routeAt(routes, url) ?? route).path === path;
  const apart =
    selection
      ?.grouped([plain[0]!, ...namedBy(sources, path, plain)])
      .slice(1)
      .flatMap((urls) => urls.find(isOwn) ?? []) ?? [];
  const own = [
    ...new Set([
      ...plain.slice(1),
      ...startingWith(
        texts.filter((text) => text.startsWith("/")),
        plain,
      ),
    ]),
  ].filter(isOwn);
  return [...new Set([plain[0]!, ...apart, ...own])];
}
