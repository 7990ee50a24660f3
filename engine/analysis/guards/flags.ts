import { once, remember } from "../../base/memo.ts";
import { type Holder, isToken, memberChecksIn, valueOfKey } from "../../checks/members.ts";
import { isNullish } from "../../eval/conditions.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { computedMember, member, memberAt } from "../../eval/objects.ts";
import { booleanOf, branchesOf, list, literal, type Value } from "../../eval/value.ts";
import { not, unresolved } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Node } from "../../syntax/ast.ts";
import { formulaOfChecks } from "./check-formulas.ts";

/** A list of the viewer's grants, or the `{ resource: [actions] }` that a check is asked for, may be named like the flags. */
const isNamesake = (value: Value): boolean =>
  value.kind === "object"
    ? !value.rest() && value.entries().length > 0 && value.entries().every((entry) => entry.value().kind === "list")
    : value.kind === "list" || value.kind === "function";

/** The value of an expression that the config calls a flag or an object of flags. `written` gives what its own code makes of it. */
export function valueOfFlags(node: Node, frame: Frame, project: Project, written: () => Value): Value | undefined {
  const { module, evaluator } = frame;
  const holders = memberChecksIn(module, project.index.known, evaluator.reading).roots.get(node);
  const [first, ...others] = holders?.filter(({ check }) => check.effect !== "none") ?? [];
  if (!first) return undefined;
  const { check, keys } = first;
  const checks = [first, ...others.filter((other: Holder) => other.check.depth === check.depth)].map((holder) => holder.check);
  const at = module.place(node);
  const answer = (given: Value): Value => booleanOf(formulaOfChecks(checks, { given, frame, at, context: "" }, project)!, at);
  const own = once(written);
  const isWorkedOut = (value: Value): boolean => permissionsIn(value, frame).some(({ kind }) => kind !== "unresolved");

  if (check.roles) {
    // Where the code works the flag out, it knows better. So does it where the flag is a row's and not the viewer's.
    const isData = branchesOf(own()).some((value) => value.kind === "unknown" && !value.isItem);
    const roles = check.roles.map((role) => literal(role, at));
    return isData && !isWorkedOut(own()) ? answer(list(roles, at)) : undefined;
  }
  if (node.type !== "CallExpression" && !keys.length && branchesOf(own()).every(isNamesake)) return undefined;

  const base = unknownAt(node, frame);
  const doubt = unresolved("it is worked out from the user's flags", at, base.key);
  const partAt = (path: string[]): Value => {
    if (path.length === check.depth) {
      // Where no table says who holds a token, the code that works its flag out may.
      const worked = keys.length || project.set(check.set).knowsGrants ? undefined : memberAt(own(), path, frame);
      return worked && isWorkedOut(worked) ? worked : answer(literal(path.join(check.separator), at));
    }
    const parts = new Map<string, Value>();
    const other = (key: string): Value =>
      key === "value" ? partAt(path) : path.length || keys.length ? evaluator.derived(`.${key}`, [base], at) : member(own(), key, frame);
    return {
      kind: "object",
      at,
      entries: () => [],
      get: (key) => remember(parts, key, () => (isToken(key, check) && !(key in Object.prototype) ? partAt([...path, key]) : other(key))),
      rest: () => ({ ...base, inputs: () => [booleanOf(doubt, at)] }),
      // The flags may not have loaded yet.
      present: path.length ? undefined : not(isNullish(base, frame)),
      isModel: true,
    };
  };
  return keys.reduce((object, key) => computedMember(object, valueOfKey(key, frame), at, frame), partAt([]));
}
