import { remember } from "../base/memo.ts";
import { constant, type Formula, LOOKING, partsOf } from "./formula.ts";

/** A formula as plain data: its nodes, each after its parts, which it gives by position. Shared parts stand once. */
export type FlatFormula = [node: object, ...parts: number[]][];

/** Its atoms lose their queries. */
export function flattened(root: Formula): FlatFormula {
  const [flat, positions] = [[] as FlatFormula, new Map<Formula, number>()];
  const add = (formula: Formula): number =>
    remember(positions, formula, () => {
      const parts = partsOf(formula).map(add);
      const fields = Object.entries(formula).filter(([key, value]) => value !== undefined && !/^(parts|formula|query)$/.test(key));
      return flat.push([Object.fromEntries(fields), ...parts]) - 1;
    });
  add(root);
  return flat;
}

export function unflattened(flat: FlatFormula): Formula {
  const built: Formula[] = [];
  for (const [fields, ...positions] of flat) {
    const [node, parts] = [fields as Formula, positions.map((at) => built[at]!)];
    if (node.kind === "constant") built.push(constant(node.value));
    else if ("key" in node) built.push(node.key === "looking" ? LOOKING : node);
    else built.push(node.kind === "not" || node.kind === "labelled" ? { ...node, formula: parts[0]! } : { ...node, parts });
  }
  return built.at(-1)!;
}
