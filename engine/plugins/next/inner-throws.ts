import { and, FALSE, not, TRUE, unresolved } from "../../logic/formula.ts";
import { ancestorOf, type ast, functionAround, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { pathTo } from "../../eval/paths.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { isAwaited } from "./promises.ts";
import { SIGNED_IN, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import type { Visit } from "../../analysis/routes/models.ts";
import { findsVisitor } from "./words.ts";

const SESSION_NAMES = ["session", "token", "user", "currentUser"];

export function isInTry(node: Node): boolean {
  const attempt = ancestorOf(node, (above) => above.type === "TryStatement");
  return !!attempt && node.end <= attempt.block.end && functionAround(attempt) === functionAround(node);
}

/** The evaluator does not look for a way out inside JSX, a template or a `new`. Ask once it has read the function's body. */
export function thrownInExpressions(calls: ast.CallExpression[], frame: Frame, visit: Visit): Stop[] {
  return calls.flatMap((call) => {
    const mayThrow = isAwaited(call) || /^(redirect|notFound|forbidden|unauthorized)$/.test(lastName(call.callee) ?? "");
    const reached = mayThrow && !frame.outcomes.has(call) ? pathTo(call, frame) : FALSE;
    if (reached === FALSE) return [];
    const escapes = isInTry(call) ? unresolved("what it throws may be caught", frame.module.place(call)) : TRUE;
    return under(and(reached, escapes), visit.stopsAt(call, frame, "thrown"));
  });
}

/** `session.user` throws for a signed-out visitor, who then gets an error in place of the route. */
export function thrownOnMissingSession(calls: ast.CallExpression[], frame: Frame): Stop[] {
  const { module } = frame;
  const holders = calls.flatMap((call) => {
    const holder = parentOf(rewrap(call));
    return holder.type === "VariableDeclarator" && findsVisitor(lastName(call.callee) ?? "") ? (lastName(holder.id) ?? []) : [];
  });
  return [...new Set([...SESSION_NAMES, ...holders])]
    .flatMap((name) => module.named(name))
    .flatMap((name) => {
      const read = parentOf(rewrap(name));
      if (read.type !== "MemberExpression" || read.optional || read.object !== rewrap(name) || functionAround(name) !== frame.fn) return [];
      const value = evaluate(name, frame);
      if (value.kind !== "choice" || value.when !== SIGNED_IN || value.otherwise.kind !== "literal" || value.otherwise.value != null)
        return [];
      const stop = unread(`\`${module.source(read)}\` throws for a signed-out visitor`, module.place(read));
      return under(and(not(SIGNED_IN), pathTo(read, frame)), [stop]);
    });
}
