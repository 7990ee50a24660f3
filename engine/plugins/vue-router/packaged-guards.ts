import type { Place } from "../../base/place.ts";
import { lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Site } from "../../eval/frame.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import type { PageRoute } from "../../analysis/pages/tree.ts";

/** The call that a node is an argument of, alone or in an object. Installing the router in an app does not count. */
function callGiven(read: Node): Node | undefined {
  const node = rewrap(read);
  const parent = parentOf(node);
  if (parent.type === "Property") return callGiven(parentOf(parent));
  const isGiven = parent.type === "CallExpression" && parent.callee !== node;
  return isGiven && !(lastName(parent.callee) === "use" && parent.arguments[0] === node) ? parent.callee : undefined;
}

/** Where unread code is given a router, and may so add a guard to it. */
export function handoverOf({ at, frame: { module } }: PageRoute, { evaluator }: Flow): Place | undefined {
  const making = module.calls.find(({ start, end }) => start === at.start && end === at.end);
  const holder = making && parentOf(rewrap(making));
  const binding = holder?.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
  const isHandedOver = ({ node, frame }: Site): boolean => {
    const callee = callGiven(node);
    return !!callee && evaluate(callee, frame.around(callee)).kind === "unknown";
  };
  const read = binding && evaluator.semantics.project!.readsOf(binding, module).find(isHandedOver);
  return read && read.frame.module.place(read.node);
}
