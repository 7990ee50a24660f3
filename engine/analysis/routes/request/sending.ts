import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { pathTo } from "../../../eval/paths.ts";
import { and, FALSE, hasPermissions, not, or } from "../../../logic/formula.ts";
import { contains, functionAround, isFunction, type Node, parentOf, rewrap } from "../../../syntax/ast.ts";
import { declaredBy } from "../../../syntax/scope.ts";
import { modelIn, type Visit } from "../models.ts";
import { maybe, type Stop, under } from "../stops.ts";
import { actsOf, branchesAround, rootOf, whenAnyRuns } from "./acts.ts";
import { earlyExitsOf } from "./early-exits.ts";
import { partsOf } from "./function-parts.ts";
import { stopsOfStatus } from "./responses.ts";
import { roundsOf } from "./rounds.ts";
import { bindingOf } from "./running-code.ts";

function statusesSet(frame: Frame): Stop[] {
  return frame.module.named("statusCode").flatMap((name) => {
    const [target, assignment] = [parentOf(name), parentOf(rewrap(parentOf(name)))];
    if (target.type !== "MemberExpression" || assignment.type !== "AssignmentExpression" || assignment.left !== target) return [];
    if (functionAround(name) !== frame.fn || modelIn(evaluate(target.object, frame))?.type !== "outgoing") return [];
    const stops = stopsOfStatus(evaluate(assignment.right, frame), { at: frame.module.place(assignment), frame });
    return under(pathTo(assignment, frame), unlessItGoesOn(stops, assignment, frame));
  });
}

/** Whether a function gives back what an expression gives. */
export function isReturned(node: Node, frame: Frame): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  if (parent.type === "ReturnStatement" || isFunction(parent)) return true;
  if (parent.type === "ConditionalExpression") return parent.test !== outer && isReturned(parent, frame);
  const binding = parent.type === "VariableDeclarator" && parent.id.type === "Identifier" ? declaredBy(parent.id) : undefined;
  // One that is tested first is a helper's verdict.
  const uses = binding ? frame.module.references(binding).map((read) => parentOf(rewrap(read)).type) : [];
  return uses.includes("ReturnStatement") && !uses.some((type) => /^(If|Unary|Logical|Binary)/.test(type));
}

/** What is returned to other code without a wait may be a wrapped handler, and no result. */
export const isWaitedFor = (node: Node, frame: Frame): boolean =>
  parentOf(node).type === "AwaitExpression" ||
  (!!frame.fn &&
    isReturned(node, frame) &&
    (frame.fn.async || (frame.site ? isWaitedFor(frame.site.node, frame.site.frame) : !!frame.args)));

/** Whether a call makes a handler of a function, for whoever asked for one. That function does not run yet. */
export const isWrapping = (node: Node, frame: Frame): boolean => !!frame.fn && isReturned(node, frame) && !isWaitedFor(node, frame);

/** A 403 that is sent without a `return` keeps the answer from the visitor, but not the effect. */
function unlessItGoesOn(stops: Stop[], sender: Node, frame: Frame): Stop[] {
  const isGuard = (stop: Stop): boolean => stop.kind === "refusal" || (stop.kind === "failure" && hasPermissions(stop.when));
  if (!stops.some(isGuard)) return stops;
  const own = branchesAround(sender)[0] ?? sender;
  const goesOn = whenAnyRuns(
    actsOf(frame, (act) => act.start >= own.end && !contains(act, sender)),
    frame,
  );
  if (goesOn === FALSE) return stops;
  return stops.map((stop) => (isGuard(stop) ? { ...stop, when: and(stop.when, or(not(goesOn), maybe(stop.at, frame))) } : stop));
}

/** What a function answers on the side, itself or through its calls. */
export function sentBy(frame: Frame, visit: Visit): Stop[] {
  const isEndpoint = visit.request.kind === "endpoint";
  const stops = partsOf(frame.fn!).calls.flatMap((call) => {
    const all = visit.stopsAt(call, frame, "sent");
    const sent = all.length && !isReturned(call, frame) ? all.filter(({ kind }) => kind !== "early") : all;
    if (!sent.length) return [];
    // What a wrapper does after the handler that it was given is not that handler's effect.
    const isHandler = call.callee.type === "Identifier" && bindingOf(rootOf(call))?.kind === "parameter";
    const isHandedOn = sent.some(({ kind }) => kind === "onward");
    const stops = isEndpoint && !isHandler && !isHandedOn ? unlessItGoesOn(sent, call, frame) : sent;
    // A call that is returned from a loop runs once, in the round that gets there.
    const rounds = isReturned(call, frame) ? roundsOf(call, frame) : undefined;
    return rounds?.flatMap((round) => under(round.when, visit.stopsAt(call, round.frame, "sent"))) ?? under(pathTo(call, frame), stops);
  });
  return [...stops, ...statusesSet(frame), ...(isEndpoint ? earlyExitsOf(frame, visit) : [])];
}
