import type { TSESLint } from "@typescript-eslint/utils";
import type { Edit } from "../engine/api/base.ts";
import { type FileRuleId, SUMMARIES } from "../engine/api/rules.ts";
import { Lint } from "./lint.ts";

export type Rule = TSESLint.RuleModule<"finding" | "suggestion">;

/** A WeakMap would carry each file's tree through the quick garbage collections, since its value refers to its key. */
let pass: { tree: object; lint: Lint } | undefined;

const fixOf = (edits: Edit[]) => (): TSESLint.RuleFix[] => edits.map(({ start, end, text }) => ({ range: [start, end], text }));

/** An ESLint rule that reports what the engine's rule of the same id finds. */
export function fileRule(id: FileRuleId, meta: Pick<Rule["meta"], "type" | "fixable" | "hasSuggestions">): Rule {
  return {
    meta: {
      ...meta,
      docs: { description: SUMMARIES[id], url: new URL(`../docs/rules/${id}.md`, import.meta.url).href },
      messages: { finding: "{{text}}", suggestion: "{{text}}" },
      schema: [],
    },
    create(context) {
      const { sourceCode } = context;
      // All rules of a pass over a file share its tree. The source object is no sign of a pass: oxlint keeps one for all files.
      if (pass?.tree !== sourceCode.ast) pass = { tree: sourceCode.ast, lint: new Lint(context) };
      const { lint } = pass;
      lint.enable(id);
      return {
        Program() {
          for (const { message, place, fix, suggestions = [] } of lint.reports(id)) {
            context.report({
              loc: { start: sourceCode.getLocFromIndex(place.start), end: sourceCode.getLocFromIndex(place.end) },
              messageId: "finding",
              data: { text: message },
              fix: fix && fixOf(fix.edits),
              suggest: suggestions.map(({ title, edits }) => ({ messageId: "suggestion", data: { text: title }, fix: fixOf(edits) })),
            });
          }
        },
      };
    },
  };
}
