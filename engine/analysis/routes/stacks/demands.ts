// The config says what a check asks. Where it stands as middleware or as a decorator, its code may say who else gets through.
import { limitOf } from "../../../base/limits.ts";
import type { Place } from "../../../base/place.ts";
import { queryOf } from "../../../eval/cells.ts";
import { partsOf } from "../../../eval/inputs.ts";
import type { Frame } from "../../../eval/frame.ts";
import { type Primitive, type Value } from "../../../eval/value.ts";
import { ALWAYS, type Decision, Decisions, NEVER } from "../../../logic/decisions.ts";
import { and, type Atom, atomsIn, type Formula, not, or, permissionAtoms, unresolved } from "../../../logic/formula.ts";
import { anyStop, SIGNED_IN, type Stop } from "../stops.ts";

/** A configured check that stands as middleware or as a decorator. Without `passes`, the config does not say what it does. */
export interface Demand {
  at: Place;
  passes?: Formula;
  /** What it is given for its tokens or roles. */
  asked: Value[];
}

/** Everything that some values are made of, and what the conditions in them ask about. */
function* sourcesOf(roots: Value[], frame: Frame): Generator<Value> {
  const values = new Set(roots);
  for (const value of values) {
    frame.evaluator.step();
    yield value;
    const [formulas, parts] = partsOf(value, frame);
    for (const part of [...parts, ...formulas.flatMap((formula) => atomsIn(formula)).flatMap((atom) => queryOf(atom)?.value ?? [])])
      values.add(part);
  }
}

/** Tells the conditions that are the check itself: those that its token, or a wildcard, goes into. */
function isOfCheck({ asked }: Demand, frame: Frame): (atom: Atom) => boolean {
  const names = ["*", ...[...sourcesOf(asked, frame)].flatMap((value) => (value.kind === "literal" && value.value) || [])];
  const isNamed = (text: Primitive): boolean =>
    names.some((name) => name === text || (typeof text === "string" && name !== "*" && text.includes(`${name}`)));
  return (atom) => {
    const query = atom.kind === "other" || atom.kind === "unresolved" ? queryOf(atom) : undefined;
    if (!query) return false;
    for (const value of sourcesOf([query.value], frame)) if (value.kind === "literal" && isNamed(value.value)) return true;
    // The key of a comparison ends with what is compared.
    return names.some((name) => atom.key.endsWith(` is ${JSON.stringify(name)}`));
  };
}

/** Who gets through a check with a known effect, given how its own code stops requests. */
export function passesOf(demand: Demand & { passes: Formula }, stops: Stop[], frame: Frame): Formula {
  const code = not(anyStop(stops));
  if (permissionAtoms(code).some(({ kind }) => kind === "token")) return code;
  try {
    const decisions = new Decisions();
    const passes = decisions.of(code);
    if (passes === NEVER || passes === ALWAYS) return demand.passes;
    const whatever = (keys: Set<string>): Decision => decisions.not(decisions.exists(decisions.not(passes), ({ key }) => keys.has(key)));
    const atoms = decisions.support(passes).filter(({ key }) => key !== SIGNED_IN.key);
    const seen = atoms.filter(isOfCheck(demand, frame));
    // Where none is seen to be the check, any that every request must meet may be.
    const checking = seen.length ? seen : atoms.filter(({ key, kind }) => kind !== "role" && whatever(new Set([key])) === NEVER);
    const others = atoms.length ? whatever(new Set(checking.map(({ key }) => key))) : NEVER;
    const byRole = decisions.exists(passes, ({ kind, key }) => kind !== "role" || key === SIGNED_IN.key);
    return or(and(demand.passes, decisions.formulaOf(byRole)), decisions.formulaOf(others));
  } catch (error) {
    return or(demand.passes, unresolved(`its code is ${limitOf(error)}`, demand.at));
  }
}
