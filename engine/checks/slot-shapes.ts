import { slotsAtPath } from "./sites.ts";
import type { Site, Slot } from "../policy/presets/check-model.ts";
import { type Node, unspread, unwrap } from "../syntax/ast.ts";
import { evaluate } from "../eval/evaluate.ts";
import { unknownAt } from "../eval/evaluator.ts";
import type { Frame } from "../eval/frame.ts";
import { member } from "../eval/objects.ts";
import { branchesOf, isNothing, list, literal, type Value } from "../eval/value.ts";

/** The keys of the object that stands at the check's path. */
export function keySlots(site: Site, frame: Frame, skipped?: string): Slot[] {
  const ofValue = (node: Node, value: Value): Slot[] =>
    branchesOf(value).flatMap((object): Slot[] => {
      if (isNothing(object)) return [];
      const keys =
        object.kind === "object"
          ? object
              .entries()
              .filter(({ key }) => key !== skipped)
              .map(({ key, at }) => literal(key, at))
          : [];
      return [{ node, value: list([...keys, ...(object.kind !== "object" || object.rest() ? [unknownAt(node, frame)] : [])], object.at) }];
    });
  return slotsAtPath(site, site.check.path.join("."), frame).flatMap(({ node, value }) => {
    if (node.type !== "ObjectExpression" || value.kind !== "object") return ofValue(node, value);
    return node.properties.flatMap((part): Slot[] => {
      if (part.type === "SpreadElement") return ofValue(part.argument, evaluate(part.argument, frame));
      const key =
        part.computed || part.key.type !== "Identifier" ? evaluate(part.key, frame) : literal(part.key.name, frame.module.place(part.key));
      return skipped !== undefined && key.kind === "literal" && key.value === skipped ? [] : [{ node: part.key, value: key }];
    });
  });
}

/** The tuples among some values, be they given one by one or in a list. */
export function tuplesIn(values: Value[]): Value[] {
  const isTuple = (value: Value): boolean => value.kind !== "list" || (value.items.length > 0 && value.items[0]!.value.kind !== "list");
  return values.flatMap((value) => (isTuple(value) || value.kind !== "list" ? [value] : value.items.map((item) => item.value)));
}

/** The first item of each tuple that a call is given. */
export function tupleSlots({ node: call }: Site, frame: Frame): Slot[] {
  const within = (wrapped: Node | null): Slot[] => {
    if (!wrapped) return [];
    const node = unwrap(unspread(wrapped));
    const tuples = tuplesIn([evaluate(node, frame)]);
    if (node.type !== "ArrayExpression")
      return tuples.map((tuple) => ({ node, value: tuple.kind === "list" ? member(tuple, "0", frame) : unknownAt(node, frame) }));
    const [first] = node.elements;
    const isNested = !first || first.type === "SpreadElement" || evaluate(first, frame).kind === "list";
    return isNested ? node.elements.flatMap(within) : [{ node: unwrap(first), value: evaluate(first, frame) }];
  };
  return call.type === "CallExpression" ? call.arguments.flatMap(within) : [];
}
