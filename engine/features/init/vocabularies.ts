import { attempt } from "../../base/limits.ts";
import { isNew } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { byScore } from "../../base/ranking.ts";
import { stringIn } from "../../eval/value.ts";
import { isCode, isMarkdown } from "../../files/paths.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import { catalogReadingsOf, numberingOf, type ReadOptions, tokensRead } from "../../policy/definitions/readings.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { separatorOf } from "../../policy/definitions/tokens.ts";
import type { Declaration } from "./declarations.ts";
import type { Study } from "./study.ts";
import {
  couldBeToken,
  isSegmented,
  isUsualRole,
  namesOtherList,
  namesPermissions,
  spelledOut,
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

/** The share of the tokens in use that a list must hold to be their catalog. */
export const MIN_LISTED = 0.6;

function read(declaration: Declaration, options: ReadOptions, assumed: string): Vocabulary | undefined {
  const { name, file, from, value } = declaration;
  const entries = tokensRead(declaration, options, assumed);
  const tokens = new Set(entries.map(({ token }) => token).filter((token) => !token.includes("*")));
  const likely = [...tokens].filter(couldBeToken);
  const single = entries.filter(({ grouped }) => !grouped).map(({ token }) => token);
  if (!likely.length || likely.length < tokens.size * 0.9 || new Set(single).size < single.length * 0.9) return undefined;
  const separator = options.read === "pairs" ? assumed : separatorOf(likely);
  // The separator decides whether an object is read by its keys.
  if (separator !== assumed && tokensRead(declaration, options, separator)[0]?.token !== entries[0]!.token) return undefined;

  const isOfRoles = suggestsRoles(name);
  const areRoleNames = isOfRoles && !suggestsTokens(name) && (single.length > 0 || !!options.pattern) && !likely.some(isSegmented);
  if (
    areRoleNames ||
    (namesOtherList(name) && !likely.every(isSegmented)) ||
    likely.filter((token) => isUsualRole(token) && !isSegmented(token)).length > likely.length / 2
  )
    return undefined;
  // A table from one name to another, such as `{ write: "readWrite" }`, only mentions its tokens.
  const isMapping =
    value.kind === "object" &&
    !options.token &&
    options.read !== "pairs" &&
    /\b(to|by)\b/.test(spelledOut(name)) &&
    !!attempt(() => value.entries().every((entry) => stringIn(entry.value())));
  const marks = [
    (entries.length === tokens.size || !!declaration.readings) && !isMapping && 4,
    !isOfRoles && !isUsualRole(name) && 4,
    namesPermissions(name),
    !isCode(file),
  ];
  // Groups for a settings page mix labels in with the tokens.
  const isMixed = likely.some(isSegmented) && !likely.every(isSegmented);
  const rank = marks.reduce<number>((sum, mark) => sum + +mark, isMixed ? 0 : 0.5);
  const isSure = (namesPermissions(name) || /\b(permissions|rbac)\/catalog\.\w+$/i.test(file)) && likely.every(isSegmented);
  return { declaration, source: Object.keys(options).length ? { from, ...options } : from, tokens, separator, rank, isSure };
}

export function vocabulariesIn(declarations: Declaration[]): Vocabulary[] {
  const all = declarations.flatMap((declaration) => {
    const seen = new Set<string>();
    const numbering = namesPermissions(declaration.name) && numberingOf(declaration.value);
    const ways: [ReadOptions, string][] = numbering ? [[numbering, ":"]] : catalogReadingsOf(declaration);
    const found = ways.flatMap(([options, separator]) => read(declaration, options, separator) ?? []);
    return found.filter(({ tokens }) => isNew(seen, [...tokens].join(" ")));
  });
  // A page about tokens that the app lists elsewhere is documentation, or was generated.
  const isPage = ({ declaration }: Vocabulary): boolean => isMarkdown(declaration.file);
  const listed = new Set(all.flatMap((vocabulary) => (isPage(vocabulary) || vocabulary.rank < FULL_RANK ? [] : [...vocabulary.tokens])));
  return all.filter(
    (vocabulary) => !isPage(vocabulary) || [...vocabulary.tokens].filter((token) => listed.has(token)).length < vocabulary.tokens.size / 2,
  );
}

/** For a set without a catalog: the lists that hold the tokens which are granted or `asked` for, best first. Without `takesCode`, only tables and schemas. */
export function catalogsFor({ catalog, roles }: TokenSet, asked: string[], study: Study, takesCode: boolean): Vocabulary["source"][] {
  const inUse = [...new Set([...catalog.tokens.keys(), ...asked])].filter(
    (token) => !catalog.under(token).some((entry) => entry.token !== token),
  );
  const isAmongRoles = ({ file, start, end }: Place): boolean =>
    [...roles.values()].some(({ place }) => place.file === file && start <= place.start && place.end <= end);
  const share = ({ tokens }: Vocabulary): number => inUse.filter((token) => tokens.has(token)).length / inUse.length;
  const lists = (inUse.length ? study.vocabularies() : []).filter(
    (list) =>
      (takesCode || list.declaration.readings) &&
      list.rank >= FULL_RANK &&
      share(list) >= MIN_LISTED &&
      !isAmongRoles(list.declaration.value.at),
  );
  return byScore(lists, (list) => [share(list), list.rank, list.tokens.size]).map(({ source }) => source);
}
