import { and, not, TRUE, unresolved } from "../../../logic/formula.ts";
import { ancestorOf, functionAround, isFunction, type Node, unwrap, wrappedBy } from "../../../syntax/ast.ts";
import { pathTo } from "../../../eval/paths.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { SIGNED_IN, type Stop, under, unread } from "../stops.ts";
import type { Visit } from "../models.ts";
import { lookup } from "../../../syntax/scope.ts";
import { isNothing } from "../../../eval/value.ts";
import { partsOf } from "./function-parts.ts";
import { writtenAs } from "./running-code.ts";

export function isInTry(node: Node): boolean {
  const attempt = ancestorOf(node, (above) => above.type === "TryStatement");
  return !!attempt && node.end <= attempt.block.end && functionAround(attempt) === functionAround(node);
}

const isUnsearched = ({ parent }: Node): boolean =>
  !!parent && !isFunction(parent) && (/^(JSX|Template|New|Throw|Spread|Sequence|Switch|For)/.test(parent.type) || isUnsearched(parent));

/** The evaluator does not look for a way out inside JSX, a template or a `new`. Ask once it has read the function's body. */
export function thrownInExpressions(frame: Frame, visit: Visit): Stop[] {
  const { calls, awaits } = partsOf(frame.fn!);
  return [...calls, ...awaits].flatMap((node) => {
    const isUnseen = !frame.outcomes.has(node) && isUnsearched(node);
    const stops = isUnseen ? visit.stopsAt(node, frame, "thrown") : [];
    if (!stops.length) return [];
    const escapes = isInTry(node) ? unresolved("what it throws may be caught", frame.module.place(node)) : TRUE;
    return under(and(pathTo(node, frame), escapes), stops);
  });
}

/** A session is handed in, waited for, or comes from a hook that needs no argument. */
function mayBeSession(node: Node): boolean {
  const inner = wrappedBy(node);
  if (inner) return node.type === "AwaitExpression" || mayBeSession(inner);
  if (node.type === "MemberExpression") return mayBeSession(node.object);
  if (node.type !== "Identifier") return node.type === "CallExpression" && !node.arguments.length;
  const binding = lookup(node.name, node);
  const init = binding?.declaration.type === "VariableDeclarator" ? binding.declaration.init : undefined;
  return !!binding?.owner && (!init || (init.end <= node.start && mayBeSession(init)));
}

/** `session.user` throws for a signed-out visitor, who then gets an error in place of the route. */
export function thrownOnMissingSession(frame: Frame): Stop[] {
  const { module } = frame;
  return partsOf(frame.fn!).reads.flatMap((read) => {
    const holder = unwrap(read.object);
    if (!mayBeSession(writtenAs(holder, frame) ?? holder)) return [];
    const value = evaluate(holder, frame);
    if (value.kind !== "choice" || value.when !== SIGNED_IN || !isNothing(value.otherwise)) return [];
    const stop = unread(`\`${module.source(read)}\` throws for a signed-out visitor`, module.place(read));
    return under(and(not(SIGNED_IN), pathTo(read, frame)), [stop]);
  });
}
