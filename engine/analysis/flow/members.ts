import { and, constant, FALSE, type Formula, ifElse, labelled } from "../../logic/formula.ts";
import { type ast, memberName, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import { REORDERINGS } from "../../eval/builtins.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { awaited } from "../../eval/promises.ts";
import { branchesOf, foldChoices, literal, type Plain, type Value } from "../../eval/value.ts";
import { intoFunction } from "./calls.ts";
import { intoPackage } from "./packages.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { beneath, beneathTarget, type CallStep, OPAQUE, type Path, type Step, under, type Ways } from "./path.ts";

type Member = ast.MemberExpression | ast.JSXMemberExpression;

/** The followed value is the object of `node`. */
export function throughMember(node: Member, frame: Frame, path: Path, flow: Flow): Ways {
  const [head] = path;
  const name = memberName(node);
  const outer = rewrap(node);
  const parent = parentOf(outer);
  const call = parent.type === "CallExpression" && parent.callee === outer ? parent : undefined;
  if (path === OPAQUE) return follow(node, frame, path, flow);
  if (call && /^(then|catch|finally)$/.test(name ?? "") && (head?.kind !== "key" || head.key !== name))
    return throughPromise(call, name!, frame, path, flow);
  if (head?.kind === "call" && call && name === "bind")
    return follow(call, frame, call.arguments.length > 1 ? [bound(head, call, frame)] : path, flow);
  if (head?.kind === "call") return call && /^(call|apply)$/.test(name ?? "") ? intoPackage(call, outer, frame, path, flow) : [];
  if (head?.kind === "target" && !call && head.path.length > 1 && name === head.path[0])
    return follow(node, frame, [beneathTarget(head)], flow);
  if (head?.kind === "result" || head?.kind === "target") return [];
  if (head?.kind === "item" && call && name !== undefined) return throughListMethod(call, name, head, frame, path, flow);
  // UI is often a list of elements without our knowing.
  if (!head)
    return call
      ? follow(call, frame, path, flow)
      : name === undefined || name === "props" || /^\d/.test(name)
        ? follow(node, frame, OPAQUE, flow)
        : [];

  const key = head.kind === "key" ? head.key : head.kind === "item" ? head.index : undefined;
  if (head.kind === "item" && key === undefined && /^\d+$/.test(name ?? "0"))
    return under(whenPicked(node, head, frame), follow(node, frame, beneath(path), flow));
  if (name !== undefined)
    return (key === undefined ? /^\d+$/.test(name) : String(key) === name) ? follow(node, frame, beneath(path), flow) : [];
  const { property } = node as ast.ComputedMemberExpression;
  const at = frame.module.place(property);
  const picks = key === undefined ? somePick(node, frame) : equals(evaluate(property, frame), literal(key, at), frame, true);
  return under(labelled(picks, at), follow(node, frame, beneath(path), flow));
}

const bound = (step: CallStep, bind: ast.CallExpression, frame: Frame): CallStep => ({
  ...step,
  id: `${step.id} bound ${bind.start}`,
  enter: (call) =>
    step.enter({ ...call, site: undefined, args: [...argumentsOf(bind, frame).slice(1), ...(call.args ?? [unknownAt(bind, frame)])] }),
});

/** A promise is followed as its result is. */
function throughPromise(call: ast.CallExpression, name: string, frame: Frame, path: Path, flow: Flow): Ways {
  if (name !== "then") return follow(call, frame, path, flow);
  const [callback] = argumentsOf(call, frame);
  const result = awaited(evaluate((unwrap(call.callee) as ast.MemberExpression).object, frame));
  const inner = callback?.kind === "function" ? enter(callback, [result], frame, call) : undefined;
  return (inner && intoFunction(inner, 0, path, flow)) ?? flow.escape(path, frame);
}

/** When an item is what a pick from its list gives. Which comes first may turn on the checks that keep the others. */
function whenPicked(pick: Member | ast.CallExpression, item: Step & { kind: "item" }, frame: Frame): Formula {
  const [picked, wanted] = [evaluate(pick, frame), item.value()];
  const isItem = (value: Plain): Formula =>
    constant(value === wanted || (value.kind === "list" && value.items.some((each) => each.value === wanted)));
  const exact = foldChoices(picked, isItem, ifElse);
  if (exact !== FALSE && branchesOf(picked).every(({ kind }) => kind !== "unknown")) return labelled(exact, frame.module.place(pick));
  return truthy(frame.evaluator.derived("pick", [picked], frame.module.place(pick)), frame);
}

const somePick = (node: Member | ast.CallExpression, frame: Frame): Formula => truthy(unknownAt(node, frame), frame);

function throughListMethod(
  call: ast.CallExpression,
  name: string,
  item: Step & { kind: "item" },
  frame: Frame,
  path: Path,
  flow: Flow,
): Ways {
  const moved: Path = [{ ...item, index: undefined }, ...beneath(path)];
  const at = frame.module.place(call);
  const callback = (): Value => argumentsOf(call, frame)[0] ?? literal(undefined, at);
  const args = (): Value[] => [item.value(), unknownAt(call, frame), unknownAt(call.callee, frame)];
  const passes = (): Formula =>
    labelled(truthy(invoke(callback(), args(), at, frame), frame), frame.module.place(call.arguments[0] ?? call));

  if (name === "slice" && call.arguments.length) return under(whenPicked(call, item, frame), follow(call, frame, moved, flow));
  if (REORDERINGS.has(name) || name === "slice" || name === "concat") return follow(call, frame, moved, flow);
  if (name === "flat") return follow(call, frame, path[1]?.kind === "item" ? beneath(path) : moved, flow);
  if (name === "filter") return under(passes(), follow(call, frame, moved, flow));
  if (name === "find" || name === "findLast")
    return under(and(passes(), whenPicked(call, item, frame)), follow(call, frame, beneath(path), flow));
  if (name === "at" || name === "pop" || name === "shift")
    return under(whenPicked(call, item, frame), follow(call, frame, beneath(path), flow));
  if (/^(some|every|includes|indexOf|findIndex|push|unshift|join)$/.test(name)) return [];

  const target = /^(map|flatMap|forEach)$/.test(name) ? callback() : undefined;
  const inner = target?.kind === "function" ? enter(target, args(), frame) : undefined;
  if (!inner) return intoPackage(call, call.callee, frame, path, flow);
  flow.calls.setOnward(inner, (result) => fromCallback(call, name, () => returnedBy(inner), frame, result, flow));
  return intoFunction(inner, 0, beneath(path), flow) ?? flow.escape(path, frame);
}

/** What a callback of `map`, `flatMap` or `forEach` returns goes into the method's result. */
export function fromCallback(call: ast.CallExpression, name: string, value: () => Value, frame: Frame, result: Path, flow: Flow): Ways {
  if (name === "forEach") return [];
  const isSpliced = result === OPAQUE || (name === "flatMap" && result[0]?.kind === "item");
  return follow(call, frame, isSpliced ? result : [{ kind: "item", value }, ...result], flow);
}
