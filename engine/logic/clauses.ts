import { type Decision, type Decisions, NEVER } from "./decisions.ts";
import type { Atom } from "./formula.ts";

export interface Literal {
  atom: Atom;
  isPositive: boolean;
}

/** At least one of its literals holds. */
export type Clause = Literal[];

const ofLiteral = ({ atom, isPositive }: Literal, decisions: Decisions): Decision =>
  isPositive ? decisions.of(atom) : decisions.not(decisions.of(atom));

export const ofClause = (clause: Clause, decisions: Decisions): Decision =>
  clause.reduce((others, literal) => decisions.or(others, ofLiteral(literal, decisions)), NEVER);

/**
 * Clauses that together mean `wanted` wherever `given` holds, with no clause or literal to spare. Positive literals are preferred.
 * Undefined when it takes more than `most`.
 */
export function clausesOf(wanted: Decision, given: Decision, decisions: Decisions, most: number): Clause[] | undefined {
  const possible = decisions.and(wanted, given);
  const together = (clauses: Clause[]): Decision => clauses.reduce((all, clause) => decisions.and(all, ofClause(clause, decisions)), given);
  let clauses: Clause[] = [];
  for (let missed; (missed = decisions.and(together(clauses), decisions.not(wanted))) !== NEVER;) {
    if (clauses.length === most) return undefined;
    // It starts by ruling out one case that the clauses so far let through, and then rules out as much as it can.
    let clause: Clause = [];
    for (const atom of decisions.support(missed)) {
      const isPositive = !decisions.implies(missed, decisions.of(atom));
      missed = decisions.and(missed, ofLiteral({ atom, isPositive: !isPositive }, decisions));
      clause.push({ atom, isPositive });
    }
    for (const literal of clause.toSorted((a, b) => Number(a.isPositive) - Number(b.isPositive))) {
      const shorter = clause.filter((other) => other !== literal);
      if (decisions.implies(possible, ofClause(shorter, decisions))) clause = shorter;
    }
    clauses.push(clause);
  }
  for (const clause of clauses) {
    const others = clauses.filter((other) => other !== clause);
    if (decisions.implies(together(others), wanted)) clauses = others;
  }
  return clauses;
}
