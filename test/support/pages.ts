import fs from "node:fs";
import path from "node:path";
import { REPOSITORY } from "./on-disk.ts";

export const readPage = (name) => fs.readFileSync(path.join(REPOSITORY, "docs", name), "utf8");

export const sectionOf = (page, title) => page.split(/^#{2,} /m).find((section) => section.startsWith(`${title}\n`));

export const blocksIn = (text) => [...text.matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, code]) => ({ language, text: code }));

/** A code block that starts with a path in a comment is that file. */
export function filesIn(section) {
  const files = blocksIn(section).flatMap(({ text }) => {
    const name = /^(?:\/\/|#|<!--) (\S+\.\w+)(?: -->)?\n/.exec(text)?.[1];
    return name ? [[name, text]] : [];
  });
  return Object.fromEntries(files);
}

/** The cells of each row of a section's tables, without the headers. */
export const rowsIn = (section) =>
  [...section.matchAll(/^\| (?!---)(.*) \|\n(?!\| ---)/gm)].map(([, row]) => row.split(/(?<!\\)\|/).map((cell) => cell.trim()));

export const codeIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
