import { isNew } from "../../base/memo.ts";
import { contains, functionAround, type FunctionNode, isFunction, type Node, parentOf, rewrap, wrappedBy } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import type { Frame, Site } from "../../eval/frame.ts";

/** The components and hooks that lead from a root to some code, with the tag or call by which each goes on. */
export type RenderChain = Map<FunctionNode, Node>;

const HANDS_UP = /^JSX|^(Conditional|Logical)Expression$|^(Return|Block|If)Statement$/;

function isReturnedAsItIs(node: Node): boolean {
  const parent = parentOf(node);
  return isFunction(parent) || ((HANDS_UP.test(parent.type) || !!wrappedBy(parent)) && isReturnedAsItIs(parent));
}

/** Undefined where an element on the way is kept in data, since it may then be rendered anywhere. */
export function renderChainTo(start: Site): RenderChain | undefined {
  const chain: RenderChain = new Map();
  for (let site: Site | undefined = start; site;) {
    const fn: FunctionNode | undefined = functionAround(site.node);
    if (!fn || functionAround(fn) || (site.node.type === "JSXElement" && !isReturnedAsItIs(site.node))) return undefined;
    chain.set(fn, site.node);
    site = site.frame.running(fn)?.site;
  }
  return chain;
}

function tagsOfComponent(fn: FunctionNode, { module, evaluator }: Frame): Site[] | undefined {
  const holder = parentOf(rewrap(fn));
  const id = fn.type === "FunctionDeclaration" ? fn.id : holder.type === "VariableDeclarator" ? holder.id : undefined;
  const binding = id?.type === "Identifier" ? declaredBy(id) : undefined;
  const reads = binding && !binding.owner ? evaluator.semantics.project?.readsOf(binding, module) : undefined;
  return reads?.length && reads.every(({ node }) => parentOf(node).type === "JSXOpeningElement")
    ? reads.map(({ node, frame }) => ({ node: parentOf(parentOf(node)), frame }))
    : undefined;
}

/** Whether only the components of a chain render a tag, and none of them puts it around the chain's next link. */
export function standsBeside({ node, frame }: Site, chain: RenderChain, seen = new Set<Node>()): boolean {
  const fn = functionAround(node);
  const link = fn && chain.get(fn);
  if (link) return link.type === "CallExpression" || !contains(node, link);
  return !!fn && isNew(seen, fn) && !!tagsOfComponent(fn, frame)?.every((tag) => standsBeside(tag, chain, seen));
}
