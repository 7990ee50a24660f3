import { hasPermissions, unresolved } from "../../../logic/formula.ts";
import { once } from "../../../base/memo.ts";
import { type ast, unwrap } from "../../../syntax/ast.ts";
import { argumentsOf } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { branchesOf, type Value } from "../../../eval/value.ts";
import { callbackArguments, IGNORES_CALLBACK } from "../request/callbacks.ts";
import { isWrapping } from "../request/sending.ts";
import { run } from "../request/calls.ts";
import { type CallSite, modelIn, type Run, sentIn, thrownIn } from "../models.ts";
import { isInTry } from "../request/inner-throws.ts";
import { type Stop, onward, under, unread } from "../stops.ts";
import { credentialsIn, holdsModel, isVerified } from "../request/visitor.ts";
import { isBookkeeping, mayIdentify, soundsLikeGuard, soundsLikeTest, throwsByName } from "../request/words.ts";
import { publicPath } from "../request/public-names.ts";
import { rejectionsOf } from "../request/promises.ts";

const isGuarding = (stop: Stop): boolean => stop.kind === "refusal" || stop.kind === "onward" || hasPermissions(stop.when);

/** What a call into a package, or through a value that we lost, may do to the request. */
export function effectsOfUnread(node: ast.CallExpression, site: CallSite): Omit<Run, "value"> {
  const { visit, frame, at } = site;
  const callee = unwrap(node.callee);
  const path = publicPath(callee, frame);
  const name = path.at(-1) ?? "";
  const args = (): Value[] => argumentsOf(node, frame);
  if (/^use(Layout)?Effect$/.test(name))
    return {
      sent: () =>
        args()
          .slice(0, 1)
          .flatMap((effect) => sentIn(run(effect, [], site))),
    };

  const isBuiltIn =
    callee.type === "MemberExpression" &&
    branchesOf(evaluate(callee.object, frame)).every((receiver) => receiver.kind !== "unknown" && !modelIn(receiver));
  if (isBuiltIn || /^use[A-Z]/.test(name) || isBookkeeping(path.join(" "))) return {};
  const callbacks = once(() =>
    IGNORES_CALLBACK.test(name) || isWrapping(node, frame)
      ? []
      : args()
          .filter((arg) => arg.kind === "function")
          .map((fn) => run(fn, callbackArguments(site), site)),
  );
  const maybe = (stops: Stop[]): Stop[] => under(unresolved(`\`${name || "a call"}\` cannot be read`, at), stops);
  const doubtIf = (isDoubted: boolean): Stop[] => (isDoubted ? [unread(`\`${name || "a call"}\` cannot be read`, at)] : []);
  const testsCredentials = (): boolean => {
    const sent = credentialsIn(...args()).filter((credential) => isVerified(credential, visit) || mayIdentify(credential.name));
    // A key in a header is there to be tested, whoever gets it.
    if (sent.some((credential) => credential.kind === "header" && !isVerified(credential, visit))) return true;
    const isTest = soundsLikeTest(name) || soundsLikeGuard(name) || (isInTry(node) && name !== "parse");
    return isTest && (sent.length > 0 || args().some((arg) => holdsModel(arg, "request")));
  };
  const rejections = (): Stop[] => args().flatMap((arg) => rejectionsOf(arg, frame));
  return {
    thrown: () => [
      ...doubtIf(throwsByName(name) || testsCredentials()),
      ...maybe([...callbacks().flatMap(thrownIn), ...rejections()].filter(isGuarding)),
    ],
    sent: () => [
      ...(args().some((arg) => holdsModel(arg, "outgoing")) ? [...doubtIf(true), onward(at)] : []),
      ...maybe(callbacks().flatMap(sentIn).filter(isGuarding)),
    ],
  };
}
