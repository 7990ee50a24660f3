import { labelled, TRUE } from "../../logic/formula.ts";
import { gateOfCall, gateOfCurried, guardOf } from "../guards/gates.ts";
import { type ast, lastName, memberName, nameOfFunction, type Node, PASS_THROUGH_CALLS, unwrap } from "../../syntax/ast.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf, member, oneOf } from "../../eval/objects.ts";
import { booleanOf, list, type Value } from "../../eval/value.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { fromCallback } from "./members.ts";
import { ARRIVED, type Arrival, beneath, type CallStep, callStepOf, ITSELF, keysOf, OPAQUE, type Path, under, whenOf } from "./path.ts";
import { intoParameter, intoTarget } from "./variables.ts";
import { mayHide } from "./visibility.ts";

type Call = ast.CallExpression | ast.NewExpression;

/** The followed value is the callee or an argument of `call`. */
export function throughCall(call: Call, node: Node, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const [head] = path;
  const result = (inner: Path): Arrival[] => follow(call, frame, inner, flow);
  if (node === call.callee)
    return head?.kind === "call" ? [flow.call(head, argumentsOf(call, frame), TRUE, result)] : head && path !== OPAQUE ? [] : result(path);
  if (call.type === "NewExpression" || node.type === "SpreadElement") return intoLibrary(call, frame, path, flow);

  const index = (call.arguments as Node[]).indexOf(node);
  const gate = gateOfCall(call, frame, flow.project) ?? gateOfCurried(call, frame, flow.project);
  const [part, step] = [gate?.question?.part([String(index), ...keysOf(path)], gate.passes), callStepOf(path)];
  if (part)
    return step && part.args ? [flow.call(step, part.args, part.when, result)] : under(part.when, intoLibrary(call, frame, path, flow));
  if (gate?.check.effect === "hides" || gate?.check.effect === "disables") {
    const wrapped = result(path);
    return under(guardOf(gate), wrapped.length ? wrapped : flow.escape(path, frame));
  }
  const callee = unwrap(call.callee);
  const name = lastName(callee) ?? "";
  const target = evaluate(callee, frame);
  const isFollowed = target.kind === "function" && !gate && mayHide(target, call.arguments, path, frame);
  const inner = isFollowed ? flow.memo(frame, call, "entered", () => enter(target, argumentsOf(call, frame), frame)) : undefined;
  if (inner) {
    flow.setOnward(inner, result);
    const arrivals = intoFunction(inner, index, path, flow);
    // An argument that the function never shows may have gone somewhere that we lost.
    if (arrivals?.length || path === OPAQUE) return arrivals ?? [];
  }
  return (inner ? undefined : throughKnownCall(call, name, index, frame, path, flow)) ?? intoLibrary(call, frame, path, flow);
}

/** Undefined when the function is already being entered. */
export function intoFunction(inner: Frame, index: number, path: Path, flow: Flow): Arrival[] | undefined {
  if (flow.entering.filter((fn) => fn === inner.fn).length > 1) return undefined;
  flow.entering.push(inner.fn!);
  try {
    return intoParameter(index, inner, path, flow);
  } finally {
    flow.entering.pop();
  }
}

function throughKnownCall(
  call: ast.CallExpression,
  name: string,
  index: number,
  frame: Frame,
  path: Path,
  flow: Flow,
): Arrival[] | undefined {
  const [head] = path;
  const callee = unwrap(call.callee);
  const receiver = callee.type === "MemberExpression" ? callee.object : undefined;
  const result = (inner: Path): Arrival[] => follow(call, frame, inner, flow);
  const item = (): Path => [{ kind: "item", value: () => evaluate(call.arguments[index]!, frame) }, ...path];

  if (receiver && /^(push|unshift)$/.test(name)) return path === OPAQUE ? [] : intoTarget(receiver, call, frame, item(), flow);
  if (receiver && name === "concat")
    return result(head?.kind === "item" ? [{ ...head, index: undefined }, ...beneath(path)] : path === OPAQUE ? path : item());
  if (receiver && name === "assign" && lastName(receiver) === "Object")
    return [...result(path), ...(index ? intoTarget(call.arguments[0]!, call, frame, path, flow) : [])];
  if (index > 0) return undefined;
  if (PASS_THROUGH_CALLS.has(name) || name === "cloneElement" || name === "createPortal") return result(path);
  if (name === "values" && head?.kind === "key" && head.object) {
    const value = (): Value => member(head.object!(), head.key, frame);
    return result([{ kind: "item", value }, ...beneath(path)]);
  }
  if (head?.kind !== "call") return undefined;
  if (name === "useMemo") return [flow.call(head, [], TRUE, result)];
  if (name === "createElement")
    return [flow.call(head, argumentsOf(call, frame).slice(1, 2), whenOf(shownOrLost(call, frame, ITSELF, flow)))];
  return receiver && /^(map|flatMap|forEach)$/.test(memberName(callee) ?? "")
    ? [callForItems(call, receiver, head, frame, flow)]
    : undefined;
}

/** One call stands for all the items, so a role that gets only some of them gets `depends`. */
function callForItems(call: ast.CallExpression, receiver: Node, step: CallStep, frame: Frame, flow: Flow): Arrival {
  const at = frame.module.place(receiver);
  const items = evaluate(receiver, frame);
  const picked = oneOf(
    itemsOf(items, frame).map(({ value, when }) => list([value, booleanOf(when, at)], at)),
    at,
    frame,
  );
  const isEmpty = picked.kind === "literal";
  const args = [isEmpty ? unknownAt(receiver, frame) : member(picked, "0", frame), unknownAt(call, frame), items];
  // A list that is written empty is usually filled by code that we do not see.
  const when = truthy(isEmpty ? unknownAt(receiver, frame) : member(picked, "1", frame), frame);
  const arrival: Arrival = flow.call(step, args, labelled(when, at), (result) =>
    fromCallback(call, lastName(call.callee)!, arrival.frame!, frame, result, flow),
  );
  return arrival;
}

function shownOrLost(call: Call, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const arrivals = follow(call, frame, path, flow);
  return arrivals.length ? arrivals : ARRIVED;
}

/** A library gets the value. Its UI counts as shown where the call's result is, or at once when that is dropped, as with `toast(<X />)`. */
export function intoLibrary(call: Call, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const [head] = path;
  if (path === OPAQUE) return follow(call, frame, path, flow);
  const makesComponent =
    /^([A-Z]|default$)/.test(nameOfFunction(call) ?? "") || /^(with[A-Z]|connect$|bind$)/.test(lastName(call.callee) ?? "");
  if (head?.kind === "call" && makesComponent) {
    const arrivals = follow(call, frame, [{ ...head, wrapped: true }], flow);
    if (arrivals.length) return arrivals;
  }
  return flow.escape(path, frame, whenOf(shownOrLost(call, frame, OPAQUE, flow)));
}
