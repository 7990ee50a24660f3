import { LimitError, LIMITS } from "../../base/limits.ts";
import type { Evaluator } from "../../eval/evaluator.ts";
import type { Decisions } from "../../logic/decisions.ts";
import { type Formula, partsOf, visit } from "../../logic/formula.ts";

/** What a rule may spend on one file. Each early return is a part of every later guard, so their total grows with the square. */
export class Budget {
  private readonly evaluator: Evaluator;
  private spent = 0;

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  /** Counts a guard that was worked out, and the decisions that judged it. Throws past the limit. */
  spend(guard: Formula, decisions?: Decisions): void {
    visit(guard, (part) => !!(this.spent += partsOf(part).length + 1));
    this.spent += decisions?.steps ?? 0;
    if (this.spent + this.evaluator.work > LIMITS.fileGuards) throw new LimitError("fileGuards", "steps");
  }
}
