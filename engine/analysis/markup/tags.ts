import { remember } from "../../base/memo.ts";
import { FALSE, type Formula, labelled, or } from "../../logic/formula.ts";
import { type ast, attributeOf, nameOfKey } from "../../syntax/ast.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { valueOfObject } from "../../eval/objects.ts";
import { branchesOf, literal, type ObjectValue, type Plain, stringIn, type Value } from "../../eval/value.ts";

/** An element of the platform's or of a package's, in one run of its code. */
export interface Tag {
  element: ast.JSXElement;
  frame: Frame;
  type: Plain;
  /** `button` for an HTML element. */
  host?: string;
  /** What its package calls it, such as `DialogTrigger` for `Dialog.Trigger`. */
  name: string;
  specifier: string;
}

export function hostNameOf({ openingElement: { name } }: ast.JSXElement): string | undefined {
  const written = name.type === "JSXMemberExpression" ? "" : (nameOfKey(name, false) ?? "");
  return /^[a-z]/.test(written) ? written : undefined;
}

/** What a tag's name stands for. An HTML element is its name, as it is to the framework. */
export function typeOf(element: ast.JSXElement, frame: Frame): Value {
  const [host, { name }] = [hostNameOf(element), element.openingElement];
  return host === undefined ? evaluate(name, frame) : literal(host, frame.module.place(name));
}

export const propsOf = (element: ast.JSXElement, frame: Frame): ObjectValue =>
  remember(frame.values, element.openingElement, () => valueOfObject(element, frame)) as ObjectValue;

export function tagOf(type: Plain, element: ast.JSXElement, frame: Frame): Tag {
  const origin = type.kind === "unknown" ? type.origin : undefined;
  const exported = origin?.path.filter((part) => part !== "default").join("");
  const name = exported || frame.module.source(element.openingElement.name).replaceAll(".", "");
  return { element, frame, type, host: stringIn(type), name, specifier: origin?.specifier ?? "" };
}

/** Whether a spread may hold a prop that matters: it lists it, or it is a component's own props, whose callers can be asked. */
function maySpread(source: Value, name: string): boolean {
  return branchesOf(source).some((branch) => {
    const open = branch.kind === "object" ? branch.rest() : branch;
    // What stands between two tags is not among the entries.
    const isChildren = name === "children" && branch.kind === "object" && !open && !!branch.get(name);
    return (
      isChildren ||
      (branch.kind === "object" && branch.entries().some(({ key }) => key === name)) ||
      (open?.kind === "unknown" && !!open.read)
    );
  });
}

/** A prop that is written, or that is seen to be spread. */
export function propOf(
  { element, frame }: Pick<Tag, "element" | "frame">,
  name: string,
): { value: Value; source: ast.JSXAttributeItem } | undefined {
  const isSpread = (part: ast.JSXAttributeItem): boolean =>
    part.type === "JSXSpreadAttribute" && maySpread(evaluate(part.argument, frame), name);
  const source = attributeOf(element, name) ?? element.openingElement.attributes.findLast(isSpread);
  const value = source && propsOf(element, frame).get(name);
  return value && { value, source: source! };
}

/** When any of some props is truthy. */
export function whenSet(tag: Pick<Tag, "element" | "frame">, ...names: string[]): Formula {
  const isSet = (name: string): Formula => {
    const prop = propOf(tag, name);
    return prop ? labelled(truthy(prop.value, tag.frame), tag.frame.module.place(prop.source)) : FALSE;
  };
  return or(...names.map(isSet));
}

export const whenDisabled = (tag: Pick<Tag, "element" | "frame">): Formula => whenSet(tag, "disabled", "isDisabled");
