import type { Check } from "../../policy/config/types.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { type ast, isCallee, isTested, lastName, memberName, type Node, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import { awaited, promiseOf } from "../../eval/promises.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { type Semantics, unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { booleanOf, branchesOf, choice, type FunctionValue, list, literal, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { type Formula, not, TRUE, unresolved } from "../../logic/formula.ts";
import { type Gate, gateOf, gateOfCall } from "./gates.ts";
import { valueOfFlags } from "./flags.ts";
import { RoleValues } from "./role-values.ts";
import type { Cause } from "../../logic/doubts.ts";

/** What a check gives back: a boolean, or an object in which one property says how it went. */
function resultOf(
  { check: { allowed, denied, model }, passes, question, answers }: Gate,
  rest: Unknown,
  frame: Frame,
  declared?: () => Value,
): Value {
  const { at } = rest;
  if (model?.result) return model.result(passes, question!);
  if (!allowed && !denied) return answers ?? booleanOf(passes, at);
  const present = (key: string): Value => ({ ...frame.evaluator.derived(`.${key}`, [rest], at), isTruthy: true });
  // Code may compare a part with `false` or `null`, so the check's own code says which it is, where we can read that.
  const absent = (key: string): Value => {
    const parts = declared ? branchesOf(member(awaited(declared()), key, frame)) : [];
    const falsy = new Set(parts.flatMap((part) => (part.kind === "literal" && !part.value ? [part.value] : [])));
    const written = falsy.size ? [...falsy] : [null, undefined, false];
    if (written.length === 1) return literal(written[0], at);
    const which = (index: number): Formula => unresolved(`we cannot see which falsy value "${key}" has`, at, `${rest.key} ${key} ${index}`);
    return written
      .slice(1)
      .reduce<Value>((others, value, index) => choice(which(index), literal(value, at), others), literal(written[0], at));
  };
  const flag = (key: string, when: Formula): Value =>
    /^(session|user|data|error|reason|response|message)$/.test(key) ? choice(when, present(key), absent(key)) : booleanOf(when, at);
  const other = (key: string): Value =>
    // Any other part may tell the outcome too, except for the state of loading.
    /load|pending|fetch|ready|status/i.test(key)
      ? frame.evaluator.derived(`.${key}`, [rest], at)
      : frame.evaluator.derived(`.${key}`, [rest, booleanOf(passes, at)], at);
  const get = (key: string): Value =>
    key === allowed ? (answers ?? flag(key, passes)) : key === denied ? flag(key, not(passes)) : other(key);
  return {
    ...objectOf(
      [allowed ?? denied!].map((key) => ({ key, at, value: () => get(key) })),
      at,
    ),
    get,
    rest: () => rest,
  };
}

/** A result may well be named like a check, as in `const hasAccess = useHasAccess(token)` or a prop `hasAccess`. */
function isFlag(node: Node, value: Value, { module }: Frame): boolean {
  const branches = branchesOf(value);
  if (branches.some((branch) => branch.kind === "literal" && branch.value != null)) return true;
  if (branches.some((branch) => branch.kind === "function" || (branch.kind === "unknown" && branch.apply))) return false;
  const binding = node.type === "Identifier" ? lookup(node.name, node) : undefined;
  const reads = binding ? module.references(binding) : [node];
  return branches.every(({ kind }) => kind === "literal") || (reads.some(isTested) && !reads.some(isCallee));
}

/** Whether a check's own declaration says that it gives a promise. One that is awaited on the spot need not be looked up. */
function isAsync(call: ast.CallExpression, frame: Frame): boolean {
  if (parentOf(call).type === "AwaitExpression" || !frame.evaluator.semantics.resolves) return false;
  const givesPromise = ({ node, frame: home }: FunctionValue): boolean =>
    node.async || /^:\s*Promise\b/.test(node.returnType ? home.module.source(node.returnType) : "");
  return branchesOf(evaluate(call.callee, frame)).every((callee) => callee.kind === "function" && givesPromise(callee));
}

/** What the evaluator must know of a project's checks and roles. */
export function checkSemantics(project: Project): Required<Pick<Semantics, "call" | "returns" | "named" | "doubts">> {
  const roles = new RoleValues(project);
  const checksNamed = (node: Node, { module, evaluator }: Frame): Check[] =>
    project.index.known.named(node, "call", module, evaluator.reading);
  const doubted = (cause: Cause, node: Node, frame: Frame): Value => {
    const { key, at } = unknownAt(node, frame);
    return booleanOf(unresolved(cause, at, key), at);
  };

  const followed = (node: ast.CallExpression, frame: Frame): Value =>
    invoke(evaluate(node.callee, frame), argumentsOf(node, frame), frame.module.place(node), frame, node);

  const asFunction = (checks: Check[], node: Node, frame: Frame): Value => ({
    ...unknownAt(node, frame, () => [doubted("a check is handed to code that we cannot follow", node, frame)]),
    isTruthy: true,
    apply(args: Value[], at: Place, caller: Frame): Value {
      const rest = caller.evaluator.derived("check", args, at);
      // A list's methods add an index and the list, which are no tokens.
      const given = list(args[2]?.kind === "list" ? args.slice(0, 1) : args, at);
      const gate = gateOf(checks, { given, frame: caller, at, context: `${at.file} ${at.start}` }, project);
      return gate ? resultOf(gate, rest, caller) : rest;
    },
  });

  const valueOfCheck = (gate: Gate, node: ast.CallExpression, frame: Frame): Value => {
    const rest = unknownAt(node, frame);
    const declared = (): Value => invoke(evaluate(node.callee, frame), argumentsOf(node, frame), rest.at, frame);
    const result = gate.check.effect === "boolean" || gate.check.model?.result ? resultOf(gate, rest, frame, declared) : rest;
    if (!isAsync(node, frame)) return result;
    return promiseOf(
      () => result,
      rest.at,
      frame,
      () => not(goesOn(node, frame) ?? TRUE),
    );
  };

  /** When the code after a check runs, once its outcome is there. */
  const goesOn = (node: ast.CallExpression, frame: Frame): Formula | undefined => {
    const checks = checksNamed(node.callee, frame);
    if (!checks.some((check) => check.effect === "throws" || check.model?.returns))
      return checks.some((check) => check.effect === "boolean") ? TRUE : undefined;
    const gate = gateOfCall(node, frame, project);
    return gate?.check.model?.returns?.(gate.passes, gate.question!) ?? gate?.passes;
  };

  const call = (node: ast.CallExpression, frame: Frame): Value | undefined => {
    const modelled = valueOfFlags(node, frame, project, () => followed(node, frame)) ?? roles.called(node, frame);
    if (modelled) return modelled;
    const gate = gateOfCall(node, frame, project);
    if (gate?.check.model?.curried)
      return { ...unknownAt(node, frame, () => [booleanOf(gate.passes, gate.question!.at)]), call: { node, frame } };
    if (gate) return valueOfCheck(gate, node, frame);
    const checks = checksNamed(node.callee, frame);
    if (checks.some((check) => !check.home && check.effect === "none")) return unknownAt(node, frame);
    if (checks.some((check) => check.effect === "code")) {
      const result = followed(node, frame);
      const isSettled =
        permissionsIn(result, frame).length > 0 || branchesOf(result).every(({ kind }) => kind === "literal" || kind === "function");
      return isSettled ? result : doubted("the code of this check cannot be followed to a role or a token", node, frame);
    }
    const callee = unwrap(node.callee);
    const mayAskRole = /role/i.test(lastName(callee) ?? "") || /^(includes|has)$/.test(memberName(callee) ?? "");
    if (!checks.length && !mayAskRole) return undefined;
    const targets = branchesOf(evaluate(callee, frame)).filter((target) => target.kind === "unknown" && !target.apply) as Unknown[];
    if (targets.length && checks.some((check) => check.home)) return doubted("this wrapper of a check cannot be followed", node, frame);
    const asksRole = targets.some((target) => roles.doubtsCall(target, argumentsOf(node, frame)));
    return asksRole ? doubted({ kind: "unlisted role check" }, node, frame) : undefined;
  };

  return {
    call,
    returns(node, frame) {
      const returns = goesOn(node, frame);
      return returns && returns !== TRUE && isAsync(node, frame) ? TRUE : returns;
    },
    named(node, frame, value) {
      const outer = rewrap(node);
      const checks = isCallee(node) ? [] : checksNamed(node, frame).filter((check) => check.effect === "boolean");
      const isFunction = checks.length > 0 && !isFlag(node, value, frame);
      // A method's name beside its object, as in `can.all`, is not the function being handed on.
      if (isFunction && outer.parent?.type !== "MemberExpression") return asFunction(checks, node, frame);
      return valueOfFlags(node, frame, project, () => value) ?? roles.named(node, frame, value) ?? value;
    },
    doubts: (value, compared) => roles.doubts(value, compared),
  };
}
