import { groupBy } from "../../base/memo.ts";
import { byScore } from "../../base/ranking.ts";
import { dirname, extensionOf, foldersUp, relativePath, stemOf } from "../../files/paths.ts";
import type { WrittenSource } from "../../policy/config/schema.ts";
import { patternFor } from "../../policy/definitions/fitting-pattern.ts";
import type { Study } from "./study.ts";
import { globOf, isBackEnd } from "../../project/survey.ts";
import { MIN_LISTED } from "./vocabularies.ts";
import { namesPermissions, suggestsTokens } from "./words.ts";

const MAX_SIZE = 2_000_000;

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
