import { type Site, type Slot, slotsOf } from "../../checks/sites.ts";
import { type Node, unspread, unwrap } from "../../syntax/ast.ts";
import { concatenate, evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { branchesOf, isNothing, list, literal, mapChoices, type Value } from "../../eval/value.ts";

const slotsAt = (site: Site, path: string, frame: Frame): Slot[] =>
  slotsOf({ ...site, check: { ...site.check, path: path.split("."), model: undefined } }, frame);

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
  return slotsAt(site, site.check.path.join("."), frame).flatMap(({ node, value }) => {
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

/** A resource and an action, or a list of actions, as whole tokens. Each keeps its action's place. */
export function paired(resource: Value, actions: Value, frame: Frame): Value {
  return mapChoices(actions, (action) => {
    if (action.kind === "list")
      return { ...action, items: action.items.map((item) => ({ ...item, value: paired(resource, item.value, frame) })) };
    return isNothing(action)
      ? action
      : concatenate(concatenate(resource, literal(":", action.at), action.at, frame), action, action.at, frame);
  });
}

export function pairSlots(site: Site, frame: Frame): Slot[] {
  const resources = slotsAt(site, site.check.model!.lead!, frame).map(({ value }) => value);
  const actions = resources.length ? slotsAt(site, site.check.path.join("."), frame) : [];
  return actions.map(({ node, value }) => ({ node, value: paired(oneOf(resources, value.at, frame), value, frame) }));
}
