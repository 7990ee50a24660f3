import type * as ast from "oxc-parser";
import { isIdiom } from "./idioms.ts";

export type { ast };
export type Node = ast.Node;
export type NodeOf<T extends string> = Node extends infer N ? (N extends { type: infer U } ? (T extends U ? N : never) : never) : never;
export type FunctionNode = ast.Function | ast.ArrowFunctionExpression;
export type NameNode = NodeOf<"Identifier" | "JSXIdentifier">;

export const parentOf = (node: Node): Node => node.parent as Node;

export const isFunction = (node: Node): node is FunctionNode =>
  node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression" || node.type === "FunctionDeclaration";

export const isClass = (node: Node): node is ast.Class => node.type === "ClassDeclaration" || node.type === "ClassExpression";

export const isJsx = (node: Node): node is ast.JSXElement | ast.JSXFragment => node.type === "JSXElement" || node.type === "JSXFragment";

export const contains = (outer: Node, inner: Node): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** The expression inside a node that leaves its value as it is. */
export function wrappedBy(node: Node): Node | undefined {
  switch (node.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "TSNonNullExpression":
    case "TSTypeAssertion":
    case "TSInstantiationExpression":
    case "ChainExpression":
    case "JSXExpressionContainer":
      return node.expression;
    case "AwaitExpression":
      return node.argument;
    default:
      return undefined;
  }
}

export function unwrap(node: Node): Node {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

export const unspread = (node: Node): Node => (node.type === "SpreadElement" ? node.argument : node);

/** The outermost node that has the same value as this one. */
export const rewrap = (node: Node): Node => (node.parent && wrappedBy(node.parent) === node ? rewrap(node.parent) : node);

export function isCallee(node: Node): boolean {
  const { parent } = rewrap(node);
  return parent?.type === "CallExpression" && parent.callee === rewrap(node);
}

/** Whether it is a node's truth that counts. */
export function isTested(node: Node): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  if (parent.type === "UnaryExpression") return parent.operator === "!";
  if (parent.type === "LogicalExpression") return parent.operator === "&&" || isTested(parent);
  if (parent.type === "BinaryExpression")
    return [parent.left, parent.right].some((side) => side.type === "Literal" && typeof side.value === "boolean");
  return (parent.type === "IfStatement" || parent.type === "ConditionalExpression") && parent.test === outer;
}

export function ancestorOf<T extends Node>(node: Node, test: (ancestor: Node) => ancestor is T): T | undefined {
  for (let above = node.parent; above; above = above.parent) if (test(above)) return above;
  return undefined;
}

export const functionAround = (node: Node): FunctionNode | undefined => ancestorOf(node, isFunction);

/** The text of a string literal, or of a template without holes. */
export function stringOf(node: Node): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  return node.type === "TemplateLiteral" && node.quasis.length === 1 ? (node.quasis[0]!.value.cooked ?? undefined) : undefined;
}

/** The name of a key or member, where it can be read without evaluating anything. */
export function nameOfKey(key: Node, computed: boolean): string | undefined {
  if (key.type === "Literal") return String(key.value);
  if (computed) return stringOf(key);
  if (key.type === "JSXNamespacedName") return `${key.namespace.name}:${key.name.name}`;
  return "name" in key && typeof key.name === "string" ? key.name : undefined;
}

export function memberName(node: Node): string | undefined {
  if (node.type === "JSXMemberExpression") return node.property.name;
  return node.type === "MemberExpression" ? nameOfKey(node.property, node.computed) : undefined;
}

/** The last word of a callee or tag: `can` for `this.acl?.can`. */
export function lastName(wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  return node.type === "Identifier" || node.type === "JSXIdentifier" ? node.name : memberName(node);
}

export function attributeOf(element: ast.JSXElement, name: string): ast.JSXAttribute | undefined {
  return element.openingElement.attributes.findLast(
    (attribute): attribute is ast.JSXAttribute => attribute.type === "JSXAttribute" && nameOfKey(attribute.name, false) === name,
  );
}

/** The function whose result a call stands for: a callback such as that of `derived`, or one that is called on the spot. */
export function functionBehindResult(call: ast.CallExpression): FunctionNode | undefined {
  const given = isIdiom("derives", lastName(call.callee)) ? call.arguments.at(-1) : call.arguments.length ? undefined : call.callee;
  const fn = given && unwrap(given);
  return fn && isFunction(fn) ? fn : undefined;
}

export function lastReturned(fn: Node | undefined): Node | null | undefined {
  const body = fn && isFunction(fn) ? fn.body : undefined;
  return body?.type === "BlockStatement" ? body.body.findLast((statement) => statement.type === "ReturnStatement")?.argument : body;
}

export const isModuleExports = (node: Node): boolean =>
  node.type === "MemberExpression" && lastName(node.object) === "module" && lastName(node) === "exports";

/** The name that code calls a function by. The function that `useCan` returns is `useCan()`. */
export function nameOfFunction(node: Node): string | undefined {
  if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") return node.id?.name ?? "default";
  const outer = rewrap(node);
  const holder = parentOf(outer);
  switch (holder.type) {
    case "VariableDeclarator":
      return holder.id.type === "Identifier" ? holder.id.name : undefined;
    case "Property":
    case "MethodDefinition":
    case "PropertyDefinition":
      return nameOfKey(holder.key, holder.computed);
    case "AssignmentExpression":
      return isModuleExports(holder.left) ? "default" : lastName(holder.left);
    case "ExportDefaultDeclaration":
      return "default";
    case "CallExpression":
      return holder.arguments[0] === outer && isIdiom("passesThrough", lastName(holder.callee)) ? nameOfFunction(holder) : undefined;
    case "ReturnStatement":
    case "ArrowFunctionExpression": {
      const maker = functionAround(outer);
      const call = maker && parentOf(rewrap(maker));
      if (call?.type === "CallExpression" && functionBehindResult(call) === maker) return nameOfFunction(call);
      const name = maker && nameOfFunction(maker);
      return name && `${name}()`;
    }
    default:
      return undefined;
  }
}

/** The expression that a name ends: a member, or the name itself. Undefined for a key, an attribute or an import. */
export function readAt(id: Node): Node | undefined {
  const parent = parentOf(id);
  if (parent.type === "MemberExpression" || parent.type === "JSXMemberExpression")
    return parent.object === id || memberName(parent) === undefined ? id : parent;
  if (parent.type === "Property") return parent.value === id || parentOf(parent).type === "ObjectPattern" ? id : undefined;
  return /^(JSXAttribute|Import\w*Specifier|ExportSpecifier|TS\w+(Declaration|Member)|PropertyDefinition)$/.test(parent.type)
    ? undefined
    : id;
}
