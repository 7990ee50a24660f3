import { NOTICE, type Vocabulary, type VocabularyToken } from "./vocabulary.ts";

/** One line of text that Markdown shows as it is. */
export const plainText = (line: string): string =>
  line
    .replace(/[\\`*[\]<>|~&]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&")
    .replace(/^(\s*)([#+=-])/, "$1\\$2")
    .replace(/^(\s*\d+)([.)])(?=\s|$)/, "$1\\$2");

export function codeSpan(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  const fence = "`".repeat(longestRun + 1);
  const padding = longestRun ? " " : "";
  return fence + padding + text.replace(/[\r\n]+/g, " ") + padding + fence;
}

const textCell = (text = ""): string =>
  text
    .trim()
    .split(/\r\n|[\n\r]/)
    .map(plainText)
    .join("<br>");
const codeCell = (text: string): string => codeSpan(text).replaceAll("|", "\\|");

function table(tokens: VocabularyToken[]): string {
  const columns: [string, (entry: VocabularyToken) => string][] = [
    ["Token", ({ token }) => codeCell(token)],
    ["Description", ({ description }) => textCell(description)],
  ];
  if (tokens.some(({ aliases }) => aliases.length)) columns.push(["Aliases", ({ aliases }) => aliases.map(codeCell).join(", ")]);
  if (tokens.some(({ deprecated }) => deprecated !== undefined)) {
    columns.push(["Deprecated", ({ deprecated }) => (deprecated === undefined ? "" : textCell(deprecated) || "yes")]);
  }
  const rows = [
    columns.map(([title]) => title),
    columns.map(() => "---"),
    ...tokens.map((entry) => columns.map(([, cell]) => cell(entry))),
  ];
  return rows.map((cells) => `|${cells.map((cell) => (cell ? ` ${cell} ` : " ")).join("|")}|`).join("\n");
}

export function markdownFile(sets: Vocabulary[]): string {
  const sections = sets.flatMap((set) => [...(sets.length > 1 ? [`## ${textCell(set.name)}`] : []), table(set.tokens)]);
  return `${[`<!-- ${NOTICE} -->`, "# Permission catalog", ...sections].join("\n\n")}\n`;
}
