import type { ast, Node } from "./ast.ts";

export interface Range {
  start: number;
  end: number;
}

export const pointAt = (offset: number): Range => ({ start: offset, end: offset });

/** A node that the file does not spell out. */
export function make<T extends Node = Node>(type: string, { start, end }: Range, fields: object = {}): T {
  return { type, start, end, ...fields } as T;
}

export const identifier = (name: string, range: Range): Node => make("Identifier", range, { name });

export const constant = (value: string | null, range: Range): Node => make("Literal", range, { value, raw: null });

export const memberOf = (object: Node, name: string, range: Range): Node =>
  make("MemberExpression", range, { object, property: identifier(name, range), computed: false, optional: false });

export const callOf = (callee: Node, args: Node[], range: Range): Node =>
  make("CallExpression", range, { callee, arguments: args, optional: false });

export const arrowOf = (params: Node[], body: Node, range: Range): Node =>
  make("ArrowFunctionExpression", range, {
    params,
    body,
    expression: body.type !== "BlockStatement",
    async: false,
    generator: false,
    id: null,
  });

export const propertyOf = (key: Node, value: Node, range: Range): Node =>
  make("Property", range, { key, value, kind: "init", computed: key.type !== "Literal", method: false, shorthand: false });

export const inBraces = (expression: Node): Node =>
  expression.type === "JSXElement" ? expression : make("JSXExpressionContainer", expression, { expression });

export const jsxAttribute = (name: string, nameRange: Range, value: Node | null, range: Range): ast.JSXAttribute =>
  make("JSXAttribute", range, { name: make("JSXIdentifier", nameRange, { name }), value });

export const fragmentOf = (children: Node[], range: Range): Node =>
  make("JSXFragment", range, {
    openingFragment: make("JSXOpeningFragment", pointAt(range.start)),
    children,
    closingFragment: make("JSXClosingFragment", pointAt(range.end)),
  });
