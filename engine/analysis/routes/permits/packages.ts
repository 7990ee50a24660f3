// A package that we have no model for treats all roles alike, unless it gets a permission value, a token or a role's name.
import { once } from "../../../base/memo.ts";
import { argumentsOf } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { itemsOf } from "../../../eval/lists.ts";
import { branchesOf, stringIn, type Unknown, type Value } from "../../../eval/value.ts";
import { type ast, isFunction, memberName, nameOfKey, type Node, parentOf, rewrap, unwrap } from "../../../syntax/ast.ts";
import { type CallSite, modelIn, type Run, sentIn, thrownIn, type Visit } from "../models.ts";
import { asksPermissions, leavesOf } from "../request/acts.ts";
import { callbackArguments, IGNORES_CALLBACK } from "../request/callbacks.ts";
import { behind, call, followed, isCallable, run, wrapperName } from "../request/calls.ts";
import { promised } from "../request/promises.ts";
import { publicPath } from "../request/public-names.ts";
import { isWaitedFor, isWrapping } from "../request/sending.ts";
import type { Effect } from "../request/visit.ts";
import { isBookkeeping } from "../request/words.ts";
import { lost, maybe, onward, type Stop, under } from "../stops.ts";
import type { RelevantCalls } from "./relevant-calls.ts";

function isAboutPermissions(value: Value, visit: Visit, depth: number): boolean {
  if (value.kind === "choice" && asksPermissions(value.when) && branchesOf(value).every(({ kind }) => kind === "literal")) return true;
  return branchesOf(value).some((branch) => {
    if (branch.kind === "role" || visit.checks.isTokenOrRole(stringIn(branch))) return true;
    const parts =
      branch.kind === "list"
        ? branch.items.map((item) => item.value)
        : branch.kind === "object" && depth
          ? branch.entries().map((entry) => entry.value())
          : [];
    return parts.some((part) => isAboutPermissions(part, visit, branch.kind === "list" ? depth : depth - 1));
  });
}

/** Whether a function that we cannot read was made of one with a check, other than the one that we take it to run. */
function holdsUnrunCheck(made: Unknown, visit: Visit): boolean {
  const taken = branchesOf(behind(made, visit));
  const parts = new Set<Value>([made]);
  for (const part of parts) {
    visit.evaluator.step();
    if (part.kind === "function" && !taken.includes(part) && visit.mayHave("knowsVisitor", part.node, part.frame.module)) return true;
    const inner =
      part.kind === "unknown" ? part.inputs?.() : part.kind === "list" ? part.items.map(({ value }) => value) : branchesOf(part);
    for (const each of inner ?? []) parts.add(each);
  }
  return false;
}

/** The doubt about a wrapper or middleware that a package made from a token or a role's name. */
export function doubtOfMade(made: Value, site: CallSite): Stop[] {
  return branchesOf(made).flatMap((value) => {
    if (value.kind !== "unknown") return [];
    if (value.isLost) return [lost(value.cause ?? "its file cannot be read", value.at)];
    if (holdsUnrunCheck(value, site.visit)) return [lost("a function with a check goes into code that cannot be followed", value.at)];
    if (value.call?.node.type !== "CallExpression") return [];
    const { node, frame } = value.call;
    const given = argumentsOf(node, frame);
    const isTold = given.some((arg) => isAboutPermissions(arg, site.visit, 2));
    const own = isTold ? [lost(`\`${wrapperName(value) || "a call"}\` is given a token or a role, and cannot be read`, value.at)] : [];
    const inner = [evaluate(node.callee, frame), ...given.filter((arg) => arg.kind === "unknown" && behind(arg, site.visit) !== arg)];
    return [...own, ...inner.flatMap((part) => doubtOfMade(part, site))];
  });
}

/** The same for a package's component. Its texts and labels decide nothing. */
export function doubtOfTag(element: ast.JSXElement, frame: Frame, visit: Visit): Stop[] {
  const { name, attributes } = element.openingElement;
  const isTold = (part: Node): boolean =>
    part.type === "JSXAttribute" &&
    !!part.value &&
    !/^(on[A-Z]|aria-|data-|(class(Name)?|style|title|label|id|key|name|(default)?[vV]alue|disabled|children)$)/.test(
      nameOfKey(part.name, false)!,
    ) &&
    leavesOf(part.value).some(
      (leaf) =>
        (leaf.type === "Literal" || visit.mayHave("knowsVisitor", leaf, frame.module)) &&
        isAboutPermissions(evaluate(leaf, frame), visit, 0),
    );
  return attributes.some(isTold)
    ? [
        lost(
          `<${frame.module.source(name)}> is given a permission value, a token or a role, and cannot be read`,
          frame.module.place(element),
        ),
      ]
    : [];
}

