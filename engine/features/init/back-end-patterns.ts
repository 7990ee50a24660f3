import { groupBy } from "../../base/memo.ts";
import { dirname, extensionOf, foldersUp, relativePath, stemOf } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import { byScore } from "./evidence.ts";
import type { Study } from "./study.ts";
import { globOf, isBackEnd } from "./survey.ts";
import { MIN_LISTED } from "./vocabularies.ts";
import { namesPermissions, suggestsTokens } from "./words.ts";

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

/** What stands before each of the tokens in some texts, such as `'name' => `, where that is the same for all. */
function leadOf(tokens: string[], texts: string[]): string {
  const before = new RegExp(`(['"]?\\w+['"]?\\s*(?:=>|[:(=])\\s*)['"](?:${tokens.map(escapeRegExp).join("|")})['"]`, "g");
  const leads = texts.flatMap((text) => [...text.matchAll(before)].map(([, lead]) => lead!.replace(/\s+/g, " ")));
  return leads.length >= tokens.length && new Set(leads).size === 1 ? escapeRegExp(leads[0]!).replaceAll(" ", "\\s*") : "";
}

/** The narrowest pattern that finds the tokens in use. */
function patternFor(tokens: string[], texts: string[]): { pattern: string; share: number } {
  const named = tokens.filter((token) => texts.some((text) => text.includes(`'${token}'`) || text.includes(`"${token}"`)));
  const shape = SHAPES.find((one) => named.every((token) => new RegExp(`^${one}$`).test(token))) ?? "[^'\"\\n]+";
  // Strings with a colon are seldom anything else, so what stands before them would only lose some.
  const lead = shape === SHAPES[0] ? "" : leadOf(named, texts);
  const pattern = `${lead}['"](${shape})['"]`;
  const found = new Set(texts.flatMap((text) => [...text.matchAll(new RegExp(pattern, "gm"))].map(([, name]) => name!)));
  return { pattern, share: tokens.filter((token) => found.has(token)).length / tokens.length };
}

/**
 * A source for the tokens that the code asks for: one file that names them, or else the files of one kind beneath one folder.
 * A script counts where it is named after permissions and is none of the files that are `checking`.
 */
export function patternSourceFor(
  tokens: string[],
  checking: Set<string>,
  { survey, reading: { files } }: Study,
): WrittenSource | undefined {
  const { root, others, code } = survey;
  const holding = [...others.filter(isBackEnd), ...code.filter((file) => namesPermissions(stemOf(file)) && !checking.has(file))].filter(
    (file) => files.text(file).length < MAX_SIZE && tokens.some((token) => files.text(file).includes(token)),
  );
  const single = holding.map((file) => ({ from: globOf(root, file), group: [file] }));
  const byKind = [...groupBy(holding.filter(isBackEnd), extensionOf)].flatMap(([extension, group]) => {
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
  const credible = weighed.filter((one) => one.share >= MIN_LISTED && (one.isInPlace || tokens.length > 3));
  const [best] = byScore(credible, ({ share, size, isInPlace }) => [share, -size, +isInPlace]);
  return best && { from: best.from, pattern: best.pattern };
}
