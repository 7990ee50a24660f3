// MDX and Astro. Only their imports are read: whatever such a file imports counts as rendered there.
import type { Flow } from "../../analysis/flow/flow.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { wordOf } from "../../checks/names.ts";
import type { Frame } from "../../eval/frame.ts";
import { escapeRegExp } from "../../files/words.ts";
import { type Formula, labelled, unresolved } from "../../logic/formula.ts";
import { type ast, lastName } from "../../syntax/ast.ts";
import { topBindings } from "../../syntax/scope.ts";
import { importsOfScript } from "../../syntax/summary.ts";
import { importTextOf, parseDocument, UNREAD, withoutSamples } from "./parse.ts";

/** The markup may put a component under a condition, or into a gate. */
function doubtOfMarkup(element: ast.JSXElement, { module, evaluator }: Frame, { project, relevance }: Flow): Formula[] | undefined {
  const { name } = element.openingElement;
  if (lastName(name) !== UNREAD) return undefined;
  const text = withoutSamples(module.file, module.text);
  const own = module.source(name);
  const mayDecide = (local: string, specifier: string): boolean =>
    local !== own &&
    relevance.reachesFile(evaluator.reading.resolve(specifier, module.file) ?? "") &&
    (!/^[A-Z]/.test(local) || text.includes(`</${local}`));
  // Prose may well say "can", but not after a bracket or an operator.
  const isInCode = (word: string): boolean => new RegExp(`[<{(.&|=!]\\s*${escapeRegExp(word)}\\b`).test(text);
  const asks =
    project.index.known.configured.some(({ tail }) => isInCode(wordOf(tail.at(-1) ?? "*"))) ||
    /\.roles?\b/.test(text) ||
    [...topBindings(module.program)].some((binding) => binding.import && mayDecide(binding.name, binding.import.specifier));
  const at = module.place(element);
  return asks ? [labelled(unresolved("this file may hold a check, and only its imports are read", at), at)] : [];
}

export const documents: Plugin = {
  name: "documents",
  builtFolders: [".astro"],
  language: {
    extensions: [".mdx", ".astro"],
    unreadText: withoutSamples,
    parse: parseDocument,
    imports: (file, text) => importsOfScript(file, importTextOf(file, text), "ts"),
    scan: () => undefined,
    regionAt: () => "interpolation",
  },
  flow: { directives: doubtOfMarkup },
};
