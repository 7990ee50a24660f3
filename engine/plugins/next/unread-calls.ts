import { hasPermissions, unresolved } from "../../logic/formula.ts";
import { once } from "../../base/memo.ts";
import { type ast, lastName, type Node, unwrap } from "../../syntax/ast.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { run, sentIn, thrownIn } from "./calls.ts";
import { isInTry } from "./inner-throws.ts";
import { data, modelIn, type Run, type CallSite } from "../../analysis/routes/models.ts";
import { type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { credentialsIn, holdsModel, isVerified } from "./visitor.ts";
import { isBookkeeping, mayIdentify, soundsLikeGuard, soundsLikeTest, speaksOfVisitor } from "./words.ts";

/** `requireAdmin` and `protect` throw. `isAdmin` only answers, and `required` belongs to a schema. */
function throwsByName(name: string): boolean {
  if (/^[a-z]+$/.test(name)) return /^(protect|authori[sz]e|authenticate|guard|gate)$/.test(name);
  if (/^(is|has|can|get|set|create|find|list|to|use|add|on)[A-Z]/.test(name)) return false;
  return soundsLikeGuard(name) || (/^(assert|ensure|verify|check|throw|must)/.test(name) && speaksOfVisitor(name));
}

/** These call their callback for each item, or after the answer has gone. */
const IGNORES_CALLBACK =
  /^(map|flatMap|filter|some|every|find\w*|reduce|sort|replace\w*|refine|transform|on|once|after|waitUntil|set(Timeout|Interval|Immediate))$/;

const isGuarding = (stop: Stop): boolean => stop.kind === "refusal" || hasPermissions(stop.when);

const runCallback = (fn: Value, site: CallSite): Run =>
  run(
    fn,
    [0, 1].map((index) => data(`callback ${site.frame.id} ${site.at.start} ${index}`, site.at)),
    site,
  );

/** Tracing and request contexts call their last argument at once, and give back its result. */
export function scopedRun(callee: Node, args: () => Value[], site: CallSite): Run | undefined {
  if (
    !/(\bcontext\.with|[sS]torage\.run|\bstart(Active)?Span|\bwith(Isolation)?Scope)$/.test(
      site.frame.module.source({ start: Math.max(callee.start, callee.end - 60), end: callee.end }),
    )
  )
    return undefined;
  const fn = args().at(-1);
  return fn?.kind === "function" ? runCallback(fn, site) : undefined;
}

/** What a call into a package, or through a value that we lost, may do to the request. */
export function effectsOfUnread(node: ast.CallExpression, site: CallSite): Omit<Run, "value"> {
  const { visit, frame, at } = site;
  const callee = unwrap(node.callee);
  const name = lastName(callee) ?? "";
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
  if (
    isBuiltIn ||
    /^use[A-Z]/.test(name) ||
    isBookkeeping(frame.module.source({ start: Math.max(callee.start, callee.end - 60), end: callee.end }))
  )
    return {};
  const callbacks = once(() =>
    IGNORES_CALLBACK.test(name)
      ? []
      : args()
          .filter((arg) => arg.kind === "function")
          .map((fn) => runCallback(fn, site)),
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
  return {
    thrown: () => [...doubtIf(throwsByName(name) || testsCredentials()), ...maybe(callbacks().flatMap(thrownIn).filter(isGuarding))],
    sent: () => [...doubtIf(args().some((arg) => holdsModel(arg, "outgoing"))), ...maybe(callbacks().flatMap(sentIn).filter(isGuarding))],
  };
}
