import type { Project } from "../../project/project.ts";
import { type ast, lastName, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { isNotWorthReading } from "../../eval/shortcuts.ts";
import { foldChoices, type Plain } from "../../eval/value.ts";
import { FALSE, type Formula, hasPermissions, ifElse, not, TRUE } from "../../logic/formula.ts";

const NEVER_RETURNS = /^(redirect|permanentRedirect|notFound|forbidden|unauthorized)$/;
const SOUNDS_LIKE_GUARD = /^(use)?(require|assert|ensure|must|guard|protect|verify|authori[sz]e|throw|enforce|demand|deny|invariant)/i;

/** Following every call would parse every import, so only these are looked into. */
function mayGuard(node: ast.CallExpression, frame: Frame, project: Project): boolean {
  const callee = unwrap(node.callee);
  const root = callee.type === "MemberExpression" ? unwrap(callee.object) : callee;
  const binding = root.type === "Identifier" ? lookup(root.name, root) : undefined;
  if (SOUNDS_LIKE_GUARD.test(lastName(callee) ?? "")) return true;
  const isNear = !frame.invoker || project.index.hasChecks(frame.module.file);
  if (!binding?.import) return isNear && (root.type === "ThisExpression" || (!!binding && root === callee));
  if (parentOf(node).type === "AwaitExpression" || (isNear && parentOf(rewrap(node)).type === "ExpressionStatement")) return true;
  return project.index.hasChecks(frame.evaluator.reading.resolve(binding.import.specifier, frame.module.file) ?? "");
}

/** When a call that is no check returns: it may be Next's `redirect`, an assertion, or the app's own function around either. */
export function returnsOf(node: ast.CallExpression, frame: Frame, project: Project): Formula | undefined {
  const callee = unwrap(node.callee);
  const binding = callee.type === "Identifier" ? lookup(callee.name, callee) : undefined;
  const name = (binding?.import?.name === "default" ? undefined : binding?.import?.name) ?? lastName(callee) ?? "";
  const isExit = NEVER_RETURNS.test(name) && (callee.type === "Identifier" ? !binding || !!binding.import : isNextNamespace(callee));
  if (!isExit && (frame.evaluator.semantics.isPlain?.(node, frame) || !mayGuard(node, frame, project))) return undefined;

  const ofTarget = (target: Plain): Formula => {
    if (target.kind !== "function") {
      if (isExit) return FALSE;
      return /^(assert|invariant)$/.test(name) && node.arguments[0] ? truthy(argumentsOf(node, frame)[0]!, frame) : TRUE;
    }
    // What an async function throws stops nobody who does not wait for it.
    const isWaited =
      !target.node.async || /^(AwaitExpression|ArrayExpression|ReturnStatement|ArrowFunctionExpression)$/.test(parentOf(node).type);
    const args = argumentsOf(node, frame);
    const inner = isWaited && !isNotWorthReading(target, args) ? enter(target, args, frame) : undefined;
    return inner ? not(whenThrows(inner)) : TRUE;
  };
  const returns = foldChoices(evaluate(callee, frame), ofTarget, ifElse);
  return returns === FALSE || hasPermissions(returns) ? returns : undefined;
}

function isNextNamespace(callee: ReturnType<typeof unwrap>): boolean {
  const root = callee.type === "MemberExpression" ? callee.object : undefined;
  return root?.type === "Identifier" && lookup(root.name, root)?.import?.specifier === "next/navigation";
}
