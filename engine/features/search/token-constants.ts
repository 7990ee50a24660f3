import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, stringIn } from "../../eval/value.ts";
import { isCode, stemOf } from "../../files/paths.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { TokenEntry } from "../../policy/definitions/types.ts";
import type { Project } from "../../project/project.ts";
import { type Node, parentOf } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { memberNames } from "../generate/names.ts";
import { vocabularyOf } from "../generate/vocabulary.ts";
import { outputFiles } from "./text-files.ts";

/** The name of the constant, key or member whose value is the string that follows. */
const NAME_BEFORE = /([\w$]+)["']?\s*(?::\s*[\w$.]+\s*=|[:=])\s*["'`]$/;

function expressionAt(id: Node): Node {
  const parent = parentOf(id);
  if (parent.type === "ImportSpecifier") return parent.local;
  return parent.type === "MemberExpression" && parent.property === id ? parent : id;
}

/** Of some tokens, those that the code names by a constant, such as a member of the catalog's enum, in a file that counts. */
export function namedByConstants(entries: TokenEntry[], set: TokenSet, project: Project, counts: (file: string) => boolean): string[] {
  const { files, mentions, modules } = project;
  const enumFile = outputFiles(project).find(isCode);
  const generated = enumFile ? memberNames(vocabularyOf(set)) : undefined;
  const reading = new Reading(modules);
  const isNamed = (token: string, word: string | undefined, home: string | undefined): boolean => {
    const exports = word && reading.module(home)?.exports;
    if (!exports) return false;
    // A key such as `read` is in many files, but few of them also name what holds it.
    const holders = [stemOf(home!), ...exports.named.keys()];
    return mentions.of(word).some((file) => {
      const module = holders.some((holder) => files.text(file).includes(holder)) && counts(file) ? reading.module(file) : undefined;
      const top = module && new Evaluator(reading, []).top(module);
      return module
        ?.named(word)
        .some((id) => branchesOf(evaluate(expressionAt(id), top!.around(id))).some((value) => stringIn(value) === token));
    });
  };
  const written = ({ place }: TokenEntry): string | undefined =>
    NAME_BEFORE.exec(files.slice({ ...place, start: Math.max(0, place.start - 200), end: place.start }))?.[1];
  return entries
    .filter(
      (entry) => isNamed(entry.token, written(entry), entry.place.file) || isNamed(entry.token, generated?.get(entry.token), enumFile),
    )
    .map(({ token }) => token);
}
