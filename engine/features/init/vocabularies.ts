import type { WrittenSource } from "../../policy/config/schema.ts";
import { readCatalog } from "../../policy/definitions/read-catalog.ts";
import type { TokenEntry } from "../../policy/definitions/types.ts";
import { isCode, isMarkdown } from "../../files/paths.ts";
import { isNew } from "../../base/memo.ts";
import { valueOfNamespace } from "../../eval/bindings.ts";
import { stringIn, type Value } from "../../eval/value.ts";
import { attempt, contextFor, type Declaration, fieldsOf, type ReadOptions, sourceFor } from "./declarations.ts";
import {
  couldBeToken,
  isSegmented,
  isUsualRole,
  namesOtherList,
  namesPermissions,
  separatorOf,
  suggestsRoles,
  suggestsTokens,
} from "./words.ts";

/** One way to read a declaration as a catalog. */
export interface Vocabulary {
  declaration: Declaration;
  source: string | WrittenSource;
  tokens: Set<string>;
  separator: string;
  /** How much it looks like the list of all tokens, rather than a table that mentions some. */
  rank: number;
  /** Its name and its tokens leave little doubt that it is about permissions. */
  isSure: boolean;
}

/** The rank of a list without repeats that is not named after a role. */
export const FULL_RANK = 8;

export const DESCRIPTION_FIELDS = ["description", "label", "title", "displayName"];

function optionsFor({ value }: Declaration): [ReadOptions, string][] {
  const fields = fieldsOf(value);
  const description = DESCRIPTION_FIELDS.find((field) => fields.includes(field));
  const rows = fields
    .filter((field) => !DESCRIPTION_FIELDS.includes(field) && !suggestsRoles(field))
    .map((token) => ({ token, ...(description && { description }) }));
  if (value.kind !== "object") return [{}, ...rows].map((options) => [options, ":"]);
  const holdsGroups = attempt(() => value.entries().some((entry) => entry.value().kind !== "literal"));
  const pairs = (holdsGroups ? [":", "."] : []).map((separator): [ReadOptions, string] => [{ read: "pairs" }, separator]);
  const separator = separatorOf(attempt(() => value.entries().map(({ key }) => key)) ?? []);
  return [
    ...[{}, { read: "keys" as const }, { read: "values" as const }, ...rows].map((options): [ReadOptions, string] => [options, separator]),
    ...pairs,
  ];
}

function read(declaration: Declaration, options: ReadOptions, assumed: string): Vocabulary | undefined {
  const { name, file, value } = declaration;
  const entriesWith = (separator: string): TokenEntry[] => {
    const context = contextFor(declaration, options, separator);
    const entries = attempt(() => readCatalog(value, context)) ?? [];
    return context.problems.length > entries.length / 10 ? [] : entries;
  };
  const entries = entriesWith(assumed);
  const tokens = new Set(entries.map(({ token }) => token).filter((token) => !token.includes("*")));
  const likely = [...tokens].filter(couldBeToken);
  const single = entries.filter(({ grouped }) => !grouped).map(({ token }) => token);
  if (!likely.length || likely.length < tokens.size * 0.9 || new Set(single).size < single.length * 0.9) return undefined;
  const separator = options.read === "pairs" ? assumed : separatorOf(likely);
  // The separator decides whether an object is read by its keys.
  if (separator !== assumed && entriesWith(separator)[0]?.token !== entries[0]!.token) return undefined;

  const isOfRoles = suggestsRoles(name);
  const areRoleNames = isOfRoles && !suggestsTokens(name) && single.length > 0 && !likely.some(isSegmented);
  if (
    areRoleNames ||
    (namesOtherList(name) && !likely.every(isSegmented)) ||
    likely.filter((token) => isUsualRole(token) && !isSegmented(token)).length > likely.length / 2
  )
    return undefined;
  const marks = [entries.length === tokens.size && 4, !isOfRoles && !isUsualRole(name) && 4, namesPermissions(name), !isCode(file)];
  // Groups for a settings page mix labels in with the tokens.
  const isMixed = likely.some(isSegmented) && !likely.every(isSegmented);
  const rank = marks.reduce<number>((sum, mark) => sum + +mark, isMixed ? 0 : 0.5);
  const isSure = (namesPermissions(name) || /\b(permissions|rbac)\/catalog\.\w+$/i.test(file)) && likely.every(isSegmented);
  return { declaration, source: sourceFor(declaration, options), tokens, separator, rank, isSure };
}

export function vocabulariesIn(declarations: Declaration[]): Vocabulary[] {
  const all = declarations.flatMap((declaration) => {
    const seen = new Set<string>();
    const found = optionsFor(declaration).flatMap(([options, separator]) => read(declaration, options, separator) ?? []);
    return found.filter(({ tokens }) => isNew(seen, [...tokens].join(" ")));
  });
  // A page about tokens that the app lists elsewhere is documentation, or was generated.
  const isPage = ({ declaration }: Vocabulary): boolean => isMarkdown(declaration.file);
  const listed = new Set(all.flatMap((vocabulary) => (isPage(vocabulary) || vocabulary.rank < FULL_RANK ? [] : [...vocabulary.tokens])));
  return all.filter(
    (vocabulary) => !isPage(vocabulary) || [...vocabulary.tokens].filter((token) => listed.has(token)).length < vocabulary.tokens.size / 2,
  );
}

/** The dotted names that stand for strings in these declarations, such as `Permission.Read`. */
export function constantsIn(declarations: Iterable<Declaration>, areRoles = false): Map<string, string> {
  const constants = new Map<string, string>();
  const add = (name: string, value: Value, depth: number): void => {
    // A role that is a number goes by its constant's name.
    const text =
      areRoles && value.kind === "literal" && typeof value.value === "number" ? name.slice(name.lastIndexOf(".") + 1) : stringIn(value);
    if (text !== undefined) constants.set(name, text);
    else if (value.kind === "object" && depth < 4)
      for (const entry of value.entries()) add(`${name}.${entry.key}`, entry.value(), depth + 1);
  };
  for (const { file, selector, name, value, evaluator } of declarations) {
    attempt(() => {
      if (selector[0] !== "*") return isCode(file) && add(name, value, 0);
      const module = evaluator.reading.module(file)!;
      for (const entry of valueOfNamespace(module, evaluator).entries()) if (stringIn(entry.value())) add(entry.key, entry.value(), 0);
    });
  }
  return constants;
}
