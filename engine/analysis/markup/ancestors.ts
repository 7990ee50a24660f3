import { type ast, isFunction, lastName, memberName, type Node, parentOf, wrappedBy } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import type { Frame } from "../../eval/frame.ts";

/** Where a value ends that is handed on as it is, or as a part of another. */
function holderOf(node: Node): Node {
  const parent = parentOf(node);
  const isHandedOn =
    parent.type === "ConditionalExpression"
      ? node !== parent.test
      : parent.type === "LogicalExpression"
        ? node === parent.right || parent.operator !== "&&"
        : parent.type === "CallExpression"
          ? node === parent.arguments[0] && /^use[A-Z]/.test(lastName(parent.callee) ?? "")
          : parent.type === "MemberExpression"
            ? memberName(parent) === "current"
            : !!wrappedBy(parent) && parent.type !== "JSXExpressionContainer";
  return isHandedOn ? holderOf(parent) : parent;
}

/** Of a variable's reads, one that puts it among tags, or else one that puts it into another variable. */
const readToFollow = (reads: Node[]): Node | undefined =>
  reads.find((read) => holderOf(read).type === "JSXExpressionContainer") ??
  reads.find((read) => holderOf(read).type === "VariableDeclarator");

/** The elements around one: in its own code, then around the tags that render that. A generic frame ends them. */
export function* ancestorsOf(start: Node, startFrame: Frame): Generator<{ element: ast.JSXElement; frame: Frame } | { generic: Frame }> {
  let [node, frame] = [start, startFrame];
  const passed = new Set<Node>();
  while (node.parent) {
    const { parent } = node;
    const held =
      parent.type === "VariableDeclarator" && parent.id.type === "Identifier" && !isFunction(node) ? declaredBy(parent.id) : undefined;
    const read = held && readToFollow(frame.module.references(held).filter((other) => !passed.has(other)));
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
