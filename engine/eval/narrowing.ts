import { hasPermissions } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import type { Frame } from "./frame.ts";
import { branchesOf, foldChoices, type Plain, type Value } from "./value.ts";

const MAX_DATA_BRANCHES = 16;

const isData = (value: Plain): boolean => value.kind === "literal" || (value.kind === "unknown" && !value.apply && !value.regex);

/**
 * Many pieces of unknown data, among which no check chooses, as one unknown value. Each operation on two choices multiplies their
 * branches. Forgetting them allows more cases than there are, so a `yes` or `no` that holds in all of them is still right.
 */
export function narrowed(value: Value, { evaluator }: Frame): Value {
  if (value.kind !== "choice" || value.width <= MAX_DATA_BRANCHES || !evaluator.semantics.narrowsData) return value;
  return remember(evaluator.narrowings, value, () => {
    const isOnlyData = foldChoices(value, isData, (when, then, otherwise) => then && otherwise && !hasPermissions(when));
    const unknowns = isOnlyData ? branchesOf(value).filter((branch) => branch.kind === "unknown") : [];
    if (!unknowns.length) return value;
    const names = new Map(unknowns.flatMap((branch) => branch.names).map((name) => [name.join("."), name]));
    return { ...evaluator.derived("one of", [value], unknowns[0]!.at), names: [...names.values()] };
  });
}

/** As `narrowed`, for what a method is called on or a text is joined with. There, many known texts are forgotten too. */
export function narrowedText(value: Value, { evaluator }: Frame, most = MAX_DATA_BRANCHES): Value {
  if (value.kind !== "choice" || value.width <= most || !evaluator.semantics.narrowsData) return value;
  const isOnlyData = foldChoices(value, isData, (when, then, otherwise) => then && otherwise && !hasPermissions(when));
  return isOnlyData ? evaluator.derived("one of", [value], value.at) : value;
}
