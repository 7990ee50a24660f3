import { groupBy } from "../../base/memo.ts";
import type { Files } from "../../files/files.ts";
import { dirname, extensionOf, foldersUp, relativePath } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import { globOf } from "./survey.ts";
import { suggestsTokens } from "./words.ts";

export const isBackEnd = (file: string): boolean =>
  /\.(php|py|rb|go|java|kts?|scala|groovy|cs|fs|rs|exs?|swift|sql|prisma|graphqls?|proto|toml|xml|properties)$/i.test(file);

/** The share of the tokens in use that some files must name to be their catalog. */
export const MIN_SHARE = 0.6;
const MAX_SIZE = 2_000_000;

/** From the narrowest to the widest. The first that fits every token in use is taken. */
const SHAPES = [
  ...[":", "\\.", "/"].map((separator) => `[A-Za-z][\\w-]*(?:${separator}[\\w-]+)+`),
  "[A-Za-z][\\w-]*(?:[:./][\\w-]+)+",
  "[A-Z][A-Z\\d]*(?:_[A-Z\\d]+)+",
  "[a-z][a-z\\d]*(?:_[a-z\\d]+)+",
  "[a-z][a-z\\d]*(?:-[a-z\\d]+)+",
  "[a-z]+(?: [a-z]+)+",
  "[A-Z][A-Z\\d_]+",
  "[A-Za-z][\\w:./ -]*",
];

/** A schema's enum lists its members bare, one to a line. */
function enumPatterns(text: string): string[] {
  const names = [...text.matchAll(/^enum (\w+) \{/gm)].map(([, name]) => name!);
  return names.map((name) => `^[ \\t]+(\\w+)(?<=enum ${name} \\{[^}]*)`);
}

const namesFound = (pattern: string, texts: string[]): Set<string> =>
  new Set(texts.flatMap((text) => [...text.matchAll(new RegExp(pattern, "gm"))].map(([, name]) => name!)));

/** What stands before each of the tokens in some texts, such as `'name' => `, where that is the same for all. */
function leadOf(tokens: string[], texts: string[]): string {
  const before = new RegExp(`(['"]?\\w+['"]?\\s*(?:=>|[:(=])\\s*)['"](?:${tokens.map(escapeRegExp).join("|")})['"]`, "g");
  const leads = texts.flatMap((text) => [...text.matchAll(before)].map(([, lead]) => lead!.replace(/\s+/g, " ")));
  return leads.length >= tokens.length && new Set(leads).size === 1 ? escapeRegExp(leads[0]!).replaceAll(" ", "\\s*") : "";
}

/** The pattern that finds most of the tokens in use, and with them the fewest other strings. */
function patternFor(tokens: string[], texts: string[]): { pattern: string; share: number } {
  const named = tokens.filter((token) => texts.some((text) => text.includes(`'${token}'`) || text.includes(`"${token}"`)));
  const shape = SHAPES.find((one) => named.every((token) => new RegExp(`^${one}$`).test(token))) ?? "[^'\"\\n]+";
  // Strings with a colon are seldom anything else, so what stands before them would only lose some.
  const lead = shape === SHAPES[0] ? "" : leadOf(named, texts);
  const patterns = [`${lead}['"](${shape})['"]`, ...texts.flatMap(enumPatterns)].map((pattern) => {
    const found = namesFound(pattern, texts);
    return { pattern, share: tokens.filter((token) => found.has(token)).length / tokens.length };
  });
  return patterns.sort((a, b) => b.share - a.share)[0]!;
}

/** A source for the tokens that the code asks for: one file that names them, or else the files of one kind beneath one folder. */
export function patternSourceFor(tokens: string[], all: string[], root: string, files: Files): WrittenSource | undefined {
  const holding = all.filter((file) => files.text(file).length < MAX_SIZE && tokens.some((token) => files.text(file).includes(token)));
  const single = holding.map((file) => ({ from: globOf(root, file), group: [file] }));
  const byKind = [...groupBy(holding, extensionOf)].flatMap(([extension, group]) => {
    const folder = [...foldersUp(dirname(group[0]!))].find((above) => group.every((file) => file.startsWith(`${above}/`)));
    const depth = group.every((file) => dirname(file) === folder) ? "*" : "**/*";
    return folder && group.length > 1 ? { from: [globOf(root, folder), depth + extension].filter(Boolean).join("/"), group } : [];
  });
  const isInPlace = (file: string): boolean =>
    suggestsTokens(relativePath(root, file)) || /seed|role|migrat|schema/i.test(relativePath(root, file));
  const weighed = [...single, ...byKind].map(({ from, group }) => ({
    from,
    ...patternFor(
      tokens,
      group.map((file) => files.text(file)),
    ),
    isInPlace: group.some(isInPlace),
    size: group.length,
  }));
  // A word or two may stand in any file by chance.
  const [best] = weighed
    .filter((one) => one.share >= MIN_SHARE && (one.isInPlace || tokens.length > 3))
    .sort((a, b) => b.share - a.share || a.size - b.size || +b.isInPlace - +a.isInPlace);
  return best && { from: best.from, pattern: best.pattern };
}
