import type { TSESLint } from "@typescript-eslint/utils";
import { remember } from "../engine/memo.ts";
import type { Edit } from "../engine/place.ts";
import type { FileRuleId } from "../engine/rules/ids.ts";
import { SUMMARIES } from "../engine/rules/summaries.ts";
import { Lint } from "./lint.ts";

export type Rule = TSESLint.RuleModule<"finding" | "suggestion">;

/** ESLint makes a new source object for each pass over a file, and all rules of the pass share it. */
const lints = new WeakMap<object, Lint>();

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
      const lint = remember(lints, sourceCode, () => new Lint(context));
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
