import { allOf, and, type Formula, hasPermissions, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { type ast, functionAround, type FunctionNode, lastName, nameOfKey, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { declaredBy, lookup } from "../../syntax/scope.ts";
import { inRange } from "../../syntax/ranges.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { type Flow, flowOf } from "../flow/flow.ts";
import { refusal, type Stop, under } from "../routes/stops.ts";
import { type Admission, redirectTo } from "./admission.ts";
import { withState } from "./state.ts";
import type { ClientRouter } from "./tree.ts";

/** Hooks are followed this many calls deep, and further where a permission value reaches them. */
const MAX_HOOKS = 3;

/** What calls a function back without the user doing anything. */
const runsUnasked = (name: string | undefined): boolean => name === "then" || isIdiom("runsUnasked", name);

/** The place from which a function is run as its component renders, if it is. */
function startOf(fn: FunctionNode, { module }: Frame): Node | undefined {
  const holder = parentOf(rewrap(fn));
  if (holder.type === "Property") return runsUnasked(nameOfKey(holder.key, holder.computed)) ? holder : undefined;
  if (holder.type === "CallExpression") return holder.callee === rewrap(fn) || runsUnasked(lastName(holder.callee)) ? holder : undefined;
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

const isOfLocation = (node: Node, name: RegExp): boolean =>
  node.type === "MemberExpression" &&
  name.test(lastName(node) ?? "") &&
  /^(location|window)$/.test(lastName(node.object) ?? "") &&
  !lookup("location", node);

/** Where `location.href = url` or `location.assign(url)` leads. */
function addressSetBy(node: ast.CallExpression | ast.AssignmentExpression): Node | undefined {
  if (node.type === "AssignmentExpression") return isOfLocation(node.left, /^(href|location)$/) ? node.right : undefined;
  return isOfLocation(node.callee, /^(assign|replace)$/) ? node.arguments[0] : undefined;
}

/** The navigations that a component or a guard starts unasked, itself, in a hook or in a helper that has checks. They do not stop it at once. */
export function departuresIn(called: Frame, router: Pick<ClientRouter, "navigationOf">, depth = 0): Stop[] {
  const { module, fn } = called;
  return [...inRange(module.calls, fn!), ...inRange(module.assignments, fn!)].flatMap((node) => {
    const steps = stepsTo(node, called);
    if (!steps) return [];
    const [frame, address] = [called.around(node), addressSetBy(node)];
    const when = (): Formula => allOf(steps.map((step) => pathTo(step, called.around(step))));
    const target = address ? evaluate(address, frame) : node.type === "CallExpression" && router.navigationOf(node, frame);
    if (target) return under(when(), [redirectTo(target, module.place(node), frame)]);
    if (node.type !== "CallExpression") return [];
    const hasChecks = depth < MAX_HOOKS && flowOf(frame)?.relevance.reaches(node, module);
    if (!hasChecks && !/^use[A-Z]/.test(lastName(node.callee) ?? "")) return [];
    const hook = depth < MAX_HOOKS || flowOf(frame)?.relevance.reachesWithin(fn!, module) ? evaluate(node.callee, frame) : undefined;
    const inner = hook?.kind === "function" ? enter(hook, argumentsOf(node, frame), frame, node) : undefined;
    const stops = inner ? departuresIn(inner, router, depth + 1) : [];
    return stops.length ? under(when(), stops) : [];
  });
}

/** What such a navigation does to the answer: it is never a plain no, and where checks decide it, no yes either. */
export function admissionDespite({ when, at, ending }: Stop, flow: Flow): Admission {
  const decided = withState(when, flow, false);
  const isInTime: Formula = { kind: "other", key: `unsure ${at.file} ${at.start}`, at };
  const passes = hasPermissions(decided) ? or(not(decided), unresolved("it sends the browser elsewhere while the page shows", at)) : TRUE;
  return { passes, stops: [refusal(ending, at, and(when, isInTime))] };
}
