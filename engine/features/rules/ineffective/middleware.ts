import { type ast, isFunction, lastName, memberName, type Node, parentOf, unwrap } from "../../../syntax/ast.ts";
import { initOf, lookup } from "../../../syntax/scope.ts";
import { trace } from "../../../syntax/trace.ts";
import type { Report } from "../finding.ts";
import type { FileChecks } from "./checks.ts";

const ADDS_ROUTES = /^(get|post|put|patch|delete|all|route|use)$/;

function isGuard(wrapped: Node, checks: FileChecks): boolean {
  const node = unwrap(wrapped);
  if (node.type === "CallExpression") return checks.calls.some((call) => call.node === node && call.by === "making middleware");
  return (isFunction(node) || checks.suspects.has(lastName(node) ?? "")) && checks.helper(node)?.by === "calling next";
}

/** A handler that is not given `next` cannot pass a request on. */
function endsRequest(node: Node, { module, top }: FileChecks): boolean {
  const fn = trace(node, module, top.evaluator.reading).home?.node;
  return (
    !!fn && isFunction(fn) && fn.params.length === 2 && fn.params.every((part) => part.type === "Identifier" && !/next/i.test(part.name))
  );
}

/** Whether routes are added to a router before a call, and none can be after it. */
function comesLast(call: ast.CallExpression, router: Node, { module }: FileChecks): boolean {
  const binding = router.type === "Identifier" ? lookup(router.name, router) : undefined;
  const made = initOf(binding);
  if (!binding || !made || !("callee" in made)) return false;
  const isMounted = /Router$/.test(lastName(made.callee) ?? "");
  const isExported = !binding.owner && module.exports.namesOf.has(binding.name);
  const addsRoutes = (read: Node): boolean => ADDS_ROUTES.test(memberName(parentOf(read)) ?? "");
  const isHarmless = (read: Node): boolean =>
    memberName(parentOf(read)) === "listen" || (isMounted && !addsRoutes(read) && parentOf(read).type !== "CallExpression");
  const reads = module.references(binding);
  return (
    (isMounted || !isExported) &&
    reads.some((read) => read.end < call.start && addsRoutes(read)) &&
    reads.every((read) => read.start < call.end || isHarmless(read))
  );
}

/** Middleware runs in the order in which it is added, so a guard that comes after the handlers sees none of their requests. */
export function lateGuards(checks: FileChecks): Report[] {
  return checks.module.calls.flatMap((call): Report | [] => {
    const [callee, guard, before] = [unwrap(call.callee), call.arguments.at(-1), call.arguments.at(-2)];
    if (callee.type !== "MemberExpression" || !ADDS_ROUTES.test(memberName(callee) ?? "") || !guard || !isGuard(guard, checks)) return [];
    const place = checks.module.place(checks.behind(guard));
    if (before && endsRequest(before, checks)) return { message: "No request reaches this guard: its handler stands before it.", place };
    const isLate = memberName(callee) === "use" && parentOf(call).type === "ExpressionStatement" && comesLast(call, callee.object, checks);
    return isLate
      ? { message: "This guard is added after the routes, so it sees none of their requests. Move it before them.", place }
      : [];
  });
}
