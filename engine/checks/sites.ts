import type { Check } from "../policy/config/types.ts";
import { attributeOf, nameOfKey, type Node, unspread, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { evaluate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { memberAt, valueOfObject } from "../eval/objects.ts";
import { stringIn } from "../eval/value.ts";
import { camelCase } from "../base/wording.ts";
import type { KnownChecks } from "./known.ts";
import type { Site, Slot } from "../policy/presets/check-model.ts";
import { memberChecksIn, memberSlots } from "./members.ts";
import { pairSlots, statementSlots } from "./pairs.ts";

export function sitesIn(module: Module, known: KnownChecks, reading: Reading): Site[] {
  const sites: Site[] = [];
  const add = (node: Site["node"], checks: Check[]): void => checks.forEach((check) => sites.push({ node, check }));
  for (const call of module.calls) add(call, known.named(call.callee, "call", module, reading));
  const hasDirectives = known.has("directive");
  for (const element of module.elements) {
    add(element, known.named(element.openingElement.name, "element", module, reading));
    for (const attribute of hasDirectives ? element.openingElement.attributes : []) {
      if (attribute.type === "JSXAttribute") add(attribute, known.ofDirective(attribute));
    }
  }
  if (known.has("property")) for (const property of module.properties) add(property, known.ofProperty(property));
  return [...sites, ...memberChecksIn(module, known, reading).sites];
}

/** A later spread that is known to hold a token replaces the written one. One that only may, leaves it to be judged. */
function overriding(spreads: Slot[]): Slot[] | undefined {
  const last = spreads.findLast(({ value }) => value.kind === "list" || stringIn(value) !== undefined);
  return last && [last];
}

/** Goes as far into the written code as it can, so that each token is found at its own place. */
function slotsAt(wrapped: Node | null | undefined, path: string[], frame: Frame): Slot[] {
  if (!wrapped) return [];
  const node = unwrap(unspread(wrapped));
  const within = (parts: (Node | null)[]): Slot[] => parts.flatMap((part) => slotsAt(part, path, frame));
  if (node.type === "ConditionalExpression") return within([node.consequent, node.alternate]);
  if (node.type === "LogicalExpression") return within(node.operator === "&&" ? [node.right] : [node.left, node.right]);
  if (node.type === "ArrayExpression")
    return /^\d+$/.test(path[0] ?? "") ? slotsAt(node.elements[Number(path[0])], path.slice(1), frame) : within(node.elements);
  if (node.type === "ObjectExpression" && path.length) {
    const at = node.properties.findLastIndex((part) => part.type === "Property" && nameOfKey(part.key, part.computed) === path[0]);
    const spreads = node.properties.slice(at + 1).filter((part) => part.type === "SpreadElement");
    const written = node.properties[at];
    if (written?.type !== "Property") return within(spreads);
    return overriding(within(spreads)) ?? slotsAt(written.value, path.slice(1), frame);
  }
  return [{ node, value: memberAt(evaluate(node, frame), path, frame) }];
}

export function slotsOf(site: Site, frame: Frame): Slot[] {
  const { node, check } = site;
  if (check.kind === "object") return memberSlots(site, frame);
  if (check.model?.slots) return check.model.slots({ node, check }, frame);
  if (check.model?.lead !== undefined || check.model?.fixed) return pairSlots({ node, check }, frame);
  if (check.read === "pairs")
    return slotsAtPath(site, check.path.join("."), frame).flatMap((slot) => statementSlots(slot, frame, check.separator));
  const [head, ...path] = check.path;
  // A key such as `access` may hold other things where it holds no list of roles.
  const wantsList = check.kind === "property" && check.asks === "role" && check.list === "any";
  if (wantsList && node.type === "Property" && evaluate(node.value, frame).kind !== "list") return [];
  if (node.type === "Property" || node.type === "JSXAttribute") return slotsAt(node.value, [], frame);
  if (node.type === "CallExpression") {
    if (head === "*") return node.arguments.flatMap((argument) => slotsAt(argument, path, frame));
    const spread = node.arguments.findIndex((argument, index) => argument.type === "SpreadElement" && index <= Number(head));
    if (spread < 0) return slotsAt(node.arguments[Number(head)], path, frame);
    return slotsAt(node.arguments[spread], [String(Number(head) - spread), ...path], frame);
  }
  if (node.type !== "JSXElement") return [];
  const attribute = attributeOf(node, head!) ?? attributeOf(node, camelCase(head!));
  if (attribute) {
    const later = node.openingElement.attributes
      .filter((part) => part.type === "JSXSpreadAttribute")
      .filter(({ start }) => start > attribute.start);
    return overriding(later.flatMap(({ argument }) => slotsAt(argument, check.path, frame))) ?? slotsAt(attribute.value, path, frame);
  }
  const spread = node.openingElement.attributes.findLast((part) => part.type === "JSXSpreadAttribute");
  if (!spread || check.name === "*") return [];
  return [{ node: spread.argument, value: memberAt(valueOfObject(node, frame), check.path, frame) }];
}

/** The slots at another path than the check's own. */
export const slotsAtPath = (site: Site, path: string, frame: Frame): Slot[] =>
  slotsOf({ ...site, check: { ...site.check, path: path.split("."), model: undefined, read: undefined } }, frame);
