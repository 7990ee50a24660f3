import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { mayHold, permissionPart } from "../../logic/decisions.ts";
import { allOf, and, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, contains, memberName, nameOfKey, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { endpointsOf, writes } from "./endpoints.ts";
import type { Requests } from "./requests.ts";

/** The options in which a mutation takes what to do with its outcome. */
export const OUTCOMES = /^on(Success|Error|Settled|Completed)$/;

/** Whether a node runs only once a call has had its answer: after its `await`, in its `then`, or as one of its callbacks. */
function waitsFor(node: Node, call: ast.CallExpression): boolean {
  const holder = parentOf(rewrap(contains(call, node) ? node : call));
  if (contains(call, node)) return holder.type === "Property" && OUTCOMES.test(nameOfKey(holder.key, holder.computed) ?? "");
  if (node.start < call.end) return false;
  if ([parentOf(call), rewrap(call)].some(({ type }) => type === "AwaitExpression")) return true;
  const chained = /^(then|catch|finally)$/.test(memberName(holder) ?? "") ? parentOf(holder) : undefined;
  return chained?.type === "CallExpression" && (contains(chained, node) || waitsFor(node, chained));
}

/**
 * When a node runs, and the writing requests that it waits for are let through. What a handler shows after one, a next step or a way out of a
 * conflict, is meant for those who got an answer other than a refusal. For the rest, the first control is the one at fault.
 */
export function pathPastRequests(node: Node, frame: Frame, requests: Requests): Formula {
  const endpoints = endpointsOf(requests.flow.project);
  const awaited = frame.fn ? requests.inFrame(frame, (call) => waitsFor(node, call)) : [];
  const accepted = allOf(awaited.flatMap(({ target }) => (writes(target) ? permissionPart(endpoints.permitsOf(target).shown) : [])));
  const path = and(pathTo(node, frame), accepted);
  // The refusal may be the only error that is seen to reach a `catch`.
  return accepted === TRUE || mayHold(path) ? path : accepted;
}
