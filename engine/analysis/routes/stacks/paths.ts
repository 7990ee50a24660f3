import { withinRegexTime } from "../../../eval/regex.ts";
import { branchesOf, type Plain, type Value } from "../../../eval/value.ts";
import { HOLE, joinPaths, Patterns } from "../patterns.ts";

/** Stands in a path for text that is not constant, such as a prefix from the environment. */
const UNKNOWN = /<[^>]*>/;
const REGEX = /^(.*?)\/?\(\?#(.*)\)(\w*)$/;

function textOf(value: Plain): string {
  if (value.kind !== "unknown") return value.kind === "literal" ? String(value.value) : "<?>";
  if (value.regex) return `(?#${value.regex.source})${value.regex.flags}`;
  if (!value.parts) return `<${value.names[0]?.at(-1)?.replace(/\W/g, "") ?? "?"}>`;
  const inputs = value.inputs?.() ?? [];
  return inputs.length && inputs.every(({ kind }) => kind !== "choice")
    ? (inputs as Plain[]).map(textOf).join("")
    : value.parts.join("<?>");
}

/** The paths that an argument gives. A setting with a default stands for that default. */
export function pathsIn(value: Value): string[] {
  if (value.kind === "list") return value.items.flatMap((item) => pathsIn(item.value));
  const texts = branchesOf(value).flatMap((branch) =>
    branch.kind === "list" ? pathsIn(branch) : branch.kind === "literal" && branch.value == null ? [] : textOf(branch),
  );
  const known = texts.filter((text) => !UNKNOWN.test(text));
  return [...new Set(known.length ? known : texts.slice(0, 1))];
}

/** Whether an argument is a path, where it may as well be middleware. */
export function isPath(value: Value): boolean {
  if (value.kind === "list") return value.items.length > 0 && value.items.every((item) => isPath(item.value));
  return branchesOf(value).some((branch) => {
    if (branch.kind !== "unknown") return branch.kind === "literal" && typeof branch.value === "string";
    const words = [
      ...branch.names.flat(),
      ...(branch.call ? [branch.call.frame.module.source(branch.call.node).replace(/^[^"'`]*/, "")] : []),
    ];
    const isSetting =
      branch.origin?.path[0] === "process" || words.some((word) => /(prefix|path|url|base|root|version|endpoint)\W*$/i.test(word));
    return !!branch.regex || !!branch.parts || isSetting;
  });
}

/** A path beneath another. A regular expression stays as it is written. */
export const joined = (base: string, path: string): string =>
  REGEX.test(path) ? `${joinPaths(base).replace(/\/$/, "")}/${path.replace(/^\//, "")}` : joinPaths(base, path);

/** The path as people read it. */
export const shown = (path: string): string =>
  path.replace(REGEX, (_, base: string, source: string, flags: string) => `${base}/(${source})${flags}`);

const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean);
const fits = (pattern: string, url: string): boolean => new Patterns([pattern], (same) => same).matching(url).length > 0;

/** URLs that stand for all that a pattern takes. A parameter is a hole, which only another parameter takes. */
export function samplesOf(pattern: string): string[] {
  const forms = (segment: string): string[] => {
    if (/^(\*|:\w+[*+])$/.test(segment)) return [`/${HOLE}`, `/${HOLE}/${HOLE}`, ...(segment.endsWith("+") ? [] : [""])];
    const text = `/${segment.replace(/:\w+(\(.*\)|\{.*\})?\??|\*/g, HOLE)}`;
    return segment.endsWith("?") ? [text, ""] : [text];
  };
  const all = segmentsOf(pattern).reduce(
    (urls, segment) => urls.flatMap((url) => forms(segment).map((form) => url + form)).slice(0, 64),
    [""],
  );
  return all.map((url) => url || "/");
}

export type Coverage = "all" | "some" | "none";

function coverageByRegex([, base = "", source, flags]: RegExpExecArray, urls: string[]): Coverage {
  const depth = segmentsOf(base).length;
  const takes = (url: string): boolean =>
    fits(joinPaths(base, "*"), url) && withinRegexTime(() => new RegExp(source!, flags).test(joinPaths(...segmentsOf(url).slice(depth))));
  const results = urls.flatMap((url) => ["1", "a-b"].map((text) => takes(url.replaceAll(HOLE, text))));
  return results.every(Boolean) ? "all" : results.some(Boolean) ? "some" : "none";
}

/** How many of the URLs of one pattern another takes. Both are in the spelling of `Patterns`. */
export function coverage(pattern: string, target: string, url?: string): Coverage {
  const regex = REGEX.exec(pattern);
  if (pattern === target) return "all";
  if (REGEX.test(target) && url === undefined) {
    const base = REGEX.exec(target)![1]!;
    const around = regex ? "some" : coverage(pattern, joinPaths(base, "*"));
    return around === "some" && !regex && /^\^\\\/[\w-]+\\?[/$]/.test(REGEX.exec(target)![2]!)
      ? coverage(pattern, joinPaths(base, /[\w-]+/.exec(REGEX.exec(target)![2]!)![0], "*"))
      : around;
  }
  const urls = url === undefined ? samplesOf(target) : [url];
  if (regex) return coverageByRegex(regex, urls);
  const [own, other] = [segmentsOf(pattern), segmentsOf(target)];
  const taken = urls.filter((each) => fits(pattern, each)).length;
  const isNarrower = (segment: string, index: number): boolean =>
    /^:\w+[({](?!\.[*+][)}])/.test(segment) &&
    (url === undefined ? other[index]?.replace(/^:\w+/, "") !== segment.replace(/^:\w+/, "") : !/\\d|0-9/.test(segment));
  if (taken) return taken === urls.length && !own.some(isNarrower) ? "all" : "some";
  const differing = own.findIndex((segment, index) => segment !== other[index] && !/^[:*]/.test(segment));
  if (UNKNOWN.test(`${own[differing]} ${other[differing]}`)) return "some";
  if (url !== undefined) return "none";
  const filled = (each: string): string =>
    joinPaths(...segmentsOf(each).map((part, index) => (part === HOLE && /^[\w.-]+$/.test(own[index] ?? "") ? own[index]! : part)));
  return [...urls.map(filled), ...samplesOf(pattern)].some((each) => fits(pattern, each) && fits(target, each)) ? "some" : "none";
}
