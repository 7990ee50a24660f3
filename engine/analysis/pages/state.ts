import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { type Atom, type Formula, unresolved } from "../../logic/formula.ts";
import { functionAround } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { queryOf } from "../../eval/cells.ts";
import { readsIn } from "../../eval/reads.ts";
import type { Flow } from "../flow/flow.ts";
import { isChecked, isDecidedByChecks } from "../flow/held-permissions.ts";
import { withAtoms } from "./admission.ts";

/** The files with state whose writers took too long to find. Every page asks about the same few. */
const unsearchable = new WeakMap<Flow, Set<string>>();

function isInReachedFunction({ at }: Atom, { evaluator, relevance }: Flow): boolean {
  const module = evaluator.reading.module(at.file)!;
  return relevance.reachesWithin(functionAround(nodeAt(at, module)) ?? module.program, module);
}

function settled(atom: Atom, flow: Flow, asksWriters: boolean): Formula {
  const query = atom.kind === "other" ? queryOf(atom) : undefined;
  const reads = query ? readsIn(query.value, query.frame) : [];
  if (!reads.length || reads.some(({ cell }) => cell.parametersOf)) return atom;
  const isNearChecks = flow.relevance.reachesFile(atom.at.file);
  const isThorough = isNearChecks && asksWriters;
  const [failed, key] = [remember(unsearchable, flow, () => new Set<string>()), `${atom.at.file} ${isThorough}`];
  // Finding who runs a write is costly, and a check that decides one stands in the state's own file.
  const search = (): boolean => (isThorough ? reads.some((read) => isDecidedByChecks(atom, read, flow)) : isChecked(atom, flow));
  const mayHoldCheck = failed.has(key) ? undefined : flow.evaluator.optionally(search, LIMITS.routeStateSteps);
  if (mayHoldCheck === undefined) failed.add(key);
  if (mayHoldCheck === undefined && isNearChecks && isInReachedFunction(atom, flow))
    return unresolved("the search for what sets it is over its limit", atom.at, atom.key);
  return mayHoldCheck ? atom : { ...atom, query: undefined };
}

/**
 * A route's guard with what checks store in the state that it reads. No control opens a route, so other state is plain data.
 * Without `asksWriters`, only the statements that write count, and not who runs them.
 */
export const withState = (formula: Formula, flow: Flow, asksWriters = true): Formula =>
  flow.state.resolveWay(withAtoms(formula, (atom) => settled(atom, flow, asksWriters)));
