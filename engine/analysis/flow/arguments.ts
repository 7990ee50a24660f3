import { type CellRead, queryOf } from "../../eval/cells.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { readsIn } from "../../eval/reads.ts";
import type { Value } from "../../eval/value.ts";
import { type Atom, atomsIn, conjunctsOf, constant, type Formula, hasPermissions, isWays } from "../../logic/formula.ts";
import type { Flow } from "./flow.ts";
import { permissionsHeld } from "./held-permissions.ts";
import { isPossible, type Ways } from "./path.ts";
import { givenAt } from "./writers.ts";

/* Whether the calls of a function can differ in a way that matters. Most props are only data, such as an id or a loaded record. */

/** Fields that lie deeper than this count as telling, which ends the search where a component hands a part of its props to itself. */
const MAX_KEYS = 6;

/** A value is the viewer's role by the names that it has had, and those come with the call. */
const mayBeRole = (key: string, { project }: Flow): boolean =>
  /role/i.test(key) || project.sets.some(({ config }) => config.roleExpressions.some((names) => names.includes(key)));

/** The arguments of a nested function are no cell, so what a call within it passes on of them may be anything. */
const isBlind = (frame: Frame | undefined): boolean =>
  !!frame?.outer?.fn && ((frame.isGeneric && frame.lacksArguments) || isBlind(frame.outer));

/**
 * Whether some call gives more than unknown data for a part of the arguments: a known value, or a permission value. State counts
 * too where it `isAsked` about itself, and does not only go into unread code.
 */
export function isTelling(read: CellRead, isAsked: boolean, flow: Flow): boolean {
  const { cell, path } = read;
  const frame = cell.parametersOf!;
  const tells = (value: Value): boolean => {
    if (value.kind !== "unknown" || (isAsked && (value.parts || value.isTruthy)) || value.promise) return true;
    if (permissionsIn(value, frame).length) return true;
    return readsIn(value, frame).some((inner) =>
      inner.cell.parametersOf
        ? isTelling(inner, isAsked && inner === value.read, flow)
        : (isAsked && inner === value.read && !inner.cell.isChannel) || permissionsHeld(inner, frame, flow).length > 0,
    );
  };
  const inCall = (called: Frame): Ways => [constant(tells(givenAt(path, called)) || isBlind(called.invoker))];
  const search = (): boolean =>
    flow.apart("arguments", () => flow.calls.each(frame.fn!, frame.outer!, `telling ${path}`, inCall)).some(isPossible);
  if (path.length > MAX_KEYS || path.some((key) => mayBeRole(key, flow))) return true;
  return flow.memos.leastFixpoint(`telling ${isAsked} ${cell.key} ${path}`, false, search, { isFinal: (value) => value });
}

/** Whether these ways may differ from one call to another. A doubt may well go once the arguments are known. */
export function asksAboutArguments(ways: Ways, generic: Frame, flow: Flow, isSummary: (part: Formula) => boolean): boolean {
  const readsOf = (atom: Atom): CellRead[] =>
    atom.query ? readsIn(queryOf(atom)!.value, queryOf(atom)!.frame).filter(({ cell }) => cell.parametersOf === generic) : [];
  const atomsOf = (parts: Formula[]): Atom[] => atomsIn({ kind: "or", parts, hasPermissions: false }, (part) => !isSummary(part));
  const conjuncts = ways.flatMap(conjunctsOf);
  // Beside a check, a condition may settle the answer by being the same as one around the call.
  const isNearChecks = (part: Formula): boolean => flow.reach !== "project" || (hasPermissions(part) && !isWays(part));
  const isOpen = (atom: Atom): boolean =>
    atom.query ? readsOf(atom).length > 0 : atom.kind === "unresolved" && generic.fn!.params.length > 0;
  if (atomsOf(conjuncts.filter(isNearChecks)).some(isOpen)) return true;
  return atomsOf(conjuncts.filter((part) => !isNearChecks(part))).some((atom) => {
    const { value, ask } = queryOf(atom) ?? {};
    const isAsked = (read: CellRead): boolean => !!ask && value?.kind === "unknown" && value.read?.cell === read.cell;
    return atom.kind === "other" ? readsOf(atom).some((read) => isTelling(read, isAsked(read), flow)) : isOpen(atom);
  });
}
