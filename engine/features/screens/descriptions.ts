import type { Guarded } from "../../analysis/guards/elements.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import { isField } from "../../analysis/markup/visible-label.ts";
import { quote, wordsOf } from "../../base/wording.ts";
import { childrenIn } from "../../eval/objects.ts";
import { type ast, attributeOf, lastName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { isControl } from "./gated.ts";
import { inEnglish } from "./translations.ts";

/** A text further out than this many elements says little about the one within. */
const MAX_LEVELS = 4;

const HOST_WORDS = new Map([
  ["a", "link"],
  ["input", "field"],
  ["textarea", "field"],
  ["select", "list"],
  ["img", "picture"],
  ["td", "cell"],
  ["tr", "row"],
]);

const inWords = (name: string): string => wordsOf(name).trim().replace(/\s+/g, " ");

function kindOf(element: Guarded): string {
  const host = hostNameOf(element.node);
  // A kit's prefix, as in `b-switch`, is no word.
  if (!host) return inWords(element.name.replace(/^[a-z]{1,3}-/, ""));
  return HOST_WORDS.get(host) ?? (isControl(element) ? "button" : /^(form|table|label)$/.test(host) ? host : "section");
}

/** The name of what a control shows in place of a text. */
function iconOf(node: ast.JSXElement): string | undefined {
  const [only, other] = childrenIn(node);
  const given: Node | undefined = attributeOf(node, "icon")?.value ?? (other ? undefined : only);
  const icon = given && unwrap(given);
  if (icon?.type !== "JSXElement") return icon && icon !== only ? (stringOf(icon) ?? lastName(icon)) : undefined;
  return iconOf(icon) ?? (hostNameOf(icon) || childrenIn(icon).length ? undefined : lastName(icon.openingElement.name));
}

/** A translation's key that has no English text would say less than nothing. */
function textAround({ parent, project }: Guarded, level = 0): string | undefined {
  if (!parent || level === MAX_LEVELS) return undefined;
  const text = parent.label && inEnglish(parent.label, project);
  return text && !/^\S+[._]\S+$/.test(text) ? text : textAround(parent, level + 1);
}

const capitalized = (words: string): string => words.charAt(0).toUpperCase() + words.slice(1);

/** An element without a label, by its icon or the text around it, such as `Switch under "Tracking"`. Undefined without either. */
export function lookOf(element: Guarded): string | undefined {
  const icon = isControl(element) && !isField(element.node) ? iconOf(element.node) : undefined;
  const sign = inWords(icon ?? "")
    .replace(/\b(icon|outlined?)\b/g, "")
    .trim();
  const kind = kindOf(element);
  // A component's name of several words says more than its neighbours do.
  const around = sign || (kind.includes(" ") && !isField(element.node)) ? undefined : textAround(element);
  if (!sign && !around) return undefined;
  return capitalized(sign ? `${sign} ${kind}` : `${kind} under ${quote(around!)}`);
}

/** The same for those who read no code, to whom a tag's name is told in words. */
export const descriptionOf = (element: Guarded): string => lookOf(element) ?? capitalized(kindOf(element));
