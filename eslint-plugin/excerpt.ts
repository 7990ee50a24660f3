import type { TSESLint } from "@typescript-eslint/utils";
import type { Place } from "../engine/api/base.ts";
import type { Report } from "../engine/api/rules.ts";

/** The part of a file that the host lints. ESLint gives the whole, but oxlint gives each script of a component on its own. */
export interface Excerpt {
  /** The whole file, as the host has it. */
  text: string;
  start: number;
  end: number;
  /** The parts that the host lints in other passes. */
  others: [start: number, end: number][];
}

const SCRIPTS = /<!--[^]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([^]*?)<\/script\s*>/g;

function isOxlint({ languageOptions }: Readonly<TSESLint.RuleContext<string, []>>): boolean {
  return (languageOptions?.parser as { name?: string } | undefined)?.name === "oxlint";
}

export function excerptOf(context: Readonly<TSESLint.RuleContext<string, []>>, saved: string): Excerpt {
  const { text } = context.sourceCode;
  if (!isOxlint(context) || /\.([cm]?[jt]s|[jt]sx)$/i.test(context.filename)) return { text, start: 0, end: text.length, others: [] };
  const scripts = [...saved.matchAll(SCRIPTS)].flatMap(({ index, 1: tag, 2: body }): Excerpt["others"] =>
    tag ? [[index + tag.length, index + tag.length + body!.length]] : [],
  );
  // oxlint leaves out the line end after the tag.
  const own = scripts.find(([start, end]) => saved.slice(start, end).trim() === text.trim() && saved.slice(start, end).includes(text));
  if (own) {
    const start = saved.indexOf(text, own[0]);
    return { text: saved, start, end: start + text.length, others: scripts.filter((script) => script !== own) };
  }
  // An editor's unsaved script is all that we know of its file.
  const tag = `<script setup lang="${/<script\b[^>]*\blang=["']?([jt]sx?)/.exec(saved)?.[1] ?? "ts"}">`;
  return { text: `${tag}${text}</script>`, start: tag.length, end: tag.length + text.length, others: [] };
}

/** A report in the excerpt's own offsets. What lies in no script, such as a template's, is told at the start of the first, without edits. */
export function reportsWithin({ start, end, others }: Excerpt, report: Report, label: (place: Place) => string): Report[] {
  const isInside = (place: Place): boolean => start <= place.start && place.end <= end;
  const moved = <T extends Place>(place: T): T => ({ ...place, start: place.start - start, end: place.end - start });
  const { message, place, fix, suggestions = [] } = report;
  if (!isInside(place)) {
    const isElsewhere = others.some(([from, to]) => from < start || (from <= place.start && place.end <= to));
    return isElsewhere ? [] : [{ message: `${label(place)}: ${message}`, place: { ...place, start: 0, end: 0 } }];
  }
  // A host can edit only the text that it lints.
  const [safe, ...guesses] = [fix, ...suggestions].map((change) =>
    change?.edits.every((edit) => edit.file === place.file && isInside(edit)) ? { ...change, edits: change.edits.map(moved) } : undefined,
  );
  return [{ message, place: moved(place), fix: safe, suggestions: guesses.filter((guess) => !!guess) }];
}
