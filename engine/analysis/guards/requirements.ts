import { limitOf } from "../../base/limits.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { comparePlaces, holds, type Place } from "../../base/place.ts";
import { type Clause, clausesOf, type Literal, ofClause } from "../../logic/clauses.ts";
import { coarse } from "../../logic/coarse.ts";
import { ALWAYS, type Decision, Decisions, NEVER } from "../../logic/decisions.ts";
import {
  type Atom,
  type Formula,
  hasPermissions,
  isWays,
  LOOKING,
  mapParts,
  permissionAtoms,
  replacePermissions,
  type RoleAtom,
  type TokenAtom,
  TRUE,
} from "../../logic/formula.ts";
import { type Label, labelsIn } from "../../logic/labels.ts";
import type { Guarded } from "./elements.ts";

/** One thing that a guard asks of its viewer. */
export interface Need {
  effect: "shows" | "enables";
  /** Any one of them meets it. */
  choices: { atom: TokenAtom | RoleAtom; isPositive: boolean }[];
  /** `sufficient`: other conditions may stand in for it. `tangled`: the choices have a say, in a way that takes too long to tell. */
  force: "necessary" | "sufficient" | "tangled";
}

export interface Requirement extends Need {
  places: Place[];
}

const MAX_CLAUSES = 8;
const MAX_PLACES = 20;

const isAsked = (atom: Atom): atom is TokenAtom | RoleAtom => atom.kind === "token" || atom.kind === "role";

/** Checks of one token are one condition here, whatever else they are told. */
const nameOf = (atom: TokenAtom | RoleAtom): string =>
  JSON.stringify(atom.kind === "token" ? [atom.set, atom.token] : [atom.set, 0, atom.role]);

/** The tokens and roles without which a guard never holds, or with which it holds as often as it can. Each way counts alone. */
function permissionsFor(guard: Formula, isLooking: boolean, force: "necessary" | "sufficient", decisions: Decisions): Decision {
  const isOther = (atom: Atom): boolean => !isAsked(atom);
  const flat = new Map<Formula, Formula>();
  const flatten = (formula: Formula): Formula =>
    remember(flat, formula, () => {
      if (isWays(formula)) return hasPermissions(formula) ? decisions.formulaOf(project(formula)) : TRUE;
      return hasPermissions(formula) ? mapParts(formula, flatten) : formula;
    });
  const project = (formula: Formula): Decision => {
    if (isWays(formula)) return formula.parts.reduce((best, way) => (best === ALWAYS ? best : decisions.or(best, project(way))), NEVER);
    const shown = decisions.of(coarse(flatten(formula)), (atom) => (atom === LOOKING ? isLooking : undefined));
    const possible = decisions.exists(shown, isOther);
    const shortOfBest = decisions.and(decisions.exists(shown, isAsked), decisions.not(shown));
    const atBest = force === "sufficient" ? decisions.and(possible, decisions.not(decisions.exists(shortOfBest, isOther))) : NEVER;
    return atBest === NEVER ? possible : atBest;
  };
  return project(guard);
}

/** That the viewer has at most one role of a set. It spares `not admin` beside `owner`. */
function oneRoleEach(atoms: Atom[], decisions: Decisions): Decision {
  let result = ALWAYS;
  const roles = atoms.filter((atom) => atom.kind === "role");
  for (const rivals of groupBy(roles, ({ set }) => set).values()) {
    let earlier = NEVER;
    for (const role of rivals.map((atom) => decisions.of(atom))) {
      result = decisions.and(result, decisions.not(decisions.and(earlier, role)));
      earlier = decisions.or(earlier, role);
    }
  }
  return result;
}

const tangled = (atoms: Atom[], effect: Need["effect"]): Need => ({
  effect,
  choices: [...groupBy(atoms.filter(isAsked), nameOf).values()].map(([atom]) => ({ atom: atom!, isPositive: true })),
  force: "tangled",
});

