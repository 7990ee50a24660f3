import { type ast, functionAround, lastName, nameOfFunction, nameOfKey, type Node, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import { namesIn } from "../syntax/scope.ts";

/** `useGuard` for `useGuard()`. */
export const wordOf = (part: string): string => part.replaceAll("()", "");

/** A name as its check's library means it. */
export const prefixed = (name: string, { prefix = "" }: { prefix?: string }): string =>
  name && !name.startsWith(prefix) ? prefix + name : name;

/** A template takes `has-permi` and `hasPermi` for one name. So are a directive's `*can`, `[can]` and `can`. */
export const folded = (name: string): string => name.replace(/[-*[\]]/g, "").toLowerCase();

/** The names of the functions around a node. Unlike an offset, they outlast most edits. */
export function functionsAround(node: Node): string {
  const outer = functionAround(node);
  return outer ? `${functionsAround(outer)}/${nameOfFunction(outer) ?? ""}` : "";
}

/** The word that a callee ends in, also when it is itself a call. */
export function calledWord(wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  return node.type === "CallExpression" ? calledWord(node.callee) : lastName(node);
}

/** The variables that get their value from this node: renamed imports, destructuring, and `const can = acl.can.bind(acl)`. */
export function namesBoundTo(start: Node, leavesFunctions = false): string[] {
  for (let node = start; node.parent; node = node.parent) {
    const { parent } = node;
    if (parent.type === "ImportSpecifier") return [parent.local.name];
    if (parent.type === "Property" && parentOf(parent).type === "ObjectPattern") return [...namesIn(parent.value)].map(({ name }) => name);
    if (parent.type === "VariableDeclarator") return parent.init === node && parent.id.type === "Identifier" ? [parent.id.name] : [];
    const isPassedOn =
      /^(Member|Call|Chain|Await)Expression$|^TS/.test(parent.type) || (leavesFunctions && parent.type === "ArrowFunctionExpression");
    if (!isPassedOn) break;
  }
  return [];
}

/** The keys that lead to a property through the literals around it. A variable or attribute that holds them is the first. */
export function keysAbove(property: ast.ObjectProperty): string[] {
  const keys = [nameOfKey(property.key, property.computed) ?? "?"];
  let holder = parentOf(rewrap(parentOf(property)));
  while (/^(Array|Conditional|Logical)Expression$/.test(holder.type)) holder = parentOf(rewrap(holder));
  if (holder.type === "Property" && parentOf(holder).type === "ObjectExpression")
    return [...keysAbove(holder as ast.ObjectProperty), ...keys];
  // A macro that declares a page's meta stands for that key.
  if (holder.type === "CallExpression" && /^define\w*Meta$/.test(lastName(holder.callee) ?? "")) return ["meta", ...keys];
  const named =
    holder.type === "VariableDeclarator"
      ? holder.id
      : holder.type === "AssignmentExpression"
        ? holder.left
        : holder.type === "JSXAttribute"
          ? holder.name
          : holder.type === "PropertyDefinition"
            ? holder.key
            : undefined;
  return [(named && lastName(named)) ?? "?", ...keys];
}
