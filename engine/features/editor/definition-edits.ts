import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { GrantEntry, TokenEntry } from "../../policy/definitions/types.ts";
import { isCode, isMarkdown } from "../../files/paths.ts";
import { pascalCase } from "../generate/names.ts";
import type { Edit } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { insertAfter, remove } from "./item-edits.ts";
import { type Item, itemsAround } from "./items.ts";
import { preview } from "./preview.ts";

/** All that a set says, as text. */
export function contentOf({ catalog, roles, roleProblems }: TokenSet): string[] {
  return [
    ...[...catalog.tokens.values()].flatMap(({ token, description, origin }) =>
      origin === "granted" ? [] : `token ${token} ${description ?? ""}`,
    ),
    ...[...roles.values()].flatMap(({ name, own }) => [`role ${name}`, ...own.map(({ text }) => `grant ${name} ${text}`)]),
    ...[...catalog.problems, ...roleProblems].map(({ message }) => message),
  ];
}

/** The first way to edit after which the set reads as expected. */
export function firstThatGives(expected: string[], ways: Edit[][], set: TokenSet, project: Project): Edit[] | undefined {
  return ways.find((edits) => {
    const after = preview(project, edits);
    return !after.error && contentOf(after.set(set.name)).sort().join("\n") === expected.toSorted().join("\n");
  });
}

/** The entry that a new token is best put after: the last of those that share the most segments with it. */
function neighbourOf(token: string, { catalog, grammar }: TokenSet): TokenEntry | undefined {
  const segments = token.split(grammar.separator);
  const shared = (entry: TokenEntry): number =>
    [...entry.token.split(grammar.separator), ""].findIndex((segment, index) => segment !== segments[index]);
  const entries = [...catalog.tokens.values()].filter(({ origin }) => origin !== "granted");
  const listed = entries.filter(({ origin }) => origin !== "extra");
  return (listed.length ? listed : entries).reduce<TokenEntry | undefined>(
    (best, entry) => (best && shared(best) > shared(entry) ? best : entry),
    undefined,
  );
}

/** A constant's name for a token, made as its neighbour's was. */
function nameLike(model: string, modelToken: string, token: string, separator: string): string {
  const letters = (text: string): string => text.replace(/[^a-z\d]/gi, "").toLowerCase();
  const dropped = modelToken.split(separator).findIndex((_, index, all) => letters(all.slice(index).join("")) === letters(model));
  const segments = token.split(separator);
  const pascal = segments
    .slice(Math.min(Math.max(0, dropped), segments.length - 1))
    .map(pascalCase)
    .join("");
  const snake = pascal.replace(/(?!^)[A-Z]/g, "_$&");
  if (model === model.toUpperCase()) return snake.toUpperCase();
  return model.includes("_") ? snake.toLowerCase() : /^[A-Z]/.test(model) ? pascal : pascal.replace(/^./, (first) => first.toLowerCase());
}

/** How the new token could be written, after the pattern of the item that holds its neighbour. */
function spellings(token: string, neighbour: TokenEntry, item: Item, isInnermost: boolean, set: TokenSet, text: string): string[] {
  const { place } = neighbour;
  const [before, after] = [text.slice(item.start, place.start), text.slice(place.end, item.end)];
  const quote = /["'`]$/.exec(before)?.[0] ?? "";
  const name = token.slice(Math.max(0, neighbour.token.length - (place.end - place.start)));
  const blank = quote === "'" ? "''" : '""';
  if (isMarkdown(place.file)) {
    const cellEnd = after.split(/(?<!\\)\|/).map((cell, index) => (index ? cell && " " : /^[`*_]*\s?/.exec(cell)![0]));
    return [before.replace(/[^|]+(?=\|)/g, " ") + name + cellEnd.join("|").trimEnd()];
  }
  if (!isInnermost) {
    const field = /[\w$"'-]+\s*:\s*["'`]?$/.exec(before)?.[0] ?? "";
    return [item.separator ? `{ ${field}${name}${quote} }` : `- ${field}${name}${quote}`];
  }
  if (before === quote && /^["']?\s*:/.test(after)) {
    const value = /^["']?\s*:\s*(true|null)$/.exec(after)?.[1] ?? (isCode(place.file) && /^["']?\s*:\s*\{/.test(after) ? "{}" : blank);
    const keyQuote = quote || (isCode(place.file) && !/^[\w$]+$/.test(name) ? '"' : "");
    return [`${keyQuote}${name}${keyQuote}: ${value}`];
  }
  const isRowField = set.config.catalog.some((source) => source.token) && !before.startsWith("-") && before !== quote;
  const key = /[\w$]+(?=["']?\s*(?::\s*[\w$.]+\s*=|[:=])\s*["'`]?$)/;
  const renamed = before.replace(key, (model) => nameLike(model, neighbour.token, token, set.grammar.separator));
  const ending = item.separator || isCode(place.file) ? after : quote;
  return isRowField ? [] : [...new Set([renamed, before])].map((start) => start + name + ending);
}

/** Undefined when the catalog is written in a way that gives no pattern to follow. */
export function addToken(token: string, set: TokenSet, project: Project): Edit[] | undefined {
  const neighbour = neighbourOf(token, set);
  const file = neighbour?.place.file ?? set.config.catalog[0]?.file;
  if (file === undefined) return undefined;
  const text = project.files.text(file);
  const intoEmpty = [...text.matchAll(/\{\s*\}|\[\s*\]/g)].slice(0, 4).map(({ 0: brackets, index }) => {
    return [{ file, start: index, end: index + brackets.length, text: brackets.startsWith("{") ? `{ "${token}": "" }` : `["${token}"]` }];
  });
  const besides = (neighbour ? itemsAround(project, neighbour.place).slice(0, 2) : []).flatMap((item, index) =>
    spellings(token, neighbour!, item, index === 0, set, text).map((added) => insertAfter(file, text, item, added)),
  );
  return firstThatGives([...contentOf(set), `token ${token} `], neighbour ? besides : intoEmpty, set, project);
}

export function removeGrant({ text: grant, role, place }: GrantEntry, set: TokenSet, project: Project): Edit[] | undefined {
  const text = project.files.text(place.file);
  const items = itemsAround(project, place)
    .slice(0, 2)
    .filter(({ separator }) => separator === "," || !isCode(place.file));
  // A row that is left without its grant would say nothing.
  if (set.config.roles.some((source) => source.role) && /:\s/.test(text.slice(items[0]?.start, place.start))) items.reverse();
  // YAML has no empty block list.
  const emptied = items.slice(0, 1).map(({ start, end }) => [{ file: place.file, start, end, text: "[]" }]);
  const content = contentOf(set);
  const expected = content.toSpliced(content.indexOf(`grant ${role} ${grant}`), 1);
  return firstThatGives(expected, [...items.map((item) => remove(place.file, text, item)), ...emptied], set, project);
}
