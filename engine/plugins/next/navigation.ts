import { type ast, lastName, unwrap } from "../../syntax/ast.ts";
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
