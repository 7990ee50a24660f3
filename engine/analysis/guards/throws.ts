import { allOf, doubtAbout, FALSE, type Formula, ifElse, not, permissionAtoms, TRUE, unresolved } from "../../logic/formula.ts";
import type { Relevance } from "../../project/relevance.ts";
import { type ast, type Node, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import { unitOf } from "../../syntax/reference-search.ts";
import { lookup } from "../../syntax/scope.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { briefly } from "../../eval/irrelevant.ts";
import { mayNeverReturn, modelOf } from "../../eval/plugin.ts";
import { rejectionOf } from "../../eval/promises.ts";
import { foldChoices, type FunctionValue, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import { mayTurnOnPermissions } from "../flow/state.ts";

const isUndeclared = ({ origin }: Unknown): boolean => !!origin && origin.specifier === undefined && !(origin.path[0]! in globalThis);

const isStatement = (node: Node): boolean =>
  /^(Expression|Return)Statement$|^(Logical|Conditional|ArrowFunction)Expression$/.test(parentOf(rewrap(node)).type);

/** A call that recurses, or lies too deep to be entered, is a doubt if any call of its function may turn a role away. */
function returnsUnentered({ node: fn, frame: home }: FunctionValue, call: ast.CallExpression, frame: Frame): Formula {
  const throws = whenThrows(home.anyCall(fn));
  const given = throws === FALSE ? [] : argumentsOf(call, frame).flatMap((arg) => permissionsIn(arg, frame));
  const checks = allOf([...permissionAtoms(throws), ...given]);
  return checks === TRUE ? TRUE : doubtAbout(checks, "its calls go too deep to follow", frame.module.place(call));
}

/** A function without checks of its own, which takes too long to read, may throw by whatever it and those around it were given. */
function throwsUnread(called: Frame): Formula {
  const givenTo = (frame: Frame | undefined): Value[] => (frame ? [...(frame.args ?? []), ...givenTo(frame.outer)] : []);
  return truthy(called.evaluator.derived(`throws ${called.fn!.start}`, givenTo(called), called.module.place(called.fn!)), called);
}

/** When calls and awaits go on rather than throw. What no permission value reaches throws for all roles alike, and is not read. */
export function exitSemantics(
  checks: Required<Pick<Semantics, "returns">>,
  relevance: Pick<Relevance, "mayThrow" | "decidesStatementsOf" | "reaches">,
): Pick<Semantics, "returns" | "resolves"> {
  const mayDecide = (node: Node, { module, fn, args }: Frame): boolean =>
    relevance.mayThrow(node, module) ||
    (isStatement(node) && (relevance.decidesStatementsOf(fn ?? module.program, module) || (!!args && isInReachedCall(fn!, module))));
  const isInReachedCall = (fn: Node, module: Frame["module"]): boolean =>
    "params" in fn && fn.params.some((part) => relevance.reaches(part, module));
  const kept = (goesOn: Formula): Formula => (goesOn === FALSE || mayTurnOnPermissions(goesOn) ? goesOn : TRUE);

  const returnsOf = (node: ast.CallExpression, frame: Frame): Formula | undefined => {
    const callee = unwrap(node.callee);
    const lost =
      parentOf(rewrap(node)).type === "ExpressionStatement" &&
      parentOf(node).type === "AwaitExpression" &&
      callee.type === "Identifier" &&
      evaluate(callee, frame);
    // What is awaited for nothing but its effect may be a guard.
    if (lost && lost.kind === "unknown" && (lost.isLost || isUndeclared(lost)))
      return unresolved(lost.cause ?? "nothing declares it", frame.module.place(node));
    const imported = callee.type === "Identifier" ? lookup(callee.name, callee)?.import?.name : undefined;
    if (
      !mayDecide(node, frame) &&
      !isBeneathDecision(node, frame) &&
      !mayNeverReturn(imported === "default" || !imported ? callee : imported, frame)
    )
      return undefined;
    const ofTarget = (target: Plain): Formula => {
      if (target.kind === "unknown") return modelOf(target, callee, frame)?.returns?.(() => argumentsOf(node, frame), frame) ?? TRUE;
      // What an async function throws stops only those who wait for it.
      if (target.kind !== "function" || target.node.async || target.node.generator) return TRUE;
      const inner = enter(target, argumentsOf(node, frame), frame, node);
      if (!inner) return returnsUnentered(target, node, frame);
      const isReached = (code: Node): boolean => relevance.reaches(code, inner.module);
      const hasOwnChecks = !frame.evaluator.semantics.project || [target.node, unitOf(target.node)].some(isReached);
      return not(hasOwnChecks ? whenThrows(inner) : (briefly(() => whenThrows(inner), frame) ?? throwsUnread(inner)));
    };
    return kept(foldChoices(evaluate(callee, frame), ofTarget, ifElse));
  };

  /** A function that is called to turn a user away may do so through another. */
  const isBeneathDecision = (node: Node, { site }: Frame): boolean =>
    isStatement(node) &&
    site?.node.type === "CallExpression" &&
    isStatement(site.node) &&
    (mayDecide(site.node, site.frame) || isBeneathDecision(site.node, site.frame));

  return {
    returns: (node, frame) => checks.returns(node, frame) ?? returnsOf(node, frame),
    resolves: (node, frame) =>
      mayDecide(node, frame) || isBeneathDecision(node, frame) ? kept(not(rejectionOf(evaluate(node.argument, frame)))) : TRUE,
  };
}
