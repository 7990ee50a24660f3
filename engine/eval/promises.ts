import { once } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { and, anyOf, FALSE, type Formula, ifElse, not, or } from "../logic/formula.ts";
import { type ast, functionAround, isFunction, type Node, parentOf } from "../syntax/ast.ts";
import { declaredBy, lookup } from "../syntax/scope.ts";
import { pathTo } from "./paths.ts";
import { argumentsOf, enter, invoke, returnedBy } from "./calls.ts";
import { whenThrows } from "./control.ts";
import type { Frame } from "./frame.ts";
import { choice, foldChoices, list, literal, mapChoices, objectOf, type Promised, type Unknown, type Value } from "./value.ts";

/** A promise is always there, whatever it will give. */
export function promiseOf(result: () => Value, at: Place, frame: Frame, rejects: () => Formula = () => FALSE): Unknown {
  const key = `promise ${frame.evaluator.nextId()}`;
  const [pending, given] = [{ kind: "unknown", key: `${key} pending`, at, names: [] } satisfies Unknown, once(result)];
  const promise: Promised = {
    value: acyclic(() => awaited(given()), pending),
    rejects: acyclic(() => or(rejects(), rejectionOf(given())), FALSE),
  };
  return { kind: "unknown", key, at, names: [], isTruthy: true, promise, inputs: () => [promise.value()] };
}

/** As `once`, but work that asks for its own result gets the assumption. */
function acyclic<T>(make: () => T, assumed: T): () => T {
  let isOpen = false;
  const made = once(make);
  return () => {
    if (isOpen) return assumed;
    isOpen = true;
    try {
      return made();
    } finally {
      isOpen = false;
    }
  };
}

export const awaited = (value: Value): Value =>
  mapChoices(value, (branch) => (branch.kind === "unknown" && branch.promise?.value()) || branch);

/** When awaiting a value is seen to throw. */
export const rejectionOf = (value: Value): Formula =>
  foldChoices(value, (branch) => (branch.kind === "unknown" && branch.promise?.rejects()) || FALSE, ifElse);

/** What the call of an async function gives. */
export const promiseOfCall = (called: Frame, at: Place, result = (): Value => returnedBy(called)): Unknown =>
  promiseOf(result, at, called, () => whenThrows(called));

/** `new Promise(executor)`. Unless the executor settles it itself, its result is `unread`. */
export function promiseOfExecutor(executor: Node | undefined, unread: Unknown, frame: Frame): Unknown {
  if (!executor || !isFunction(executor)) return promiseOf(() => unread, unread.at, frame);
  const callsOf = (parameter: Node | undefined): Node[] =>
    parameter?.type === "Identifier" ? frame.module.references(declaredBy(parameter)!).map(parentOf) : [];
  const [resolving, rejecting] = [callsOf(executor.params[0]), callsOf(executor.params[1])];
  const when = (call: Node): Formula => pathTo(call, frame.around(call));
  const isDirect = (call: Node): call is ast.CallExpression =>
    call.type === "CallExpression" &&
    call.callee.type === "Identifier" &&
    declarationOf(call.callee) === executor &&
    functionAround(call) === executor;
  const given = (call: ast.CallExpression): Value => argumentsOf(call, frame.around(call))[0] ?? literal(undefined, unread.at);
  const result = (): Value =>
    resolving.length && resolving.every(isDirect)
      ? resolving.slice(0, -1).reduceRight((later, call) => choice(when(call), given(call), later), given(resolving.at(-1)!))
      : unread;
  // The first call settles it.
  const isFirst = (call: Node): Formula => not(anyOf(resolving.filter((other) => isDirect(other) && other.end <= call.start).map(when)));
  const runs = (call: Node): Formula =>
    isDirect(call) ? isFirst(call) : { kind: "other", key: `${unread.key} ${call.start}`, at: unread.at };
  return promiseOf(result, unread.at, frame, () => anyOf(rejecting.map((call) => and(when(call), runs(call)))));
}

const declarationOf = (id: ast.IdentifierReference): Node | undefined => lookup(id.name, id)?.declaration;

function throwsOf(callback: Value, args: Value[], frame: Frame): Formula {
  const called = callback.kind === "function" && !callback.node.async ? enter(callback, args, frame) : undefined;
  return called ? whenThrows(called) : FALSE;
}

/** `then`, `catch` and `finally`. Anything may fail where we cannot see it, so a rescue may always run. */
export function callOnPromise(receiver: Value, name: string, [first, second]: Value[], at: Place, frame: Frame): Value | undefined {
  if (name === "finally") return receiver;
  if (!first || (name !== "then" && name !== "catch")) return undefined;
  const rescued = (outcome: Value, rescue: Value): Value => {
    const error = frame.evaluator.derived(`error ${frame.evaluator.nextId()}`, [], at);
    const fails = once(() => or(rejectionOf(outcome), { kind: "other", key: error.key, at }));
    return promiseOf(
      () => choice(fails(), invoke(rescue, [error], at, frame), awaited(outcome)),
      at,
      frame,
      () => and(fails(), throwsOf(rescue, [error], frame)),
    );
  };
  if (name === "catch") return rescued(receiver, first);
  const next = promiseOf(
    () => invoke(first, [awaited(receiver)], at, frame),
    at,
    frame,
    () => or(rejectionOf(receiver), throwsOf(first, [awaited(receiver)], frame)),
  );
  return second ? rescued(next, second) : next;
}

function settlementOf(value: Value, at: Place, frame: Frame): Value {
  const reason = frame.evaluator.derived(`reason ${frame.evaluator.nextId()}`, [], at);
  const fulfils = not(or(rejectionOf(value), { kind: "other", key: reason.key, at }));
  const record = (parts: Record<string, Value>): Value =>
    objectOf(
      Object.entries(parts).map(([key, part]) => ({ key, at, value: () => part })),
      at,
    );
  return choice(
    fulfils,
    record({ status: literal("fulfilled", at), value: awaited(value) }),
    record({ status: literal("rejected", at), reason }),
  );
}

/** `Promise.all` and its kin. */
export function callPromiseFunction(name: string, first: Value, at: Place, frame: Frame): Value | undefined {
  if (name === "Promise.resolve") return promiseOf(() => first, at, frame);
  if (name === "Promise.reject")
    return promiseOf(
      () => list([], at),
      at,
      frame,
      () => not(FALSE),
    );
  if (first.kind !== "list") return name === "Promise.all" ? first : undefined;
  const each = (convert: (value: Value) => Value) => (): Value => ({
    ...first,
    items: first.items.map(({ value, when }) => ({ value: convert(value), when })),
  });
  if (name === "Promise.allSettled")
    return promiseOf(
      each((value) => settlementOf(value, at, frame)),
      at,
      frame,
    );
  const rejects = (): Formula => anyOf(first.items.map(({ value, when }) => and(when, rejectionOf(value))));
  return name === "Promise.all" ? promiseOf(each(awaited), at, frame, rejects) : undefined;
}
