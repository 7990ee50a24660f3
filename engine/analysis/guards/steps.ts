import type { Files } from "../../files/files.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Guarded } from "./elements.ts";
import { type Formula, hasPermissions, not } from "../../logic/formula.ts";
import { mayHold } from "../../logic/decisions.ts";
import { type Label, labelsIn } from "../../logic/labels.ts";
import { wordsOfDoubt } from "./doubt-words.ts";

export interface GuardStep {
  place: Place;
  /** What it asks for, in tokens and roles. */
  text: string;
  effect: Label["effect"];
}

const MAX_SOURCE = 48;
const MAX_TERMS = 12;

export const sourceOf = (place: Place, files: Files): string => files.excerpt(place, MAX_SOURCE);

/** A formula in words. What is not about permissions is `…`, since the linked line shows it. */
export function describe(root: Formula, files: Files): string {
  let terms = 0;
  const words = (formula: Formula, positive: boolean, within?: string): string => {
    if (formula.kind === "constant" || !hasPermissions(formula) || terms > MAX_TERMS) return "…";
    if (formula.kind === "labelled") return words(formula.formula, positive, within);
    if (formula.kind === "not") return words(formula.formula, !positive, within);
    if ("key" in formula) {
      terms++;
      const name =
        formula.kind === "token"
          ? formula.token
          : formula.kind === "role"
            ? formula.role
              ? `role ${formula.role}`
              : formula.key
            : `${sourceOf(formula.at, files)} (unknown)`;
      return positive ? name : `not ${name}`;
    }
    const joint = (formula.kind === "and") === positive ? "and" : "or";
    const parts = [...new Set(formula.parts.map((part) => words(part, positive, joint)))];
    return parts.length > 1 && within && within !== joint ? `(${parts.join(` ${joint} `)})` : parts.join(` ${joint} `);
  };
  return words(root, true).replace(/…( (and|or) …)+/g, "…");
}

/**
 * The guards of an element from outside in: those where its component is rendered, then its own.
 * One that we cannot read is left out when the roles' `answers` all stand without it, and so is one that always holds.
 */
export function stepsOf({ shown, place }: Guarded, { files, modules }: Project, answers: { access: string }[] = []): GuardStep[] {
  const module = modules.get(place.file);
  const own = module && "program" in module ? module.program.body.find((statement) => holds(statement, place.start)) : undefined;
  const isOwn = ({ at }: Label): boolean => at.file === place.file && !!own && holds(own, at.start);
  const areDefinite = answers.length > 0 && answers.every(({ access }) => access !== "depends");
  const labels = labelsIn(shown).filter(({ formula }) => (!areDefinite || formula.kind !== "unresolved") && mayHold(not(formula)));
  return [...labels.filter((label) => !isOwn(label)), ...labels.filter(isOwn).sort((a, b) => a.at.start - b.at.start)].map(
    ({ at, formula, effect }) => ({
      place: at,
      text: formula.kind === "unresolved" ? `unknown: ${wordsOfDoubt(formula.doubt).cause}` : describe(formula, files),
      effect,
    }),
  );
}
