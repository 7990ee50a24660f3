// The language's own functions, where they are given a part of a request.
import { argumentsOf, globalName } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { callPromiseFunction } from "../../../eval/promises.ts";
import { branchesOf, mapChoices, type Plain, type Value } from "../../../eval/value.ts";
import { type ast, lastName, memberName, unwrap } from "../../../syntax/ast.ts";
import { type CallSite, data, modelIn, type Run } from "../models.ts";
import { type Stop, under } from "../stops.ts";
import { call, caught, followed, isCallable, run } from "./calls.ts";
import { awaiting, promised, rejectionsOf, withCauses } from "./promises.ts";
import { callOnHref } from "./request.ts";
import { callOnCredential } from "./visitor.ts";

/** A callback may answer the request, or throw a redirect, which the evaluator's own promises would not carry along. */
export function promiseRun(node: ast.CallExpression, site: CallSite): Run | undefined {
  const { visit, frame } = site;
  const callee = unwrap(node.callee);
  const [items] = globalName(callee) === "Promise.all" ? argumentsOf(node, frame) : [];
  if (items?.kind === "list") {
    const all = callPromiseFunction("Promise.all", items, frame.module.place(node), frame)!;
    return { value: withCauses(all, () => items.items.flatMap(({ value, when }) => under(when, rejectionsOf(value, frame)))) };
  }
  const method = memberName(callee);
  if ((method !== "then" && method !== "catch") || !node.arguments.length) return undefined;
  const promise = unwrap((callee as ast.StaticMemberExpression).object);
  const thrown = (): Stop[] => (promise.type === "CallExpression" ? visit.stopsAt(promise, frame, "thrown") : []);
  const first = awaiting({ value: evaluate(promise, frame), thrown }, frame);
  const [callback, rescue] = argumentsOf(node, frame);
  const failed = (handler: Value): Run => run(handler, [data("error", site.at)], site);
  if (method === "catch") return promised(caught(first, failed(callback!)), site);
  const whole = followed(first, run(callback!, [first.value], site));
  return promised(rescue ? caught(whole, failed(rescue)) : whole, site);
}

/** The language's own methods, on a function or on a text that the request brought. */
export function ownMethodRun(callee: ast.MemberExpression, args: () => Value[], site: CallSite): Run | undefined {
  const name = lastName(callee) ?? "";
  if (!/^(call|apply|startsWith|includes|split|replace|slice|substring|trim|toString)$/.test(name)) return undefined;
  const receiver = evaluate(callee.object, site.frame);
  if (isCallable(receiver) && (name === "call" || name === "apply")) {
    const [, ...rest] = args();
    const listed =
      rest[0]?.kind === "list" ? rest[0].items.map(({ value }) => value) : [0, 1, 2].map((n) => data(`argument ${n}`, site.at));
    return call(receiver, name === "call" ? rest : listed, site);
  }
  const onText = (text: Plain): Value | undefined =>
    name === "toString" && modelIn(text)?.type === "url"
      ? text
      : (callOnCredential(text, name, args()) ?? callOnHref(text, name, args(), site));
  if (!branchesOf(receiver).some(onText)) return undefined;
  return {
    value: mapChoices(
      receiver,
      (text) => onText(text) ?? (text.kind === "literal" ? text : site.visit.evaluator.derived(name, [text], site.at)),
    ),
  };
}
