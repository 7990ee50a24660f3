import type { Place } from "../../base/place.ts";
import { atomsIn, FALSE, type Formula, hasPermissions, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { ancestorOf, type ast, contains, functionAround, type Node, parentOf } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { queryOf } from "../../eval/cells.ts";
import { outcomeOf } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { awaited, rejectionOf } from "../../eval/promises.ts";
import { branchesOf, isNothing, mapChoices, type Plain, type Value } from "../../eval/value.ts";
import { type Flow, flowOf } from "../flow/flow.ts";
import { namesPermission } from "../flow/packages.ts";
import { throwsRefusal } from "../routes/request/errors.ts";
import { stopsOfStatus } from "../routes/request/responses.ts";
import { casesOf, failure, refusal, type Stop, under, unread } from "../routes/stops.ts";
import { type Admission, ADMITTED, doubtful, inTurn, onlyIf, unless } from "./admission.ts";
import { admissionDespite, departuresIn } from "./departures.ts";
import { visitAround } from "./visits.ts";

/** How a router takes what a guard gives back. Each has no stop for a value that lets the visitor through. */
export interface Protocol {
  thrown(value: Plain, frame: Frame): Stop[];
  returned(value: Plain, frame: Frame): Stop[];
}

/** A guard's helpers are searched for throws this many calls deep, and further where a permission value reaches them. */
const MAX_DEPTH = 3;

const UNLISTED = "it asks for a token or a role in a way that the config does not list";

/** What a call of the app's own function gives, where the evaluator left that unread because no permission value reaches it. */
export function readAnyway(value: Value, frame: Frame): Value {
  return mapChoices(awaited(value), (one) => {
    const [fn, ...args] = one.kind === "unknown" && !one.call && one.key.startsWith("call(") ? one.inputs!() : [];
    const called = fn?.kind === "function" ? enter(fn, args, frame) : undefined;
    return called ? readAnyway(returnedBy(called), called) : one;
  });
}

/** For `new Response(…, { status })`, and any package's function that is called like that. */
export function stopsOfResponse(value: Plain, frame: Frame): Stop[] {
  const { node, frame: there } = (value.kind === "unknown" && value.call) || {};
  const args = node?.type === "CallExpression" || node?.type === "NewExpression" ? argumentsOf(node, there!) : [];
  const statusIn = (arg: Value): Value[] =>
    arg.kind === "object" ? ["status", "statusCode"].map((key) => member(arg, key, frame)) : arg.kind === "literal" ? [arg] : [];
  const status = args.flatMap(statusIn).findLast((code) => code.kind === "literal" && typeof code.value === "number");
  return status ? stopsOfStatus(status, { at: value.at, frame }) : [];
}

const isCaught = (call: Node, fn: Node): boolean => {
  const around = ancestorOf(call, (node): node is ast.TryStatement => node.type === "TryStatement" && contains(node.block, call));
  return !!around?.handler && contains(fn, around);
};

function stopsOfThrow({ argument }: ast.ThrowStatement, frame: Frame, protocol: Protocol): Stop[] {
  const at = frame.module.place(argument);
  const byWords = throwsRefusal(parentOf(argument), frame.module, frame.evaluator.reading) ? refusal : failure;
  return casesOf(readAnyway(evaluate(argument, frame), frame), frame).flatMap(([value, when]) => {
    const [stop = byWords({ kind: "throw" }, at)] = [...protocol.thrown(value, frame), ...stopsOfResponse(value, frame)];
    return under(when, [{ ...stop, when: TRUE }]);
  });
}

/** What a function throws, itself or through those that it waits for. */
export function thrownIn(called: Frame, protocol: Protocol, depth = 0): Stop[] {
  const { fn, module } = called;
  const throws = outcomeOf(fn!.body, called).exits.filter(({ kind }) => kind === "throw");
  const inCall = (call: ast.CallExpression): Stop[] => {
    const isWaitedFor = /^(AwaitExpression|ReturnStatement|ArrowFunctionExpression)$/.test(parentOf(call).type);
    const callee = functionAround(call) === fn && !isCaught(call, fn!) ? evaluate(call.callee, called) : undefined;
    if (callee?.kind !== "function" || (callee.node.async && !isWaitedFor) || called.evaluator.semantics.call?.(call, called)) return [];
    const inner = enter(callee, argumentsOf(call, called), called, call);
    const stops = inner ? thrownIn(inner, protocol, depth + 1).filter(({ kind, when }) => kind === "refusal" || hasPermissions(when)) : [];
    const isUnlisted =
      !stops.some(({ when }) => hasPermissions(when)) &&
      stops.some(({ when }) => when !== TRUE) &&
      inner!.args!.some((arg) => namesPermission(arg, flowOf(called)!));
    return stops.length ? under(pathTo(call, called), [...stops, ...(isUnlisted ? [unread(UNLISTED, module.place(call))] : [])]) : [];
  };
  return [
    ...throws.flatMap(({ node, frame, when }) => (node.type === "ThrowStatement" ? under(when, stopsOfThrow(node, frame, protocol)) : [])),
    ...(depth < MAX_DEPTH ? inRange(module.calls, fn!).flatMap(inCall) : []),
    ...throws.flatMap(({ node, when }) => (node.type === "ThrowStatement" ? [] : refusal({ kind: "throw" }, module.place(node), when))),
  ];
}

/** A few steps back from a value, through what unread code was given. */
export function madeFrom(root: Value, steps = 4): Value[] {
  const inputs = (value: Value): Value[] =>
    value.kind === "unknown" ? (value.inputs?.() ?? []) : value.kind === "choice" ? branchesOf(value) : [];
  return [root, ...(steps ? inputs(root).flatMap((input) => madeFrom(input, steps - 1)) : [])];
}

/** A guard that holds a token or a role's name against data may be a check that the config does not list. */
function doubtOfUnlisted({ when }: Stop, flow: Flow): Formula[] {
  return atomsIn(when).flatMap((atom) => {
    const asked = atom.kind === "other" && !atom.followsChecks ? queryOf(atom)?.value : undefined;
    const isNamed = asked && madeFrom(asked).some((part) => part.kind !== "choice" && namesPermission(part, flow));
    return isNamed ? unresolved(UNLISTED, atom.at) : [];
  });
}

export const withUnlistedDoubted = (admission: Admission, flow: Flow): Admission =>
  inTurn([admission, ...admission.stops.flatMap((stop) => doubtOfUnlisted(stop, flow)).map((passes) => ({ passes, stops: [] }))]);

/** A guard may hand its work, with what the router gave it, to code that we cannot read. */
function doubtOfDelegate(called: Frame, given: Value[]): Admission {
  const { fn, module } = called;
  const delegates = (call: ast.CallExpression): boolean => {
    const holder = parentOf(parentOf(call).type === "AwaitExpression" ? parentOf(call) : call);
    const isDecisive = /^(ReturnStatement|ArrowFunctionExpression)$/.test(holder.type) || holder !== parentOf(call);
    if (functionAround(call) !== fn || !/^(Expression|Return)Statement$|^Arrow/.test(holder.type)) return false;
    const callee = evaluate(call.callee, called);
    if (callee.kind !== "unknown" || called.evaluator.semantics.call?.(call, called)) return false;
    return (
      !!callee.isLost ||
      (isDecisive && !callee.apply && !callee.read && permissionsIn(callee, called).length > 0) ||
      (isDecisive && !!callee.origin && argumentsOf(call, called).some((arg) => given.includes(arg)))
    );
  };
  const delegating = inRange(module.calls, fn!).filter(delegates);
  const doubtOf = (call: Node): Formula => or(not(pathTo(call, called)), unresolved("this guard cannot be read", module.place(call)));
  return inTurn(delegating.map((call) => ({ passes: doubtOf(call), stops: [] })));
}

/** Runs each function in a value, which may be a list of them, or nothing. */
export function eachGuard(guards: Value, frame: Frame, run: (guard: Plain) => Admission): Admission {
  return inTurn(
    casesOf(readAnyway(guards, frame), frame).map(([guard, when]) => {
      if (guard.kind === "list")
        return onlyIf(when, inTurn(guard.items.map((item) => onlyIf(item.when, eachGuard(item.value, frame, run)))));
      return isNothing(guard) || (guard.kind === "literal" && !guard.value) ? ADMITTED : onlyIf(when, run(guard));
    }),
  );
}

export const unreadGuard = (at: Place): Admission => doubtful("this guard cannot be read", at);

/** What a guard decides by throwing, and by what it returns. */
export function admissionOf(guard: Plain, args: Value[], visit: Frame, protocol: Protocol, flow: Flow): Admission {
  const called = guard.kind === "function" ? enter(guard, args, visit) : undefined;
  if (!called && !(guard.kind === "unknown" && guard.apply)) return unreadGuard(guard.at);
  const result = called ? returnedBy(called) : invoke(guard, args, guard.at, visit);
  const [thrown, rejected] = [called ? thrownIn(called, protocol) : [], rejectionOf(result)];
  const returned = casesOf(readAnyway(result, called ?? visit), visit).flatMap(([value, when]) =>
    under(when, protocol.returned(value, visit)),
  );
  const stops = [...thrown, ...(rejected === FALSE ? [] : [refusal({ kind: "throw" }, guard.at, rejected)]), ...returned];
  const departures = called ? departuresIn(called, visitAround(visit)!.route.router).map((stop) => admissionDespite(stop, flow)) : [];
  return withUnlistedDoubted(inTurn([unless(stops), called ? doubtOfDelegate(called, args) : ADMITTED, ...departures]), flow);
}

/** What a function of a route gives when it lets the visitor through. */
export function resultOf(fn: Value, args: Value[], visit: Frame, isRefusal: (value: Plain) => boolean): Value {
  const run = (one: Plain): Value => {
    const called = one.kind === "function" ? enter(one, args, visit) : undefined;
    return called ? readAnyway(returnedBy(called), called) : invoke(one, args, one.at, visit);
  };
  const without = (value: Value): Value | undefined => {
    if (value.kind !== "choice") return isRefusal(value) ? undefined : value;
    const [then, otherwise] = [without(value.then), without(value.otherwise)];
    return then && otherwise ? { ...value, then, otherwise } : (then ?? otherwise);
  };
  const result = mapChoices(fn, run);
  return without(result) ?? result;
}
