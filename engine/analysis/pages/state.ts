import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { type Atom, type Formula, unresolved } from "../../logic/formula.ts";
import { queryOf, readsIn } from "../../eval/cells.ts";
import type { Flow } from "../flow/flow.ts";
import { isChecked, isDecidedByChecks } from "../flow/held-permissions.ts";
import { withAtoms } from "./admission.ts";

/** The places of the state whose writers took too long to find. Every page asks about the same few. */
const unsearchable = new WeakMap<Flow, Set<string>>();

function settled(atom: Atom, flow: Flow): Formula {
  const query = atom.kind === "other" ? queryOf(atom) : undefined;
  const reads = query ? readsIn(query.value, query.frame) : [];
  if (!reads.length || reads.some(({ cell }) => cell.parametersOf)) return atom;
  const isNearChecks = flow.relevance.reachesFile(atom.at.file);
  const [failed, key] = [remember(unsearchable, flow, () => new Set<string>()), `${atom.at.file} ${isNearChecks && atom.at.start}`];
  // Finding who runs a write is costly, and a check that decides one stands in the state's own file.
  const search = (): boolean => (isNearChecks ? reads.some((read) => isDecidedByChecks(atom, read, flow)) : isChecked(atom, flow));
  const mayHoldCheck = failed.has(key) ? undefined : flow.evaluator.optionally(search, LIMITS.stateSteps);
  if (mayHoldCheck === undefined) failed.add(key);
  if (mayHoldCheck === undefined && isNearChecks) return unresolved("the search for what sets it is over its limit", atom.at, atom.key);
  return mayHoldCheck ? atom : { ...atom, query: undefined };
}

/** A route's guard with what checks store in the state that it reads. No control opens a route, so other state is plain data. */
export const withState = (formula: Formula, flow: Flow): Formula =>
  flow.state.resolveWay(withAtoms(formula, (atom) => settled(atom, flow)));
