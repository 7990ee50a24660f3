import { isNew } from "../base/memo.ts";
import { type Formula, partsOf } from "./formula.ts";

/** How some atoms stand in a formula: `true` beneath an even number of nots, `false` beneath an odd one. */
export function sensesOf(root: Formula, keys: Set<string>): Set<boolean> {
  const senses = new Set<boolean>();
  const seen = [new Set<Formula>(), new Set<Formula>()] as const;
  const pending: [Formula, boolean][] = [[root, true]];
  for (const [formula, sense] of pending) {
    if (!isNew(seen[sense ? 1 : 0], formula)) continue;
    if ("key" in formula && keys.has(formula.key)) senses.add(sense);
    for (const part of partsOf(formula)) pending.push([part, formula.kind === "not" ? !sense : sense]);
  }
  return senses;
}
