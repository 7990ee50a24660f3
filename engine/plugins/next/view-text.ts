import { branchesOf, type Value } from "../../eval/value.ts";
import { isJsx } from "../../syntax/ast.ts";
import type { Markup, PageElements } from "./elements.ts";
import { textIn, textsGivenTo } from "../../analysis/pages/opening.ts";
import { publicName } from "../../analysis/routes/request/public-names.ts";
import { evaluate } from "../../eval/evaluate.ts";

/** What a view says, in the order of the page. `names` gets those of the packages' components on the way. */
function* textsOf(view: Value, elements: PageElements, names: string[]): Generator<string> {
  const markup = elements.markupOf(view);
  if (!markup) return;
  const { node, frame } = markup;
  const given = textsGivenTo(node);
  yield* given;
  for (const child of node.children) yield* isJsx(child) ? textsOf(evaluate(child, frame), elements, names) : textIn(child);
  if (!given.length && !markup.children.length) yield* textsOfComponent(markup, elements, names);
}

function* textsOfComponent(markup: Markup, elements: PageElements, names: string[]): Generator<string> {
  const { node, frame } = markup;
  if (node.type !== "JSXElement" || !markup.component()) return;
  const result = elements.rendered(markup);
  if (!result) return void names.push(publicName(node.openingElement.name, frame));
  // A component with several views says no one thing.
  const [only, other] = branchesOf(result.value).filter(({ kind }) => kind !== "literal");
  if (only && !other) yield* textsOf(only, elements, names);
}

/** What a view is about: its heading and the line after it, or where it has no text, the components that packages give it. */
export function openingOf(view: Value, elements: PageElements): string {
  const names: string[] = [];
  const [heading, line = ""] = textsOf(view, elements, names);
  return heading === undefined ? names.join(" ") : `${heading} ${line}`;
}
