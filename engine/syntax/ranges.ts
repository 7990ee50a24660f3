import { remember } from "../base/memo.ts";
import type { Node } from "./ast.ts";
import { childrenOf } from "./children.ts";

const sorted = new WeakMap<Node[], Node[]>();

/** Those of a module's nodes that start in a range. */
export function inRange<T extends Node>(all: T[], { start, end }: { start: number; end: number }): T[] {
  const nodes = remember(sorted, all, () => all.toSorted((a, b) => a.start - b.start)) as T[];
  const firstFrom = (offset: number): number => {
    let [low, high] = [0, nodes.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (nodes[middle]!.start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return nodes.slice(firstFrom(start), firstFrom(end));
}

/** The innermost node that holds a range. In `{ name }` that is the value. */
export function nodeAt({ start, end }: { start: number; end: number }, { program }: { program: Node }): Node {
  const within = (node: Node): Node => {
    for (const [child] of node.type === "Property" && node.shorthand ? [[node.value] as const] : childrenOf(node))
      if (child.start <= start && end <= child.end) return within(child);
    return node;
  };
  return within(program);
}
