import { type Formula, labelled } from "../../logic/formula.ts";
import { type ast, memberName, parentOf, rewrap } from "../../syntax/ast.ts";
import { REORDERINGS } from "../../eval/builtins.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal, type Value } from "../../eval/value.ts";
import { intoFunction, intoLibrary } from "./calls.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { type Arrival, beneath, OPAQUE, type Path, type Step, under } from "./path.ts";

type Member = ast.MemberExpression | ast.JSXMemberExpression;

/** The followed value is the object of `node`. */
export function throughMember(node: Member, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const [head] = path;
  const name = memberName(node);
  const outer = rewrap(node);
  const parent = parentOf(outer);
  const call = parent.type === "CallExpression" && parent.callee === outer ? parent : undefined;
  if (path === OPAQUE) return follow(node, frame, path, flow);
  if (head?.kind === "call") return call && /^(bind|call|apply)$/.test(name ?? "") ? intoLibrary(call, frame, path, flow) : [];
  if (head?.kind === "item" && call && name !== undefined) return throughListMethod(call, name, head, frame, path, flow);
  // UI is often a list of elements without our knowing.
  if (!head)
    return call
      ? follow(call, frame, path, flow)
      : name === undefined || name === "props" || /^\d/.test(name)
        ? follow(node, frame, OPAQUE, flow)
        : [];

  const key = head.kind === "key" ? head.key : head.kind === "item" ? head.index : undefined;
  if (name !== undefined)
    return (key === undefined ? /^\d+$/.test(name) : String(key) === name) ? follow(node, frame, beneath(path), flow) : [];
  const { property } = node as ast.ComputedMemberExpression;
  const at = frame.module.place(property);
  const picks = key === undefined ? somePick(node, frame) : equals(evaluate(property, frame), literal(key, at), frame, true);
  return under(labelled(picks, at), follow(node, frame, beneath(path), flow));
}

const somePick = (node: Member | ast.CallExpression, frame: Frame): Formula => truthy(unknownAt(node, frame), frame);

function throughListMethod(
  call: ast.CallExpression,
  name: string,
  item: Step & { kind: "item" },
  frame: Frame,
  path: Path,
  flow: Flow,
): Arrival[] {
  const moved: Path = [{ ...item, index: undefined }, ...beneath(path)];
  const at = frame.module.place(call);
  const callback = (): Value => argumentsOf(call, frame)[0] ?? literal(undefined, at);
  const args = (): Value[] => [item.value(), unknownAt(call, frame), unknownAt(call.callee, frame)];
  const passes = (): Formula =>
    labelled(truthy(invoke(callback(), args(), at, frame), frame), frame.module.place(call.arguments[0] ?? call));

  if (REORDERINGS.has(name) || name === "slice" || name === "concat") return follow(call, frame, moved, flow);
  if (name === "flat") return follow(call, frame, path[1]?.kind === "item" ? beneath(path) : moved, flow);
  if (name === "filter") return under(passes(), follow(call, frame, moved, flow));
  if (name === "find" || name === "findLast") return under(passes(), follow(call, frame, beneath(path), flow));
  if (name === "at" || name === "pop" || name === "shift") return under(somePick(call, frame), follow(call, frame, beneath(path), flow));
  if (/^(some|every|includes|indexOf|findIndex|push|unshift|join)$/.test(name)) return [];

  const target = /^(map|flatMap|forEach)$/.test(name) ? callback() : undefined;
  const inner = target?.kind === "function" ? enter(target, args(), frame) : undefined;
  if (!inner) return intoLibrary(call, frame, path, flow);
  flow.setOnward(inner, (result) => fromCallback(call, name, inner, frame, result, flow));
  return intoFunction(inner, 0, beneath(path), flow) ?? flow.escape(path, frame);
}

/** What a callback of `map`, `flatMap` or `forEach` returns goes into the method's result. */
export function fromCallback(call: ast.CallExpression, name: string, inner: Frame, frame: Frame, result: Path, flow: Flow): Arrival[] {
  if (name === "forEach") return [];
  const isSpliced = result === OPAQUE || (name === "flatMap" && result[0]?.kind === "item");
  return follow(call, frame, isSpliced ? result : [{ kind: "item", value: () => returnedBy(inner) }, ...result], flow);
}
