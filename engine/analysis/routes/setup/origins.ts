import { argumentsOf } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Value } from "../../../eval/value.ts";
import { lastName } from "../../../syntax/ast.ts";

const MAX_LINKS = 40;

/** The specifier of the package that made an unknown value, or nothing for a global. Undefined where it may be the project's own code. */
export function packageOf(value: Value, depth = 0): string | undefined {
  if (value.kind === "object" && value.isModel) return "";
  if (value.kind !== "unknown" || value.isLost || depth > MAX_LINKS) return undefined;
  const { origin, call } = value;
  if (origin) {
    const isOwn = origin.specifier === undefined ? origin.path[0] === "require" : /^([.#~/]|@\/)/.test(origin.specifier);
    return isOwn ? undefined : (origin.specifier ?? "");
  }
  if (call?.node.type !== "CallExpression" && call?.node.type !== "NewExpression") {
    const [whole] = value.key.startsWith(".") ? (value.inputs?.() ?? []) : [];
    return whole && packageOf(whole, depth + 1);
  }
  // A container hands out the project's own objects.
  const isLookUp = /^(resolve|get|make)$/.test(lastName(call.node.callee) ?? "");
  if (isLookUp || argumentsOf(call.node, call.frame).some((arg) => arg.kind === "object" && arg.declared)) return undefined;
  return packageOf(evaluate(call.node.callee, call.frame), depth + 1);
}

export const isOfPackage = (value: Value): boolean => packageOf(value) !== undefined;
