import type { FunctionNode, Node } from "../../syntax/ast.ts";
import { identifier, make, memberOf, type Range } from "../../syntax/builders.ts";
import { childrenOf } from "../../syntax/children.ts";

/** The parameter of the function that a component is lowered to. Svelte 4 has the same name for the same thing. */
export const PROPS = "$$props";

/** By program: that function. */
export const components = new WeakMap<Node, FunctionNode>();

/** The names in markup, in `$derived` and in `$:`. They are read again whenever they change, so their place in the file does not count. */
export const reactiveReads = new WeakSet<Node>();

/** `$user` is declared as `user.subscribe`, which stands for what the store holds. These are those members. */
export const subscriptions = new WeakSet<Node>();

/** The statements that hold what a component exports to whoever binds it with `bind:this`. */
export const handles = new WeakSet<Node>();

export const givenAs = (prop: string, at: Range): Node => memberOf(identifier(PROPS, at), prop, at);

export const declarationOf = (kind: "const" | "let", id: Node, init: Node | null, range: Range): Node =>
  make("VariableDeclaration", range, { kind, declarations: [make("VariableDeclarator", range, { id, init })] });

/** Turns a node into another, so that whatever holds it need not be told. */
export function replace(node: Node, other: Node): void {
  const fields = { ...other };
  for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, fields);
}

/** Children first, so that `visit` may replace its node. */
export function eachNode(node: Node, visit: (node: Node, parent?: Node, key?: string) => void, parent?: Node, key?: string): void {
  for (const [child, held] of childrenOf(node)) eachNode(child, visit, node, held);
  visit(node, parent, key);
}

export const markReactive = (root: Node): void => eachNode(root, (node) => void (node.type === "Identifier" && reactiveReads.add(node)));
