import fc from "fast-check";
import { expect, test } from "vitest";
import { clausesOf, ofClause } from "../../../engine/logic/clauses.ts";
import { ALWAYS, Decisions, NEVER } from "../../../engine/logic/decisions.ts";
import { and, not, or } from "../../../engine/logic/formula.ts";

const atoms = [..."abcd"].map((key) => ({ kind: "role", key, role: key, at: { file: "", start: 0, end: 0 } }));
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...atoms),
    tie("formula").map(not),
    fc.tuple(fc.constantFrom(and, or), tie("formula"), tie("formula")).map(([join, a, b]) => join(a, b)),
  ),
}));

test("clauses mean what they were made from, and none is spare", () => {
  fc.assert(
    fc.property(formula, formula, (written, assumed) => {
      const decisions = new Decisions();
      const [wanted, given] = [decisions.of(written), decisions.of(assumed) === NEVER ? ALWAYS : decisions.of(assumed)];
      const meaningOf = (some) => some.reduce((all, clause) => decisions.and(all, ofClause(clause, decisions)), given);
      const clauses = clausesOf(wanted, given, decisions, 16);
      expect(meaningOf(clauses)).toBe(decisions.and(wanted, given));
      for (const clause of clauses) expect(meaningOf(clauses.filter((other) => other !== clause))).not.toBe(meaningOf(clauses));
    }),
  );
});