function byMeaning(shown: Formula): Need[] {
  const decisions = new Decisions();
  const guard = replacePermissions(shown, (atom) => (isAsked(atom) ? { ...atom, key: nameOf(atom) } : atom));
  let given = ALWAYS;
  return (["shows", "enables"] as const).flatMap((effect) => {
    const [necessary, sufficient] = (["necessary", "sufficient"] as const).map((force) =>
      permissionsFor(guard, effect === "shows", force, decisions),
    );
    const atoms = decisions.support(sufficient!);
    const narrowed = [decisions.and(given, oneRoleEach(atoms, decisions)), given].find((one) => decisions.and(one, sufficient!) !== NEVER);
    const clauses = narrowed === undefined ? [] : clausesOf(sufficient!, narrowed, decisions, MAX_CLAUSES);
    const isNecessary = (clause: Clause): boolean => decisions.implies(decisions.and(necessary!, narrowed!), ofClause(clause, decisions));
    given = decisions.and(given, sufficient!);
    if (!clauses) return tangled(atoms, effect);
    return clauses.map((clause): Need => ({
      effect,
      choices: clause as Need["choices"],
      force: isNecessary(clause) ? "necessary" : "sufficient",
    }));
  });
}

/** What any guard asks for. A check that cannot change the outcome is left out, and what is asked twice stands once. */
export function needsOf({ shown }: { shown: Formula }): Need[] {
  try {
    return byMeaning(shown).filter(({ choices }) => choices.length);
  } catch (error) {
    limitOf(error);
    return [tangled(permissionAtoms(shown), "shows")].filter(({ choices }) => choices.length);
  }
}

/** Whether a formula asks for a token or a role in the same sense as a literal does. */
function asks(formula: Formula, { atom: wanted, isPositive }: Literal): boolean {
  let isFound = false;
  replacePermissions(formula, (atom, positive) => {
    isFound ||= positive === isPositive && isAsked(atom) && isAsked(wanted) && nameOf(atom) === nameOf(wanted);
    return atom;
  });
  return isFound;
}

/** Whether a formula asks for a token or a role, and not for its opposite too. */
const leans = (formula: Formula, literal: Literal): boolean =>
  asks(formula, literal) && !asks(formula, { ...literal, isPositive: !literal.isPositive });

/** What an element asks of its viewer, from outside in. */
export function requirementsOf({ shown, place, node, project }: Guarded): Requirement[] {
  const module = project.modules.get(place.file);
  const statement = module && "program" in module ? module.program.body.find((top) => holds(top, place.start)) : undefined;
  const isOwn = ({ file, start }: Place): boolean => file === place.file && !!statement && holds(statement, start);
  const isOnTag = ({ file, start }: Place): boolean => file === place.file && holds(node.openingElement, start);
  const labels = labelsIn(shown);
  const checksIn = ({ formula }: Label, literal: Literal): Place[] =>
    permissionAtoms(formula).flatMap((atom) => (asks(atom, { ...literal, isPositive: true }) ? atom.at : []));
  const placeOf = (label: Label, literal: Literal): Place => {
    const { at } = label;
    const checks = checksIn(label, literal);
    // The tag's own attributes are in sight already, and a shared component that is handed the result says little.
    const isDull = at.file === place.file ? isOnTag(at) : !checks.some(({ file }) => file === at.file);
    return (isDull && checks.find(({ file }) => file === place.file)) || at;
  };
  const placesOf = (literal: Literal, effect: Need["effect"]): Place[] => {
    const fitting = labels.filter((label) => effect === "enables" || label.effect === "hides");
    const isBesideCheck = (label: Label): boolean => checksIn(label, literal).some(({ file }) => file === label.at.file);
    for (const isNear of [({ at }: Label) => isOwn(at), isBesideCheck, () => true]) {
      for (const test of [leans, asks]) {
        const found = fitting.filter((label) => isNear(label) && test(label.formula, literal)).slice(0, MAX_PLACES);
        if (found.length) return found.map((label) => placeOf(label, literal));
      }
    }
    return [literal.atom.at];
  };

  const placed = needsOf({ shown }).map((requirement): Requirement => {
    const all = requirement.choices.flatMap((literal) => placesOf(literal, requirement.effect)).filter(({ file }) => file);
    const lines = groupBy(all.sort(comparePlaces), (at) => (isOnTag(at) ? "" : project.files.label(at, project.root)));
    return { ...requirement, places: [...lines.values()].map(([first]) => first!) };
  });
  const rankOf = ({ effect, places: [first] }: Requirement): number =>
    (effect === "enables" ? project.files.text(place.file).length : 0) + (first && isOwn(first) ? first.start : 0);
  return placed.sort((a, b) => rankOf(a) - rankOf(b));
}