/** A transaction, a retry or a span that is waited for runs its callback, and gives what that gives. A wrapper runs what it was made of. */
export function runOfPackage(node: ast.CallExpression, path: string[], site: CallSite, calls: RelevantCalls): Run | undefined {
  const { frame, visit } = site;
  const target = evaluate(node.callee, frame);
  if (target.kind !== "unknown" || target.apply || !frame.fn) return undefined;
  if (
    target.call &&
    unwrap(node.callee).type !== "MemberExpression" &&
    behind(target, visit) !== target &&
    !/^use[A-Z]/.test(path.at(-1) ?? "")
  ) {
    const inner = call(target, argumentsOf(node, frame), site);
    return followed({ value: target, thrown: () => doubtOfMade(target, site) }, inner);
  }
  if (!isWaitedFor(node, frame) || IGNORES_CALLBACK.test(path.at(-1) ?? "") || !calls.isHandedMeans(node, frame)) return undefined;
  const [callback, other] = argumentsOf(node, frame).filter(isCallable);
  return callback && !other ? promised(run(callback, callbackArguments(site), site), site) : undefined;
}

/** The methods with which a list or a set takes an item. */
const COLLECTS = /^(push|unshift|splice|add)$/;

export function effectOfPackage(node: ast.CallExpression, site: CallSite, calls: RelevantCalls): Effect {
  const { frame, at } = site;
  const callee = unwrap(node.callee);
  if (branchesOf(evaluate(callee, frame)).some(isCallable)) return {};
  const path = publicPath(callee, frame);
  const name = path.at(-1) ?? "";
  const args = once(() => argumentsOf(node, frame));
  if (memberName(callee) === "forEach" && args()[0]) {
    const items = itemsOf(evaluate((callee as ast.MemberExpression).object, frame), frame);
    const rounds = once(() => items.map(({ value, when }) => ({ when, round: call(args()[0]!, [value], site) })));
    return { thrown: () => rounds().flatMap(({ when, round }) => under(when, thrownIn(round))) };
  }
  if (/^use(Layout)?Effect$/.test(name)) return { sent: () => (args()[0] ? sentIn(run(args()[0]!, [], site)) : []) };
  const isBuiltIn =
    callee.type === "MemberExpression" && branchesOf(evaluate(callee.object, frame)).every((part) => part.kind !== "unknown");
  if (isBuiltIn || /^use[A-Z]/.test(name) || IGNORES_CALLBACK.test(name) || isBookkeeping(path.join(" "))) return {};

  const target = evaluate(callee, frame);
  const isDropped = parentOf(rewrap(node)).type === "ExpressionStatement";
  const written = node.arguments.filter((argument) => unwrap(argument).type !== "ObjectExpression").flatMap(leavesOf);
  // A method of a client, such as a database's, is told of roles as data.
  const mayGuard = isDropped && (callee.type !== "MemberExpression" || (path.length <= 2 && !COLLECTS.test(name)));
  const doubts = (): Stop[] =>
    mayGuard && written.some((leaf) => isAboutPermissions(evaluate(leaf, frame), site.visit, 0))
      ? [lost(`\`${name || "a call"}\` is given a permission value, a token or a role, and cannot be read`, at)]
      : (isDropped && callee.type !== "MemberExpression") || callee.type === "CallExpression"
        ? doubtOfMade(target, site)
        : [];
  if (isWrapping(node, frame) && node.arguments.some(isFunction)) return {};
  const callbacks = once(() =>
    (calls.isHandedMeans(node, frame) ? args().filter(isCallable) : []).map((fn) => run(fn, callbackArguments(site), site)),
  );
  const perhaps = (stops: Stop[]): Stop[] => (isWaitedFor(node, frame) || !stops.length ? stops : under(maybe(at, frame), stops));
  const answers = (): Stop[] =>
    calls.isHandedMeans(node, frame) && args().some((arg) => modelIn(arg)?.type === "outgoing") ? [onward(at)] : [];
  return {
    thrown: () => [...doubts(), ...perhaps(callbacks().flatMap(thrownIn))],
    sent: () => [...callbacks().flatMap(sentIn), ...answers()],
  };
}
