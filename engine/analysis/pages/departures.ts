import { allOf, type Formula } from "../../logic/formula.ts";
import { functionAround, type FunctionNode, lastName, nameOfKey, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { inRange } from "../../syntax/ranges.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { flowOf } from "../flow/flow.ts";
import { type Stop, under } from "../routes/stops.ts";
import { redirectTo } from "./admission.ts";
import type { ClientRouter } from "./tree.ts";

/** Hooks are followed this many calls deep, and further where a permission value reaches them. */
const MAX_HOOKS = 3;

/** What calls a function back without the user doing anything. */
const RUNS_UNASKED =
  /^(use\w*Effect|on(Before)?Mount(ed)?|watch(Effect)?|(before)?[cC]reated?|(before)?[mM]ount(ed)?|componentDidMount|then)$/;

/** The place from which a function is run as its component renders, if it is. */
function startOf(fn: FunctionNode, { module }: Frame): Node | undefined {
  const holder = parentOf(rewrap(fn));
  if (holder.type === "Property") return RUNS_UNASKED.test(nameOfKey(holder.key, holder.computed) ?? "") ? holder : undefined;
  if (holder.type === "CallExpression")
    return holder.callee === rewrap(fn) || RUNS_UNASKED.test(lastName(holder.callee) ?? "") ? holder : undefined;
  const id = fn.type === "FunctionDeclaration" ? fn.id : holder.type === "VariableDeclarator" ? holder.id : undefined;
  const reads = id?.type === "Identifier" ? module.references(declaredBy(id)!) : [];
  return reads.map(parentOf).find((call) => call.type === "CallExpression" && !!functionAround(call) && functionAround(call) !== fn);
}

/** The steps from a component's own code to a node that runs as it renders. */
function stepsTo(node: Node, called: Frame, passed: Node[] = []): Node[] | undefined {
  const fn = functionAround(node);
  if (fn === called.fn) return [node, ...passed];
  const start = fn && !passed.includes(node) ? startOf(fn, called) : undefined;
  return start && stepsTo(start, called, [node, ...passed]);
}

/** The navigations that a component, or a hook of its, starts as it renders. It shows its content meanwhile. */
export function departuresIn(called: Frame, router: Pick<ClientRouter, "navigationOf">, depth = 0): Stop[] {
  return inRange(called.module.calls, called.fn!).flatMap((call) => {
    const steps = stepsTo(call, called);
    if (!steps) return [];
    const frame = called.around(call);
    const when = (): Formula => allOf(steps.map((step) => pathTo(step, called.around(step))));
    const target = router.navigationOf(call, frame);
    if (target) return under(when(), [redirectTo(target, frame.module.place(call), frame)]);
    const isWorthReading = depth < MAX_HOOKS || !!flowOf(frame)?.relevance.reachesWithin(called.fn!, called.module);
    const hook = isWorthReading && /^use[A-Z]/.test(lastName(call.callee) ?? "") ? evaluate(call.callee, frame) : undefined;
    const inner = hook?.kind === "function" ? enter(hook, argumentsOf(call, frame), frame, call) : undefined;
    const stops = inner ? departuresIn(inner, router, depth + 1) : [];
    return stops.length ? under(when(), stops) : [];
  });
}
