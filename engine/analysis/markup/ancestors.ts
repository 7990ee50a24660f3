import { type ast, isFunction, type Node } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import type { Frame } from "../../eval/frame.ts";

/** The elements around one: in its own code, then around the tags that render that. A generic frame ends them. */
export function* ancestorsOf(start: Node, startFrame: Frame): Generator<{ element: ast.JSXElement; frame: Frame } | { generic: Frame }> {
  let [node, frame] = [start, startFrame];
  const passed = new Set<Node>();
  while (node.parent) {
    const { parent } = node;
    const held =
      parent.type === "VariableDeclarator" && parent.id.type === "Identifier" && !isFunction(node) ? declaredBy(parent.id) : undefined;
    const read =
      held && frame.module.references(held).find((other) => !passed.has(other) && other.parent?.type === "JSXExpressionContainer");
    if (read) passed.add((node = read));
    else if (isFunction(parent) && frame.running(parent)?.site) {
      ({ node, frame } = frame.running(parent)!.site!);
    } else if (isFunction(parent) && frame.running(parent)?.isGeneric && !frame.running(parent)!.outer!.fn)
      return yield { generic: frame.running(parent)! };
    else {
      node = parent;
      if (node.type === "JSXElement") yield { element: node, frame: frame.around(node) };
    }
  }
}
