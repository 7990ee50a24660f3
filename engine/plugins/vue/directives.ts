import { type Formula, hasPermissions, labelled, unresolved } from "../../logic/formula.ts";
import { type ast, nameOfKey } from "../../syntax/ast.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Value } from "../../eval/value.ts";

const HARMLESS = /^v-(html|text|memo|once|cloak|pre|loading|focus)$|tooltip/i;

const isFlag = (value: Value): boolean => value.kind === "unknown" || (value.kind === "literal" && typeof value.value === "boolean");

/** A directive of the app's own that is told how a check went may hide or disable its element. */
export function guardsOfOtherDirectives(
  element: ast.JSXElement,
  frame: Frame,
  isCheck: (attribute: ast.JSXAttribute) => boolean,
): Formula[] {
  return element.openingElement.attributes.flatMap((attribute) => {
    if (attribute.type !== "JSXAttribute" || !attribute.value) return [];
    const name = nameOfKey(attribute.name, false) ?? "";
    if (!name.startsWith("v-") || HARMLESS.test(name) || isCheck(attribute)) return [];
    const value = evaluate(attribute.value, frame);
    const at = frame.module.place(attribute);
    return branchesOf(value).every(isFlag) && hasPermissions(truthy(value, frame))
      ? labelled(unresolved(`we cannot see what ${name} does`, at), at)
      : [];
  });
}
