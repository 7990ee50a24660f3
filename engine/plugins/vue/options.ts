import { ancestorOf, type ast, lastReturned, memberName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import { type Component, components } from "./nodes.ts";

/** The single-file component whose file holds a node. */
function componentAround(node: Node): Component | undefined {
  const program = ancestorOf(node, (above) => above.type === "Program");
  return program && components.get(program);
}

/** The object literal in `{…}`, `defineComponent({…})` or `Vue.extend({…})`. */
export function optionsLiteral(wrapped: Node | undefined): ast.ObjectExpression | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === "CallExpression") return optionsLiteral(node.arguments.at(-1));
  return node?.type === "ObjectExpression" ? node : undefined;
}

/** The key, when the node is a property. */
export const keyOf = (node: Node | null | undefined): string | undefined =>
  node?.type === "Property" ? nameOfKey(node.key, node.computed) : undefined;

export function propertyNamed(wrapped: Node | null | undefined, name: string | undefined): ast.ObjectProperty | undefined {
  const object = wrapped && unwrap(wrapped);
  if (object?.type !== "ObjectExpression") return undefined;
  return object.properties.findLast(
    (part): part is ast.ObjectProperty => part.type === "Property" && nameOfKey(part.key, part.computed) === name,
  );
}

/** What `this.name` was given in a component's `methods`, `setup` or `data`, so that a check is known under its new name. */
export function writtenMember(node: Node): Node | undefined {
  if (node.type !== "MemberExpression" || node.object.type !== "ThisExpression") return undefined;
  const options = optionsLiteral(componentAround(node)?.options);
  if (!options) return undefined;
  const [methods, setup, data] = ["methods", "setup", "data"].map((name) => propertyNamed(options, name)?.value);
  return [methods, lastReturned(setup), lastReturned(data)].map((group) => propertyNamed(group, memberName(node))).find(Boolean)?.value;
}
