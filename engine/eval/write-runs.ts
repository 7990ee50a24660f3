import { isNew, remember, rememberOrAssume } from "../base/memo.ts";
import { and, type Formula, TRUE } from "../logic/formula.ts";
import { contains, functionAround, isCallee, isFunction, memberName, type Node, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import { type Binding, declaredBy } from "../syntax/scope.ts";
import { MAX_UNROLLED_ROUNDS, outcomeOf } from "./control.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { knownItems } from "./lists.ts";
import { pathTo } from "./paths.ts";
import { literal } from "./value.ts";
import { runsInOrder, writeAt } from "./writes.ts";

/** One run of a write. */
export interface Run {
  frame: Frame;
  when: Formula;
}

/** The for-of loop, or the call of `forEach`, that repeats a node. */
function loopAround(node: Node, binding: Binding): { loop: Node; body: Node; items: Node } | undefined {
  for (let inner = node, outer = parentOf(node); !contains(outer, binding.id); inner = outer, outer = parentOf(outer)) {
    if (outer.type === "ForOfStatement" && outer.body === inner) return { loop: outer, body: inner, items: outer.right };
    const call = isFunction(outer) ? parentOf(rewrap(outer)) : undefined;
    const callee = call?.type === "CallExpression" ? unwrap(call.callee) : undefined;
    if (callee?.type === "MemberExpression" && memberName(callee) === "forEach") return { loop: call!, body: outer, items: callee.object };
    if (/^(For|While|DoWhile)|Function/.test(outer.type)) break;
  }
  return undefined;
}

/** Each run of a node, in order. Undefined unless they all come before the code after it, and can be counted. */
export function runsOf(node: Node, binding: Binding, frame: Frame): Run[] | undefined {
  if (runsInOrder({ node }, binding)) return [{ frame, when: TRUE }];
  const known = remember(unrolled, frame, () => new Map<Node, { runs?: Run[] }>());
  return rememberOrAssume<Node, { runs?: Run[] }>(
    known,
    node,
    () => ({}),
    () => ({ runs: roundsOf(node, binding, frame) }),
  ).runs;
}

const unrolled = new WeakMap<Frame, Map<Node, { runs?: Run[] }>>();

function roundsOf(node: Node, binding: Binding, frame: Frame): Run[] | undefined {
  const { loop, body, items } = loopAround(node, binding) ?? {};
  // Rounds that read the variable, or that may end the loop, bear on each other.
  if (!loop || frame.round?.loop === loop || frame.module.references(binding).some((read) => contains(loop, read) && !writeAt(read)))
    return undefined;
  const runs: Run[] = [];
  const outerRuns = runsOf(loop, binding, frame);
  for (const outer of outerRuns ?? []) {
    const known = knownItems(evaluate(items!, outer.frame), outer.frame);
    if (!known || known.length > MAX_UNROLLED_ROUNDS) return undefined;
    for (const [index, { value, when }] of known.entries()) {
      const inner = isFunction(body!)
        ? outer.frame.call(body, [value, literal(index, value.at)], outer.frame)
        : outer.frame.inRound(loop, value);
      if (!isFunction(body!) && outcomeOf(body, inner).exits.some(({ kind }) => kind !== "continue")) return undefined;
      runs.push({ frame: inner, when: and(outer.when, isFunction(body!) ? pathTo(loop, outer.frame) : TRUE, when) });
    }
  }
  return outerRuns && runs;
}

/** Whether a write is part of the very run that declares the variable, and not left to an event. */
export function runsWithOwner(node: Node, binding: Binding, frame: Frame, seen = new Set<Node>()): boolean {
  const fn = functionAround(node);
  if (fn === binding.owner) return true;
  if (!fn || !isNew(seen, fn)) return false;
  const holder = parentOf(rewrap(fn));
  const id = fn.type === "FunctionDeclaration" ? fn.id : holder.type === "VariableDeclarator" ? holder.id : undefined;
  const method = holder.type === "CallExpression" ? memberName(unwrap(holder.callee)) : undefined;
  const callers = id?.type === "Identifier" && binding.owner ? frame.module.references(declaredBy(id)!).filter(isCallee) : [];
  return (LOOPS.test(method ?? "") ? [holder] : callers).some((caller) => runsWithOwner(caller, binding, frame, seen));
}

const LOOPS = /^(forEach|map|flatMap|filter|some|every|find\w*|reduce)$/;
