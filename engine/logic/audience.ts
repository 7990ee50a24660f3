import type { Assignment } from "./decisions.ts";
import { type Formula, hasPermissions } from "./formula.ts";

/** For each user, a bit that says whether a formula may hold, and one that says whether it may fail. */
interface Chances {
  holds: bigint;
  fails: bigint;
}

/** Some users, and which formulas are sure to fail for all of them. It goes by shape, so it may miss one. */
export class Audience {
  private readonly users: Assignment[];
  private readonly everyone: bigint;
  private readonly known = new Map<Formula, Chances>();

  constructor(users: Assignment[]) {
    this.users = users;
    this.everyone = (1n << BigInt(users.length)) - 1n;
  }

  isShutOut(formula: Formula): boolean {
    return !this.chancesOf(formula).holds;
  }

  private chancesOf(formula: Formula): Chances {
    const { everyone } = this;
    if (formula.kind === "constant") return formula.value ? { holds: everyone, fails: 0n } : { holds: 0n, fails: everyone };
    if (!hasPermissions(formula)) return { holds: everyone, fails: everyone };
    if (formula.kind === "labelled") return this.chancesOf(formula.formula);
    let chances = this.known.get(formula);
    if (chances) return chances;
    if (formula.kind === "not") {
      const { holds, fails } = this.chancesOf(formula.formula);
      chances = { holds: fails, fails: holds };
    } else if ("key" in formula) {
      const unless = (value: boolean): bigint =>
        this.users.reduce((bits, known, index) => (known(formula) === value ? bits : bits | (1n << BigInt(index))), 0n);
      chances = { holds: unless(false), fails: unless(true) };
    } else {
      const parts = formula.parts.map((part) => this.chancesOf(part));
      const all = (side: keyof Chances): bigint => parts.reduce((bits, part) => bits & part[side], everyone);
      const any = (side: keyof Chances): bigint => parts.reduce((bits, part) => bits | part[side], 0n);
      chances = formula.kind === "and" ? { holds: all("holds"), fails: any("fails") } : { holds: any("holds"), fails: all("fails") };
    }
    this.known.set(formula, chances);
    return chances;
  }
}
