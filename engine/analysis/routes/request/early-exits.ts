// A handler may also turn a role away in silence: by returning, or by catching a check's error, before it has done its work.
import { outcomeOf } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { pathTo } from "../../../eval/paths.ts";
import { and, FALSE, type Formula, hasPermissions, not, or, TRUE } from "../../../logic/formula.ts";
import { type ast, contains, type Node, parentOf, unwrap } from "../../../syntax/ast.ts";
import { namesIn, declaredBy } from "../../../syntax/scope.ts";
import { modelIn, type Visit } from "../models.ts";
import { maybe, type Stop, under } from "../stops.ts";
import { actsOf, asksPermissions, branchesAround, choiceOf, isConstant, mayHoldWith, whenAnyRuns, whenNoOtherExit } from "./acts.ts";
import { partsOf } from "./function-parts.ts";
import { publicWords } from "./public-names.ts";
import { soundsLikeDenial } from "./words.ts";

const early = (node: Node, frame: Frame, when: Formula): Stop[] =>
  under(when, [{ kind: "early", when: TRUE, at: frame.module.place(node), ending: { kind: "early return" } }]);

const perhaps = (node: Node, frame: Frame): Formula => maybe(frame.module.place(node), frame);

function isEmpty({ argument }: ast.ReturnStatement): boolean {
  const node = argument && unwrap(argument);
  return !node || (node.type === "Literal" ? !node.value : node.type === "Identifier" && node.name === "undefined");
}

/** A constant, or a response made of constants. */
function givesNoData({ argument }: ast.ReturnStatement, frame: Frame): boolean {
  const node = argument && unwrap(argument);
  if (node?.type !== "CallExpression" && node?.type !== "NewExpression") return isConstant(node);
  return node.arguments.every(isConstant) && /Response|^res\b/i.test(frame.module.source(node.callee)) && !!modelIn(evaluate(node, frame));
}

/** What a function does for its caller: its acts, and the returns that give data. */
const workOf = (frame: Frame, where: (node: Node) => boolean): Node[] => [
  ...actsOf(frame, where),
  ...partsOf(frame.fn!).returns.filter((exit) => where(exit) && !givesNoData(exit, frame)),
];

function stopsOfReturn(exit: ast.ReturnStatement, frame: Frame): Stop[] {
  const [branch] = branchesAround(exit);
  if (!branch) return [];
  const choice = (): Formula => choiceOf(exit, frame);
  if (!givesNoData(exit, frame)) {
    // A package may make the error that is returned.
    const isMade = /^(Call|New)Expression$/.test(unwrap(exit.argument!).type);
    const isDenial = isMade && soundsLikeDenial(publicWords(unwrap(exit.argument!), frame.module, frame.evaluator.reading));
    return isDenial && evaluate(exit.argument!, frame).kind === "unknown" ? early(exit, frame, pathTo(exit, frame)) : [];
  }
  if (!workOf(frame, (node) => node.start >= branch.end).length) return [];
  if (!actsOf(frame, (act) => contains(branch, act) && act.end <= exit.start).length)
    return early(exit, frame, and(pathTo(exit, frame), isEmpty(exit) || !asksPermissions(choice()) ? TRUE : perhaps(exit, frame)));
  // What it does first may be a note of the refusal, or a lesser form of the work.
  return asksPermissions(choice()) && !mayHoldWith(choice(), true)
    ? early(exit, frame, and(pathTo(exit, frame), perhaps(exit, frame)))
    : [];
}

/** `try { check(); work(); } catch { … }`, with no work after it. */
function stopsOfCatch(block: ast.BlockStatement, frame: Frame): Stop[] {
  const first = outcomeOf(block, frame).exits.find(({ kind, when }) => kind === "throw" && hasPermissions(when));
  const attempt = parentOf(block) as ast.TryStatement;
  const { param, body } = attempt.handler!;
  const later = workOf(frame, (node) => node.start >= attempt.end);
  const isSkipped = (node: Node): boolean => contains(block, node) && node.end >= first!.node.end && !isOnlyCheck(node, first!.node);
  if (!later.length && first && !workOf(frame, isSkipped).length) return [];
  // What is made of the error tells of it. Anything else may be a lesser form of the work.
  const tellsError = [...namesIn(param)].some((id) => frame.module.references(declaredBy(id)!).length);
  const hasFallback = !tellsError && workOf(frame, (node) => contains(body, node)).length > 0;
  if (hasFallback && !first) return [];
  const caught = first
    ? or(pathTo(body, frame), and(pathTo(attempt, frame), whenNoOtherExit(outcomeOf(block, frame))))
    : pathTo(body, frame);
  const leaves = later.length ? not(outcomeOf(body, frame).completes) : TRUE;
  return leaves === FALSE ? [] : early(attempt, frame, and(caught, leaves, hasFallback ? perhaps(attempt, frame) : TRUE));
}

/** The throwing call is work too where its result is used, as a wrapped handler's is. */
function isOnlyCheck(work: Node, thrower: Node): boolean {
  const statement = parentOf(
    thrower.type === "CallExpression" && parentOf(thrower).type === "AwaitExpression" ? parentOf(thrower) : thrower,
  );
  return (
    contains(thrower, work) && statement.type === "ExpressionStatement" && (parentOf(statement) as ast.BlockStatement).body?.length > 1
  );
}

/** `if (can) await work();` as the last that a function does. */
function stopsOfSkipped(frame: Frame): Stop[] {
  const [last] = workOf(frame, () => true).toSorted((a, b) => b.end - a.end);
  const outermost = last?.type === "CallExpression" ? branchesAround(last).at(-1) : undefined;
  if (!outermost || !asksPermissions(choiceOf(last!, frame)) || mayHoldWith(choiceOf(last!, frame), false)) return [];
  const statement = parentOf(outermost);
  const done = whenAnyRuns(
    workOf(frame, (node) => contains(statement, node)),
    frame,
  );
  return early(statement, frame, and(pathTo(statement, frame), not(done), perhaps(statement, frame)));
}

export function earlyExitsOf(frame: Frame, visit: Visit): Stop[] {
  const { returns, attempts } = partsOf(frame.fn!);
  const mayAsk = visit.mayHave("knowsVisitor", frame.fn!, frame.module);
  return [
    ...(mayAsk ? [...returns.flatMap((exit) => stopsOfReturn(exit, frame)), ...stopsOfSkipped(frame)] : []),
    ...attempts.flatMap((block) => (mayAsk || frame.outer?.fn ? stopsOfCatch(block, frame) : [])),
  ];
}
