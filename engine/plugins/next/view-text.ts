import { branchesOf, type Value } from "../../eval/value.ts";
import { isJsx, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Markup, PageElements } from "./elements.ts";
import { publicName } from "../../analysis/routes/request/public-names.ts";
import { evaluate } from "../../eval/evaluate.ts";

const TEXT_PROP = /^(title|heading|message|description|text|status)$/;

/** A string, or the key that a translation is given. */
function textIn(wrapped: Node | null): string[] {
  const node = wrapped && unwrap(wrapped);
  const written = node?.type === "CallExpression" ? node.arguments[0] : node;
  const text = written?.type === "JSXText" ? written.value.trim() : written && stringOf(written);
  return text ? [text] : [];
}

/** What a view says, in the order of the page. `names` gets those of the packages' components on the way. */
function* textsOf(view: Value, elements: PageElements, names: string[]): Generator<string> {
  const markup = elements.markupOf(view);
  if (!markup) return;
  const { node, frame } = markup;
  const attributes = node.type === "JSXElement" ? node.openingElement.attributes : [];
  const given = attributes.flatMap((part) =>
    part.type === "JSXAttribute" && TEXT_PROP.test(nameOfKey(part.name, false)!) ? textIn(part.value) : [],
  );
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
