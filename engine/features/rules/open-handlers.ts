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

/** Whether an exit is taken for lack of a right that the viewer has apart from any role, as in `if (!user.canCreateTeams) throw`. */
function lacksOwnRight(exit: Node): boolean {
  const test = ancestorOf(exit, (node): node is ast.IfStatement => node.type === "IfStatement")?.test;
  const flag = test?.type === "UnaryExpression" && test.operator === "!" ? unwrap(test.argument) : undefined;
  return (
    flag?.type === "MemberExpression" &&
    /^(user|currentUser|viewer|me|session)$/.test(lastName(flag.object) ?? "") &&
    /^ (can|may) | (admin|staff|superuser) $/.test(wordsOf(lastName(flag) ?? ""))
  );
}

/** Whether a handler needs no check of a role: it signs people in or up, only reads, or asks for a right of its own. */
export function isOpenOnPurpose(handler: ListedEntry, declaration: Node, module: Module): boolean {
  const { name, method } = handler.entry;
  const words = wordsOf(name ? module.source(name) : "");
  return (
    SIGNS_IN.test(words) ||
    SIGNS_IN.test(wordsOf(nameOfEndpoint(handler))) ||
    (!method && ONLY_READS.test(words)) ||
    [...inRange(module.throws, declaration), ...inRange(module.returns, declaration)].some(lacksOwnRight) ||
    inRange(module.calls, declaration).some((call) => /^(sign|log)(In|Up|in|up)([A-Z]|$)/.test(lastName(call.callee) ?? ""))
  );
}
