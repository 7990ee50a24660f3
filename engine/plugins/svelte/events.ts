import { pascalCase } from "../../base/wording.ts";
import { lastName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { callOf, constant, make, pointAt, propertyOf } from "../../syntax/builders.ts";
import { eachNode, givenAs, replace } from "./nodes.ts";

/** The first word of a DOM event's name, which tells `onclick` from a prop such as `online`. */
const DOM_EVENT =
  /^on(click|dblclick|auxclick|contextmenu|submit|reset|change|input|invalid|select|toggle|close|cancel|focus|blur|key|mouse|pointer|touch|drag|drop|wheel|scroll|paste|copy|cut)([a-z]*)$/;

/** A handler's prop as JSX spells it, which is how the engine knows one: `onKeyDown` for `onkeydown`. */
export const propNameOf = (written: string): string =>
  written
    .replace(/^formaction$/, "formAction")
    .replace(DOM_EVENT, (_, first: string, rest: string) => `on${pascalCase(first)}${pascalCase(rest)}`);

/** The prop that `on:name` sets. */
export const listenerOf = (event: string): string => (DOM_EVENT.test(`on${event}`) ? propNameOf(`on${event}`) : `on${pascalCase(event)}`);

/** Respells the handlers that a component takes from its props, as their attributes are. `names` are the variables that hold props. */
export function respellHandlers(root: Node, names: Set<string>): void {
  const holdsProps = (node: Node | null): boolean => !!node && unwrap(node).type === "Identifier" && names.has(lastName(node)!);
  const respelled = (key: Node): Node => (key.type === "Identifier" ? { ...key, name: propNameOf(key.name) } : key);
  eachNode(root, (node) => {
    if (node.type === "MemberExpression" && !node.computed && holdsProps(node.object))
      Object.assign(node, { property: respelled(node.property) });
    if (node.type !== "VariableDeclarator" || node.id.type !== "ObjectPattern" || !holdsProps(node.init)) return;
    for (const part of node.id.properties)
      if (part.type === "Property" && !part.computed) Object.assign(part, { key: respelled(part.key) });
  });
}

/** `dispatch("save", detail)` calls what `on:save` has set. */
export function lowerDispatches(root: Node): void {
  const dispatchers = new Set<string>();
  eachNode(root, (node) => {
    const made = node.type === "VariableDeclarator" && node.init ? unwrap(node.init) : undefined;
    if (node.type === "VariableDeclarator" && made?.type === "CallExpression" && lastName(made.callee) === "createEventDispatcher")
      dispatchers.add(lastName(node.id) ?? "");
  });
  if (!dispatchers.size) return;
  eachNode(root, (node) => {
    if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || !dispatchers.has(node.callee.name)) return;
    const [name, detail] = node.arguments;
    const event = name && stringOf(name);
    if (event === undefined) return;
    const properties = detail ? [propertyOf(constant("detail", pointAt(detail.start)), detail, detail)] : [];
    const given = make("ObjectExpression", { start: name!.start, end: node.end - 1 }, { properties });
    replace(node, callOf(givenAs(listenerOf(event), node.callee), [given], node));
  });
}
