// A refusal is leaving before the effect. A check that comes after all of a handler's work keeps only the answer from the visitor.
import type { Value } from "../../../eval/value.ts";
import { hasPermissions } from "../../../logic/formula.ts";
import { type ast, type Node, unwrap } from "../../../syntax/ast.ts";
import { inRange } from "../../../syntax/ranges.ts";
import type { CallSite } from "../models.ts";
import { maybe, type Stop, under } from "../stops.ts";
import { isConstant } from "./acts.ts";
import { partsOf } from "./function-parts.ts";

const takesData = (node: Node): boolean => node.type === "CallExpression" && !node.arguments.every(isConstant);

/** `await db.order.delete(id)`. Connecting and the like take no data. */
const mayBeWork = (statement: Node): boolean =>
  statement.type === "ExpressionStatement" && statement.expression.type === "AwaitExpression" && takesData(unwrap(statement.expression));

export function withLateChecksDoubted(stops: Stop[], handler: Value, { visit, frame }: CallSite): Stop[] {
  if (handler.kind !== "function" || handler.node.body?.type !== "BlockStatement" || visit.request.kind !== "endpoint") return stops;
  const { module } = handler.frame;
  const statements: ast.Statement[] = handler.node.body.body;
  const isReached = (node: Node): boolean => !!visit.evaluator.semantics.project?.reaches(node, module);
  const asks = (statement: Node): boolean =>
    ("test" in statement && isReached(statement.test!)) || inRange(module.calls, statement).some(isReached);
  const first = statements.findIndex(asks);
  if (first < 0 || !statements.slice(0, first).some(mayBeWork)) return stops;
  const { calls, returns, awaits } = partsOf(handler.node);
  const isOwn = (node: Node): boolean => node.start >= statements[first]!.start;
  const isAfter = (node: Node): boolean => node.start >= statements.findLast(asks)!.end;
  // What is awaited with data may hold both a check and the work.
  const worksLater =
    awaits.some((node) => isOwn(node) && (!isReached(unwrap(node)) || takesData(unwrap(node)))) ||
    calls.some((call) => isAfter(call) && takesData(call)) ||
    returns.some((exit) => (isAfter(exit) || exit === statements.at(-1)) && !isConstant(exit.argument));
  return worksLater ? stops : stops.flatMap((stop) => (hasPermissions(stop.when) ? under(maybe(handler.at, frame), [stop]) : stop));
}
