import { escapeRegExp } from "../../files/words.ts";
import { isFunction, memberName, type Node, unwrap } from "../../syntax/ast.ts";
import { callOf, identifier, make, pointAt } from "../../syntax/builders.ts";
import { eachNode, markReactive, PROPS, replace } from "./nodes.ts";

export const USES_RUNES = /\$(state|derived)\b/;

/** `$derived.by` for such a call. */
function runeOf(node: Node): string | undefined {
  if (node.type !== "CallExpression") return undefined;
  const { callee } = node;
  const root = callee.type === "MemberExpression" ? callee.object : callee;
  if (root.type !== "Identifier" || !root.name.startsWith("$")) return undefined;
  return root === callee ? root.name : `${root.name}.${memberName(callee)}`;
}

const isPlainData = (node: Node): boolean =>
  node.type === "ObjectExpression" && node.properties.every((part) => part.type === "Property" && !isFunction(part.value));

/** Whether it is a field that its own class never assigns, so that only others can. */
function isSetFromOutside(field: Node | undefined, text: string): boolean {
  const name = field?.type === "PropertyDefinition" && field.key.type === "Identifier" ? field.key.name : undefined;
  return name !== undefined && !new RegExp(`\\bthis\\.${escapeRegExp(name)}\\s*[?|&]*=[^=]`).test(text);
}

/** Most state is left as a variable like any other, and what is derived from it as the expression itself. For the rest, see state.ts. */
export function lowerRunes(root: Node, text: string): void {
  eachNode(root, (node, parent) => {
    const rune = runeOf(node);
    if (!rune || node.type !== "CallExpression") return;
    const given = node.arguments[0] ?? identifier("undefined", pointAt(node.end));
    const isFlag = /^(Literal|Identifier)$/.test(unwrap(given).type);
    if (rune === "$state" && (isPlainData(unwrap(given)) || (isFlag && isSetFromOutside(parent, text)))) return;
    if (rune === "$props") replace(node, identifier(PROPS, node));
    else if (/^\$(state(\.(raw|frozen|snapshot|eager))?|bindable)$/.test(rune)) replace(node, given);
    else if (rune === "$derived" || rune === "$derived.by") {
      const getter = unwrap(given);
      const result = rune === "$derived" ? given : isFunction(getter) && getter.expression ? getter.body! : callOf(given, [], node);
      // The brackets stay a part of it, or a check's call would be taken for the rune's.
      replace(node, make("TSNonNullExpression", node, { expression: result }));
      markReactive(node);
    }
  });
}
