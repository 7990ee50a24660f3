import { remember } from "../../base/memo.ts";
import { escapeRegExp } from "../../files/words.ts";

/** One part of a URL pattern between slashes, in any router's spelling. */
interface Segment {
  takes(text: string): boolean;
  isOptional: boolean;
  /** It takes any number of parts. */
  isRepeated: boolean;
  /** Higher is more exact. */
  rank: number;
}

const [REST, PARAMETER, NARROWED, FIXED] = [1, 3, 4, 5];

/** Stands in a URL for text that is not known. Only a parameter takes it. */
export const HOLE = "\0";

/** `:id`, `:id(\d+)`, `:id{[0-9]+}`, `$id`, `{$id}`, `{-$id}`, `[id]` and `[[id]]`. */
const PARAMETER_IN = /:[\w-]+(?:\([^)]*\)|\{[^}]*\})?[?*+]?|\{-?\$\w*\}|^\$\w+|\[\[?[\w=-]+\]\]?/g;

/** A parameter's own expression is never run. Only its two usual forms are told from "anything". */
function narrowingOf(written: string): RegExp | undefined {
  const expression = /[({](.*)[)}]/.exec(written)?.[1] ?? "";
  if (/^(\\d|\[0-9\])[+*]$/.test(expression)) return /^[\d\0]+$/;
  return /^[\w-]+(\|[\w-]+)*$/.test(expression) ? new RegExp(`^(${expression}|\0)$`, "i") : undefined;
}

function segmentOf(written: string): Segment {
  if (/^(\{?\*+\w*\}?|\$|\{\$\}|\(\.\*\)|\[\[?\.\.\.[\w-]*\]\]?|:[\w-]+(\(\.?[*+]\)[*+?]?|\{\.[*+]\}|[*+]))$/.test(written))
    return { takes: () => true, isOptional: !/^\[\.|\+[)}]?$/.test(written), isRepeated: true, rank: REST };
  const parts = written.split(PARAMETER_IN);
  const isOptional = /\?$|^\{-\$\w+\}$|^\[\[[\w=-]+\]\]$/.test(written);
  if (parts.length === 1 && !written.endsWith("*")) {
    const fixed = written.replace(/\?$/, "").toLowerCase();
    return { takes: (text) => text.toLowerCase() === fixed, isOptional, isRepeated: false, rank: FIXED };
  }
  const [before, after] = [parts[0]!.replace(/\*$/, ""), parts.length > 1 ? parts.at(-1)! : ""];
  const narrowing = before || after ? new RegExp(`^${escapeRegExp(before)}.*${escapeRegExp(after)}$`, "i") : narrowingOf(written);
  return { takes: (text) => narrowing?.test(text) ?? true, isOptional, isRepeated: false, rank: narrowing ? NARROWED : PARAMETER };
}

const partsOf = (path: string): string[] => path.split("/").filter(Boolean);

function fits(segments: Segment[], parts: string[]): boolean {
  if (!segments.some(({ isOptional, isRepeated }) => isOptional || isRepeated))
    return segments.length === parts.length && segments.every(({ takes }, index) => takes(parts[index]!));
  // The numbers of parts that the segments so far can have taken.
  let taken = [0];
  for (const { takes, isOptional, isRepeated } of segments) {
    const further = taken.flatMap((count) =>
      isRepeated ? parts.slice(count).map((_, more) => count + more + 1) : count < parts.length && takes(parts[count]!) ? count + 1 : [],
    );
    taken = [...new Set([...(isOptional ? taken : []), ...further])];
  }
  return taken.includes(parts.length);
}

/** A pattern that has ended is more exact than a rest, or an optional part, that takes nothing. */
const rankAt = (segments: Segment[], index: number): number => {
  const segment = segments[index];
  return segment ? segment.rank - (segment.isOptional ? 0.5 : 0) : REST + 0.75;
};

function compareExactness(a: Segment[], b: Segment[], length: number): number {
  const spare = (segments: Segment[]): Segment[] =>
    segments.length > length ? segments.filter(({ isOptional, isRepeated }) => !isOptional || isRepeated) : segments;
  const [left, right] = [spare(a), spare(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const order = rankAt(right, index) - rankAt(left, index);
    if (order) return order;
  }
  return a.length - b.length;
}

/** Finds things by the URL patterns that they have. Case, a trailing slash, the query and the fragment do not count. */
export class Patterns<T> {
  private readonly items: T[];
  private readonly patternOf: (item: T) => string;
  private readonly parsed = new Map<T, Segment[]>();

  constructor(items: T[], patternOf: (item: T) => string) {
    this.items = items;
    this.patternOf = patternOf;
  }

  /** In the order given, which is how a server tries them. */
  matching(url: string): T[] {
    const parts = partsOf(pathOf(url));
    return this.items.filter((item) => fits(this.segmentsOf(item), parts));
  }

  /** The most exact match, as a client router picks it. Of equals, the first. */
  best(url: string): T | undefined {
    const { length } = partsOf(pathOf(url));
    return this.matching(url).sort((a, b) => compareExactness(this.segmentsOf(a), this.segmentsOf(b), length))[0];
  }

  private segmentsOf(item: T): Segment[] {
    return remember(this.parsed, item, () => partsOf(this.patternOf(item)).map(segmentOf));
  }
}

const pathOf = (url: string): string => url.replace(/[?#].*/s, "");

/** `/a/b` of `/a/` and `b`. */
export const joinPaths = (...paths: string[]): string => `/${paths.flatMap(partsOf).join("/")}`;

/** The text around a pattern's parameters. A pattern without any is one text. */
export function fixedPartsOf(pattern: string): string[] {
  const marked = partsOf(pattern).map((written) => {
    const { rank, isOptional } = segmentOf(written);
    return isOptional ? HOLE : rank === FIXED ? `/${written}` : `/${HOLE}`;
  });
  return (marked.join("") || "/").split(HOLE);
}
