import { visitorKeys } from "oxc-parser";
import type { Node } from "./ast.ts";

/** Each child of a node, with the key that holds it. */
export function* childrenOf(node: Node): Generator<[Node, string]> {
  for (const key of visitorKeys[node.type] ?? []) {
    const held = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (Array.isArray(held)) {
      for (const child of held) if (child) yield [child, key];
    } else if (held) yield [held, key];
  }
}
