import { labelled, not, TRUE } from "../../logic/formula.ts";
import { gateOfCall, gateOfCurried, guardOf } from "../guards/gates.ts";
import { type ast, lastName, memberName, type Node, unwrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { argumentsOf, enter, globalName, invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf } from "../../eval/lists.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { modelOf, nameInPackage } from "../../eval/plugin.ts";
import { awaited, rejectionOf } from "../../eval/promises.ts";
import { booleanOf, foldChoices, list, literal, type FunctionValue, type Plain, type Value } from "../../eval/value.ts";
import type { FlowModel } from "../plugin.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { isIgnoredBy } from "./idle.ts";
import { fromCallback } from "./members.ts";
import { intoPackage } from "./packages.ts";
import { beneath, type CallStep, callStepOf, isUi, keysOf, OPAQUE, type Path, under, type Ways, whichever } from "./path.ts";
import { intoParameter, intoTarget } from "./variables.ts";

type Call = ast.CallExpression | ast.NewExpression;

function asCallee(call: Call, frame: Frame, path: Path, flow: Flow): Ways {
  const [head] = path;
  if (head?.kind === "result") return follow(call, frame, beneath(path), flow);
  if (head?.kind === "call") return head.enter({ args: argumentsOf(call, frame), from: frame, site: call });
  return head && path !== OPAQUE ? [] : follow(call, frame, path, flow);
}

/** The followed value is the callee or an argument of `call`. */
export function throughCall(call: Call, node: Node, frame: Frame, path: Path, flow: Flow): Ways {
  if (node === call.callee) return asCallee(call, frame, path, flow);
  if (node.type === "SpreadElement") return intoPackage(call, node, frame, path, flow);
  if (call.type === "NewExpression") return intoConstructor(call, node, frame, path, flow);

  const result = (inner: Path): Ways => follow(call, frame, inner, flow);
  const index = (call.arguments as Node[]).indexOf(node);
  const gate = gateOfCall(call, frame, flow.project) ?? gateOfCurried(call, frame, flow.project);
  const [part, step] = [gate?.question?.part([String(index), ...keysOf(path)], gate.passes), callStepOf(path)];
  if (part)
    return under(
      part.when,
      step && part.args ? step.enter({ args: part.args, from: frame, onward: result }) : intoPackage(call, node, frame, path, flow, true),
    );
  if (gate?.check.effect === "hides" || gate?.check.effect === "disables") {
    const wrapped = result(path);
    return under(guardOf(gate), wrapped.length ? wrapped : flow.escape(path, frame));
  }
  if (gate) return isUi(path) || step ? intoPackage(call, node, frame, path, flow, true) : [];

  const intoTargetOfCall = (target: Plain): Ways => {
    const parameter = target.kind === "function" && path[0]?.kind === "item" ? target.node.params[index] : undefined;
    if (parameter && isIgnoredBy(parameter, path, (target as FunctionValue).frame.module)) return [];
    const inner = target.kind === "function" ? enter(target, argumentsOf(call, frame), frame, call) : undefined;
    const ways = inner && intoFunction(inner, index, path, flow);
    // An argument that the function never shows may have gone somewhere that we lost.
    if (ways && (ways.length || path === OPAQUE || !(isUi(path) || step))) return ways;
    const model: FlowModel | undefined = target.kind === "unknown" ? modelOf(target, call.callee, frame) : undefined;
    const name = target.kind === "unknown" ? nameInPackage(target, call.callee) : "";
    return (
      model?.forwards?.({ name, node: call, frame, index, path, flow }) ??
      (inner ? undefined : throughBuiltIn(call, name, index, frame, path, flow)) ??
      intoPackage(call, node, frame, path, flow)
    );
  };
  const callee = evaluate(unwrap(call.callee), frame);
  return callee.kind === "choice" && callee.width > MAX_CALLEES
    ? intoTargetOfCall(frame.evaluator.derived("one of", [callee], callee.at))
    : foldChoices(callee, intoTargetOfCall, whichever);
}

const MAX_CALLEES = 8;

function intoConstructor(call: ast.NewExpression, node: Node, frame: Frame, path: Path, flow: Flow): Ways {
  const type = evaluate(call.callee, frame);
  const model: FlowModel | undefined = type.kind === "unknown" ? modelOf(type, call.callee, frame) : undefined;
  const index = (call.arguments as Node[]).indexOf(node);
  const modelled = model?.forwards?.({ name: "", node: call as unknown as ast.CallExpression, frame, index, path, flow });
  return modelled ?? intoPackage(call, node, frame, path, flow);
}

/** What a function returns goes where its call's value goes, unless a package made the call. */
export function returnedFromCall(call: ast.CallExpression, frame: Frame, path: Path, flow: Flow): Ways {
  const target = evaluate(unwrap(call.callee), frame);
  const model: FlowModel | undefined = target.kind === "unknown" ? modelOf(target, call.callee, frame) : undefined;
  return model?.returned?.({ node: call, frame, path, flow }) ?? follow(call, frame, path, flow);
}

/** Undefined when the function is already being entered. */
export function intoFunction(inner: Frame, index: number, path: Path, flow: Flow): Ways | undefined {
  const { entering } = flow.search;
  if (entering.filter((fn) => fn === inner.fn).length > 1) return undefined;
  entering.push(inner.fn!);
  try {
    return intoParameter(index, inner, path, flow);
  } finally {
    entering.pop();
  }
}

function throughBuiltIn(call: ast.CallExpression, name: string, index: number, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  const [head] = path;
  const callee = unwrap(call.callee);
  const receiver = callee.type === "MemberExpression" ? callee.object : undefined;
  const method = memberName(callee) ?? "";
  const result = (inner: Path): Ways => follow(call, frame, inner, flow);
  const item = (): Path => [{ kind: "item", value: () => evaluate(call.arguments[index]!, frame) }, ...path];

  if (receiver && /^(push|unshift)$/.test(method)) return path === OPAQUE ? [] : intoTarget(receiver, call, frame, item(), flow);
  if (receiver && method === "concat")
    return result(head?.kind === "item" ? [{ ...head, index: undefined }, ...beneath(path)] : path === OPAQUE ? path : item());
  if (receiver && method === "assign" && lastName(receiver) === "Object")
    return [...result(path), ...(index ? intoTarget(call.arguments[0]!, call, frame, path, flow) : [])];
  if (head?.kind === "call" && receiver && /^(then|catch|finally)$/.test(method)) {
    const isOnSuccess = method === "then" && !index;
    const given = isOnSuccess ? awaited(evaluate(receiver, frame)) : unknownAt(call, frame);
    const isRefusable = isOnSuccess && flow.relevance.reaches(receiver, frame.module);
    const fulfils = isRefusable ? labelled(not(rejectionOf(evaluate(receiver, frame))), frame.module.place(receiver)) : TRUE;
    return under(fulfils, head.enter({ args: [given], from: frame, onward: result }));
  }
  if (index > 0) return undefined;
  if (isIdiom("passesThrough", name) || /^(Promise\.(resolve|all)|Array\.from)$/.test(globalName(callee) ?? "")) return result(path);
  if (/^(Object\.(keys|hasOwn)|Array\.isArray|Boolean)$/.test(globalName(callee) ?? "")) return [];
  if (head?.kind === "key" && /^Object\.(values|entries)$/.test(globalName(callee) ?? "")) {
    const value = (): Value =>
      head.object ? member(head.object(), head.key, frame) : member(evaluate(call.arguments[0]!, frame), head.key, frame);
    const entry = (): Value => list([literal(head.key, frame.module.place(call)), value()], frame.module.place(call));
    return result(
      method === "values"
        ? [{ kind: "item", value }, ...beneath(path)]
        : [{ kind: "item", value: entry }, { kind: "item", value, index: 1 }, ...beneath(path)],
    );
  }
  return head?.kind === "call" && receiver && /^(map|flatMap|forEach)$/.test(method)
    ? callForItems(call, receiver, head, frame, flow)
    : undefined;
}

/** One call stands for all the items, so a role that gets only some of them gets `depends`. */
function callForItems(call: ast.CallExpression, receiver: Node, step: CallStep, frame: Frame, flow: Flow): Ways {
  const at = frame.module.place(receiver);
  const { args, when } = flow.memo(frame, call, "items", () => {
    const items = evaluate(receiver, frame);
    const picked = oneOf(
      itemsOf(items, frame).map(({ value, when: isHeld }) => list([value, booleanOf(isHeld, at)], at)),
      at,
      frame,
    );
    // A list that is written empty is usually filled by code that we do not see.
    const [item, isThere] = ["0", "1"].map((key) => (picked.kind === "literal" ? unknownAt(receiver, frame) : member(picked, key, frame)));
    return { args: [item!, unknownAt(call, frame), items], when: labelled(truthy(isThere!, frame), at) };
  });
  const returned = (): Value => invoke(argumentsOf(call, frame)[0]!, args, at, frame);
  const onward = (result: Path): Ways => fromCallback(call, lastName(call.callee)!, returned, frame, result, flow);
  return under(when, step.enter({ args, from: frame, onward }));
}
