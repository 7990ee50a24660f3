import type { ast, FunctionNode, Node } from "../../syntax/ast.ts";

export interface Range {
  start: number;
  end: number;
}

/** What a single-file component's script declares, for the function that it is lowered to. */
export interface Component {
  render: FunctionNode;
  /** What the plain `<script>` exports: options, a call that is given them, or a class. */
  options?: Node;
  /** The `defineProps` call of `<script setup>`, with any `withDefaults` around it. */
  props?: Node;
}

/** By program. */
export const components = new WeakMap<Node, Component>();

/** The names that a template reads from `<script setup>`: they are read once it has run, and refs are unwrapped. */
export const setupReads = new WeakSet<Node>();

/** The argument and modifiers of a custom directive that has any, joined by dots. They may change what it does. */
export const qualifiedDirectives = new WeakMap<Node, string>();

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

export const camelCase = (name: string): string => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

export const pascalCase = (name: string): string => camelCase(name).replace(/^[a-z]/, (letter) => letter.toUpperCase());
