import { nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { wordsOf } from "../../base/wording.ts";
import { ancestorOf, type ast, lastName, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { inRange } from "../../syntax/ranges.ts";

/** The names of what people do before they have a role. */
const SIGNS_IN =
  / (sign ?(in|up|on|out)|log ?(in|on|out)|authenticate|register( (user|account))?(?= (action |handler )?$)|(forgot|reset|recover) password|password (reset|recovery)|verify (email|otp)|magic link|refresh token) /;

/** A mutation or an action is also the way to read on demand. */
const ONLY_READS = /^ (get(?! or )|list|fetch|find(?! or )|search|load|count) /;

/** As in `!user.canCreateTeams`: a right that the viewer has apart from any role. */
function lacksOwnRight(test: Node): boolean {
  const flag = test.type === "UnaryExpression" && test.operator === "!" ? unwrap(test.argument) : undefined;
  return (
    flag?.type === "MemberExpression" &&
    /^(user|currentUser|viewer|me|session)$/.test(lastName(flag.object) ?? "") &&
    /^ (can|may) | (admin|staff|superuser) $/.test(wordsOf(lastName(flag) ?? ""))
  );
}

/** As in `input.token !== settings.token`: the caller is a machine, which has no role. Every user has a CSRF token. */
const lacksSecret = (test: Node): boolean =>
  test.type === "BinaryExpression" &&
  /^!==?$/.test(test.operator) &&
  [test.left, test.right].some((side) => /^(?!.* [cx]srf ).* (token|secret|signature|api key) $/.test(wordsOf(lastName(side) ?? "")));

const alternativesIn = (test: Node): Node[] =>
  test.type === "LogicalExpression" && test.operator === "||" ? [test.left, test.right].flatMap(alternativesIn) : [test];

function refusesInItsOwnWay(exit: Node): boolean {
  const test = ancestorOf(exit, (node): node is ast.IfStatement => node.type === "IfStatement")?.test;
  return !!test && alternativesIn(test).some((part) => lacksOwnRight(part) || lacksSecret(part));
}

/** Whether a handler needs no check of a role: it signs people in or up, only reads, or asks for a right or a secret of its own. */
export function isOpenOnPurpose(handler: ListedEntry, declaration: Node, module: Module): boolean {
  const { name, method } = handler.entry;
  const words = wordsOf(name ? module.source(name) : "");
  return (
    SIGNS_IN.test(words) ||
    SIGNS_IN.test(wordsOf(nameOfEndpoint(handler))) ||
    (!method && ONLY_READS.test(words)) ||
    [...inRange(module.throws, declaration), ...inRange(module.returns, declaration)].some(refusesInItsOwnWay) ||
    inRange(module.calls, declaration).some((call) => /^(sign|log)(In|Up|in|up)([A-Z]|$)/.test(lastName(call.callee) ?? ""))
  );
}
