import { LimitError, limitOf, LIMITS } from "../base/limits.ts";
import { coarse } from "./coarse.ts";
import { remember } from "../base/memo.ts";
import { type Atom, constant, type Formula, hasPermissions, ifElse, TRUE } from "./formula.ts";

/** A node of a reduced, ordered decision diagram: two formulas mean the same exactly when their nodes are equal. */
export type Decision = number;
export const NEVER: Decision = 0;
export const ALWAYS: Decision = 1;

/** Says what is known of an atom. */
export type Assignment = (atom: Atom) => boolean | undefined;

/** Three numbers below this fit one safe integer. */
const KEY_BASE = 200_000;
const keyOf = (a: number, b: number, c: number): number => (a * KEY_BASE + b) * KEY_BASE + c;

export class Decisions {
  /** The work so far. */
  steps = 0;
  private readonly variables = new Map<string, number>();
  private readonly atoms: Atom[] = [];
  private readonly nodes: [variable: number, whenFalse: Decision, whenTrue: Decision][] = [
    [-1, NEVER, NEVER],
    [-1, ALWAYS, ALWAYS],
  ];
  private readonly unique = new Map<number, Decision>();
  private readonly chosen = new Map<number, Decision>();
  private readonly limit: number;

  constructor(limit: number = LIMITS.guardSize) {
    this.limit = limit;
  }

  of(root: Formula, known: Assignment = () => undefined): Decision {
    const done = new Map<Formula, Decision>();
    const build = (formula: Formula): Decision =>
      remember(done, formula, () => {
        this.steps++;
        if (formula.kind === "constant") return Number(formula.value);
        if (formula.kind === "labelled") return build(formula.formula);
        if (formula.kind === "not") return this.not(build(formula.formula));
        if ("key" in formula) {
          const value = known(formula);
          if (value !== undefined) return Number(value);
          return this.node(
            remember(this.variables, formula.key, () => this.atoms.push(formula) - 1),
            NEVER,
            ALWAYS,
          );
        }
        const decisive = formula.kind === "and" ? NEVER : ALWAYS;
        let result = 1 - decisive;
        for (const part of formula.parts) {
          result = formula.kind === "and" ? this.and(build(part), result) : this.or(build(part), result);
          if (result === decisive) break;
        }
        return result;
      });
    return build(root);
  }

  not(a: Decision): Decision {
    return this.choose(a, NEVER, ALWAYS);
  }

  and(a: Decision, b: Decision): Decision {
    return this.choose(a, b, NEVER);
  }

  or(a: Decision, b: Decision): Decision {
    return this.choose(a, ALWAYS, b);
  }

  implies(a: Decision, b: Decision): boolean {
    return this.choose(a, b, ALWAYS) === ALWAYS;
  }

  /** True where some values of the `free` atoms make the decision true. */
  exists(root: Decision, free: (atom: Atom) => boolean): Decision {
    const done = new Map<Decision, Decision>();
    const strip = (decision: Decision): Decision =>
      decision <= ALWAYS
        ? decision
        : remember(done, decision, () => {
            const [variable, whenFalse, whenTrue] = this.nodes[decision]!;
            return free(this.atoms[variable]!)
              ? this.or(strip(whenFalse), strip(whenTrue))
              : this.node(variable, strip(whenFalse), strip(whenTrue));
          });
    return strip(root);
  }

  /** A formula that means the same, and holds only the atoms that matter. */
  formulaOf(root: Decision): Formula {
    const done = new Map<Decision, Formula>();
    const build = (decision: Decision): Formula =>
      remember(done, decision, () => {
        const [variable, whenFalse, whenTrue] = this.nodes[decision]!;
        return decision <= ALWAYS ? constant(decision === ALWAYS) : ifElse(this.atoms[variable]!, build(whenTrue), build(whenFalse));
      });
    return build(root);
  }

  /** The atoms that a decision turns on, earliest first. */
  support(root: Decision): Atom[] {
    const reached = new Set([root]);
    for (const decision of reached) if (decision > ALWAYS) reached.add(this.nodes[decision]![1]).add(this.nodes[decision]![2]);
    const variables = new Set([...reached].filter((decision) => decision > ALWAYS).map((decision) => this.nodes[decision]![0]));
    return [...variables].sort((a, b) => a - b).map((variable) => this.atoms[variable]!);
  }

  private node(variable: number, whenFalse: Decision, whenTrue: Decision): Decision {
    if (whenFalse === whenTrue) return whenTrue;
    if (this.nodes.length >= KEY_BASE) throw new LimitError("guardSize", "decisions in one guard");
    return remember(this.unique, keyOf(variable, whenFalse, whenTrue), () => this.nodes.push([variable, whenFalse, whenTrue]) - 1);
  }

  /** Later atoms stand above earlier ones, so that adding one more condition to a long guard adds one node. */
  private choose(when: Decision, then: Decision, otherwise: Decision): Decision {
    if (when === ALWAYS || then === otherwise) return then;
    if (when === NEVER) return otherwise;
    if (then === ALWAYS && otherwise === NEVER) return when;
    return remember(this.chosen, keyOf(when, then, otherwise), () => {
      this.steps++;
      if (this.chosen.size > this.limit) throw new LimitError("guardSize", "decisions in one guard");
      const top = Math.max(this.nodes[when]![0], this.nodes[then]![0], this.nodes[otherwise]![0]);
      const branch = (side: 1 | 2): Decision => {
        const part = (decision: Decision): Decision => (this.nodes[decision]![0] === top ? this.nodes[decision]![side] : decision);
        return this.choose(part(when), part(then), part(otherwise));
      };
      return this.node(top, branch(1), branch(2));
    });
  }
}

/** The permissions with which a formula can hold. */
export function permissionPart(formula: Formula): Formula {
  if (!hasPermissions(formula)) return TRUE;
  const decisions = new Decisions();
  return decisions.formulaOf(decisions.exists(decisions.of(formula), ({ kind }) => kind === "other"));
}

/** A search asks `mayHold` of thousands of ways, so each gets only a quick look. */
const MAX_QUICK_DECISIONS = 1_000;

const possible = new WeakMap<Formula, boolean>();

/** False only where a formula surely never holds. */
export function mayHold(formula: Formula): boolean {
  if (formula.kind === "constant") return formula.value;
  if ("key" in formula) return true;
  return remember(possible, formula, () => {
    try {
      return new Decisions(MAX_QUICK_DECISIONS).of(coarse(formula)) !== NEVER;
    } catch (error) {
      return !!limitOf(error);
    }
  });
}
