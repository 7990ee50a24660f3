import { remember } from "../../../base/memo.ts";
import { type ast, type FunctionNode, isFunction, type Node, unwrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";

/** What a function's own code holds, without that of the functions within it. */
interface Parts {
  calls: ast.CallExpression[];
  awaits: ast.AwaitExpression[];
  returns: ast.ReturnStatement[];
  /** The `try` blocks that have a `catch`. */
  attempts: ast.BlockStatement[];
  /** The reads such as `a.b`, which throw when the variable holds nothing. */
  reads: ast.MemberExpression[];
}

const known = new WeakMap<Node, Parts>();

export function partsOf(fn: FunctionNode): Parts {
  return remember(known, fn, () => {
    const parts: Parts = { calls: [], awaits: [], returns: [], attempts: [], reads: [] };
    const visit = (node: Node): void => {
      if (node.type === "CallExpression") parts.calls.push(node);
      else if (node.type === "AwaitExpression") parts.awaits.push(node);
      else if (node.type === "ReturnStatement") parts.returns.push(node);
      else if (node.type === "TryStatement" && node.handler) parts.attempts.push(node.block);
      else if (node.type === "MemberExpression" && !node.optional && unwrap(node.object).type === "Identifier") parts.reads.push(node);
      if (!isFunction(node)) for (const [child] of childrenOf(node)) visit(child);
    };
    if (fn.body) visit(fn.body);
    return parts;
  });
}
