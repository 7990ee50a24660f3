import { outcomeOf } from "../../eval/control.ts";
import type { Model } from "../../eval/plugin.ts";
import { and, anyOf, FALSE, type Formula, not, TRUE } from "../../logic/formula.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { maybe } from "../../analysis/routes/stops.ts";
import { ancestorOf, type ast, lastName, unwrap } from "../../syntax/ast.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";
import { nameIn } from "../../analysis/pages/registrations.ts";

/** Where `router.push(url)` or `router.replace(url)` leads. */
export function navigationOf(call: ast.CallExpression, frame: Frame): Value | undefined {
  const callee = unwrap(call.callee);
  const router = callee.type === "MemberExpression" && /^(push|replace)$/.test(lastName(callee) ?? "") ? callee.object : undefined;
  const made = router?.type === "Identifier" ? initOf(lookup(router.name, router)) : undefined;
  const isRouter = made?.type === "CallExpression" && nameIn(/^next\/(navigation|router)(\.js)?$/, made.callee, frame) === "useRouter";
  return isRouter ? argumentsOf(call, frame)[0] : undefined;
}

const NAVIGATION = /^next\/navigation(\.js)?$/;
const LEAVES = /^(redirect|permanentRedirect|notFound|forbidden|unauthorized)$/;

/** `unstable_rethrow(error)` throws again what those functions threw. What another call threw may have come from one. */
function whenNotRethrown(error: Value | undefined, frame: Frame): Formula {
  const read = error?.at.file === frame.module.file ? nodeAt(error.at, frame.module) : undefined;
  const attempt = read && ancestorOf(read, (node) => node.type === "TryStatement");
  const exits = attempt
    ? outcomeOf(attempt.block, frame).exits.filter(({ kind, node }) => kind === "throw" && node.type !== "ThrowStatement")
    : [];
  const isOwn = ({ node, frame: there }: (typeof exits)[number]): boolean =>
    node.type === "CallExpression" && LEAVES.test(nameIn(NAVIGATION, node.callee, there) ?? "");
  return not(anyOf(exits.map((exit) => and(exit.when, isOwn(exit) ? TRUE : maybe(frame.module.place(exit.node), frame)))));
}

export const LEAVING: Model[] = [
  { name: LEAVES, from: NAVIGATION, returns: () => FALSE },
  { name: /^unstable_rethrow$/, from: NAVIGATION, returns: (args, frame) => whenNotRethrown(args()[0], frame) },
];
