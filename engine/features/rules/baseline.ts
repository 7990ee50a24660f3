import { getNodeValue } from "jsonc-parser";
import { groupBy } from "../../base/memo.ts";
import { compareText, InputError, type Place } from "../../base/place.ts";
import { jsonPlace, parseJson } from "../../files/json.ts";
import { isInside, join, relativePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import type { Finding } from "./finding.ts";

export const BASELINE_NAME = "rbac-lens.baseline.json";

/** A finding without its position, so that it stays the same when lines move. */
export interface KnownFinding {
  /** Relative to the config. */
  file: string;
  rule: string;
  about: string;
  /** The text of its line. It only tells apart findings that are otherwise alike. */
  code?: string;
}

export interface BaselineEntry extends KnownFinding {
  place: Place;
}

const MAX_CODE = 120;

export const baselineFileOf = ({ root }: Project): string => join(root, BASELINE_NAME);

export function knownFindingOf({ place, rule, subject, token, message }: Finding, { root, files }: Project): KnownFinding {
  const lines = files.lines(place.file);
  return {
    file: relativePath(root, place.file),
    rule,
    about: subject ?? token ?? message.replace(/(?<=\.\w+):\d+(:\d+)?/g, ""),
    code: lines.line(lines.position(place.start).line).trim().slice(0, MAX_CODE),
  };
}

/** Pairs each finding with a known one. What is left over of the first is new, and of the second is gone. */
export function compareWithKnown<T extends KnownFinding>(
  findings: Finding[],
  known: T[],
  project: Project,
): { fresh: Finding[]; gone: T[] } {
  const keyOf = ({ file, rule, about }: KnownFinding): string => JSON.stringify([file, rule, about]);
  const left = groupBy(known, keyOf);
  const taking = (isExact: boolean) => (finding: Finding) => {
    const own = knownFindingOf(finding, project);
    const alike = left.get(keyOf(own)) ?? [];
    const index = alike.findIndex(({ code }) => !isExact || code === own.code);
    return index < 0 || !alike.splice(index, 1);
  };
  const fresh = findings.filter(taking(true)).filter(taking(false));
  return { fresh, gone: [...left.values()].flat() };
}

/** Empty when there is no baseline. Throws an InputError at what is wrong in one. */
export function readBaseline(project: Project): BaselineEntry[] {
  const file = baselineFileOf(project);
  const text = project.files.content(file);
  if (text === undefined) return [];
  if (typeof text !== "string") throw text;
  const root = parseJson(file, text);
  const remedy = "Mend it, or write it again with `rbac-lens check --write-baseline`.";
  const list = root.type === "object" ? root.children!.find(({ children }) => children![0]!.value === "findings")?.children![1] : undefined;
  if (list?.type !== "array") throw new InputError(`A baseline is an object with a list of "findings". ${remedy}`, jsonPlace(file, root));
  return list.children!.map((node) => {
    const entry: Partial<KnownFinding> | null = getNodeValue(node);
    const place = { file, start: node.offset, end: node.offset + 1 };
    if ([entry?.file, entry?.rule, entry?.about].every((value) => typeof value === "string")) return { ...(entry as KnownFinding), place };
    throw new InputError(`An entry of the baseline needs a "file", a "rule" and an "about". ${remedy}`, place);
  });
}

/** Whether a run on these paths judges what an entry stands for. */
export const isJudged = ({ file }: KnownFinding, project: Project, paths: string[] | undefined): boolean =>
  paths?.some((path) => isInside(path, join(project.root, file))) ?? true;

/** A file that could not be read went unchecked, which no baseline excuses. */
export const mayBeExcused = ({ rule }: Finding): boolean => rule !== "parse-error" && rule !== "valid-config";

/** A baseline of these findings. With `paths`, the entries for other files stay. It has one entry a line, which merges well. */
export function baselineText(findings: Finding[], project: Project, paths: string[] | undefined): string {
  const kept = paths ? readBaseline(project).filter((entry) => !isJudged(entry, project, paths)) : [];
  const found = findings.filter(mayBeExcused).map((finding) => knownFindingOf(finding, project));
  const lines = [...kept, ...found.filter((entry) => isJudged(entry, project, paths))]
    .map(({ file, rule, about, code }) => `    ${JSON.stringify({ file, rule, about, code })}`)
    .sort(compareText);
  return `{\n  "findings": [${lines.length ? `\n${lines.join(",\n")}\n  ` : ""}]\n}\n`;
}
