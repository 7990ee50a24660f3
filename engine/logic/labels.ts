import type { Place } from "../base/place.ts";
import { type Formula, hasPermissions, type Labelled, LOOKING, visit } from "./formula.ts";

/** One piece of source in which permissions decide. */
export interface Label {
  key: string;
  at: Place;
  formula: Formula;
  effect: "hides" | "disables";
}

/** The outermost labelled parts of a guard in which permissions have a say, each once. */
export function labelsIn(root: Formula): Label[] {
  const labels = new Map<string, Label>();
  const add = (formula: Formula & { at: Place }, effect: Label["effect"]): void => {
    const key = `${formula.at.file} ${formula.at.start} ${(formula as Labelled).negated}`;
    if (!labels.has(key)) labels.set(key, { key, at: formula.at, formula, effect });
  };
  visit(root, (part) => {
    if (!hasPermissions(part)) return false;
    const enabled = part.kind === "or" && part.parts[1] === LOOKING ? part.parts[0]! : undefined;
    const shown = enabled ?? part;
    if ("at" in shown) add(shown, enabled ? "disables" : "hides");
    return !("at" in shown);
  });
  return [...labels.values()];
}
