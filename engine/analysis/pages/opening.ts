import { remember } from "../../base/memo.ts";
import { isJsx, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { returnedBy } from "../../eval/calls.ts";
import { enterComponent } from "../../eval/components.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { hostNameOf, propsOf, typeOf } from "../markup/tags.ts";
import { publicName } from "../routes/request/public-names.ts";

const TEXT_PROP = /^(title|heading|message|description|text|status)$/;

/** A string, or the key that a translation is given. */
export function textIn(wrapped: Node | null): string[] {
  const node = wrapped && unwrap(wrapped);
  const written = node?.type === "CallExpression" ? node.arguments[0] : node;
  const text = written?.type === "JSXText" ? written.value.trim() : written && stringOf(written);
  return text ? [text] : [];
}

/** What a tag's props say, such as its `title`. */
export const textsGivenTo = (node: Node): string[] =>
  (node.type === "JSXElement" ? node.openingElement.attributes : []).flatMap((part) =>
    part.type === "JSXAttribute" && TEXT_PROP.test(nameOfKey(part.name, false)!) ? textIn(part.value) : [],
  );

/** What a view says, in the order of the page. `names` gets those of the packages' components on the way. */
function* textsOf(view: Value, names: string[]): Generator<string> {
  const { node, frame } = (view.kind === "element" && view.site) || {};
  if (!node || !frame || !isJsx(node)) return yield* textIn(node ?? null);
  const given = textsGivenTo(node);
  yield* given;
  for (const child of childrenIn(node)) yield* isJsx(unwrap(child)) ? textsOf(evaluate(child, frame), names) : textIn(child);
  if (node.type !== "JSXElement" || given.length || childrenIn(node).length || hostNameOf(node)) return;
  const type = typeOf(node, frame);
  const called = type.kind === "choice" ? undefined : enterComponent(type, propsOf(node, frame), node, frame);
  if (!called) return void names.push(publicName(node.openingElement.name, frame));
  // A component with several views says no one thing.
  const [only, other] = branchesOf(awaited(returnedBy(called))).filter(({ kind }) => kind !== "literal");
  if (only && !other) yield* textsOf(only, names);
}

const openings = new WeakMap<Value, string>();

/** What a view is about: its heading and the line after it, or where it has no text, the components that packages give it. */
export function openingOf(view: Value, frame: Frame): string {
  frame.evaluator.step();
  return remember(openings, view, () => {
    const names: string[] = [];
    const [heading, line = ""] = textsOf(view, names);
    return heading === undefined ? names.join(" ") : `${heading} ${line}`;
  });
}
