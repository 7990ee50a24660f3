import type { Module } from "../syntax/module.ts";
import { valueOfExport, valueOfNamespace } from "./bindings.ts";
import type { Evaluator } from "./evaluator.ts";
import { mapChoices, type Value } from "./value.ts";

/** What `require` gives for a module that assigns to `module.exports`: that value, with what is added to it later. */
export function valueOfRequired(module: Module, evaluator: Evaluator): Value {
  const [whole, added] = [valueOfExport(module, "default", evaluator)!, valueOfNamespace(module, evaluator)];
  const { named } = module.exports;
  if (named.size === 1) return whole;
  return mapChoices(whole, (value) => {
    if (value.kind === "function") return { ...value, members: added };
    return value.kind === "object" ? { ...value, get: (key) => (named.has(key) ? added : value).get(key) } : added;
  });
}
