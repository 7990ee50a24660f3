import { allOf, and, anyOf, FALSE, type Formula, ifElse, not, TRUE, unresolved } from "../../logic/formula.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { lastName, parentOf, rewrap } from "../../syntax/ast.ts";
import { argumentsOf, enter, invoke } from "../../eval/calls.ts";
import { awaited } from "../../eval/promises.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { booleanOf, foldChoices, type ObjectValue, type Plain, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { record } from "./record.ts";

/** What a rule is told, other than who asks: a resource, a flag, the user's id. */
export const fact = (name: string, at: Place): Unknown => ({ kind: "unknown", key: `rule ${name} ${at.file} ${at.start}`, at, names: [] });

/** A list that we can only search: for a name with `holds`, and with a function where `any` stands for each item. */
function searchable(name: string, at: Place, holds: (wanted: Value, frame: Frame) => Formula, any?: Value): Value {
  const method = (key: string, apply: Unknown["apply"]): Value => ({ ...fact(`${name}.${key}`, at), isTruthy: true, apply });
  const includes = method("includes", ([wanted = fact("nothing", at)], place, frame) => booleanOf(holds(wanted, frame), place));
  const some =
    any &&
    method("some", ([test = fact("nothing", at)], place, frame) => booleanOf(truthy(invoke(test, [any], place, frame), frame), place));
  return {
    ...record({ includes, has: includes, ...(some && { some }) }, at, (key) => fact(`${name}.${key}`, at)),
    rest: () => fact(name, at),
  };
}

export function viewerRoles(at: Place): Value {
  const role: Value = { kind: "role", at };
  return searchable("roles", at, (wanted, frame) => equals(role, wanted, frame), role);
}

/** The context of a token that is looked up among the user's grants, whatever rule has that name. */
export const AMONG_GRANTS = "among grants";

export function viewerGrants(set: string, at: Place): Value {
  const ofPlain = (wanted: Plain): Formula => {
    const token = stringIn(wanted);
    if (token === undefined) return unresolved({ kind: "dynamic", asks: "token" }, wanted.at);
    return { kind: "token", key: `grant ${set} ${token}`, set, token, pattern: false, context: AMONG_GRANTS, at: wanted.at };
  };
  return searchable("permissions", at, (wanted) => foldChoices(wanted, ofPlain, ifElse));
}

/** The user whom a rule is asked about. */
export function viewerUser(set: string, at: Place): ObjectValue {
  const members = { role: { kind: "role", at } as Value, roles: viewerRoles(at), permissions: viewerGrants(set, at) };
  return { ...record(members, at, (key) => fact(`user.${key}`, at)), rest: () => fact("user", at) };
}

export function throwsIn(fn: Value, args: Value[], frame: Frame): Formula {
  const ofPlain = (target: Plain): Formula => {
    const inner = target.kind === "function" ? enter(target, args, frame) : undefined;
    return inner ? whenThrows(inner) : FALSE;
  };
  return foldChoices(fn, ofPlain, ifElse);
}

/** When a rule function allows. One that throws does not. */
export function allowedBy(fn: Value, args: Value[], frame: Frame): Formula {
  return and(not(throwsIn(fn, args, frame)), truthy(awaited(invoke(fn, args, fn.at, frame)), frame));
}

/** For rules that are read with the definitions: a call that is given the user may throw at them. */
export const RULE_SEMANTICS: Semantics = {
  returns(node, frame) {
    const [target, args] = [evaluate(node.callee, frame), argumentsOf(node, frame)];
    const isDropped = parentOf(rewrap(node)).type === "ExpressionStatement";
    // A builder's calls stand as statements, and are known by their effect.
    evaluate(node, frame);
    if (target.kind !== "unknown") return not(throwsIn(target, args, frame));
    const isLog = /^(log|debug|info|warn|error|trace)$/.test(lastName(node.callee) ?? "");
    return isDropped && !isLog && !target.apply ? unresolved("it may throw", frame.module.place(node)) : TRUE;
  },
};

/** Whatever a rule asks is about access: an owner's id is no loading state, to be passed over in an answer. */
export function decisive(root: Formula, at: Place): Formula {
  const done = new Map<Formula, Formula>();
  const rebuild = (formula: Formula): Formula =>
    remember(done, formula, () => {
      if (formula.kind === "other") return unresolved("a rule asks this", at, `asked ${formula.key}`);
      if (formula.kind === "labelled") return rebuild(formula.formula);
      if (formula.kind === "not") return not(rebuild(formula.formula));
      return "parts" in formula ? (formula.kind === "and" ? allOf : anyOf)(formula.parts.map(rebuild)) : formula;
    });
  return rebuild(root);
}
