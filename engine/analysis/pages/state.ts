// No control opens a route. So the state that its guard reads is plain data, unless a check's outcome is stored in it.
import { isNew } from "../../base/memo.ts";
import { type Atom, atomsIn, FALSE, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import { functionAround, type FunctionNode, nameOfFunction, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { type CellRead, queryOf } from "../../eval/cells.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { readsIn } from "../../eval/reads.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { isChecked } from "../flow/held-permissions.ts";
import { NEVER, type Ways } from "../flow/path.ts";
import { writesWhere } from "../flow/writers.ts";
import { withAtoms } from "./admission.ts";

/** A flag, a level or a list that is written out, or an argument that may be one. */
const mayBeFixed = (value: Value): boolean =>
  branchesOf(value).some((one) =>
    one.kind !== "unknown" ? one.kind !== "object" : !!one.read?.cell.parametersOf && one.read.path.length === 1,
  );

/** Where its own file calls a function by name, or hands it to a call. */
function handOversOf(fn: FunctionNode, module: Module, flow: Flow): Site[] {
  const binding = lookup(nameOfFunction(fn) ?? "", fn);
  const uses = [fn, ...(binding ? module.references(binding) : [])];
  return uses.flatMap((node) => (parentOf(rewrap(node)).type === "CallExpression" ? { node, frame: flow.evaluator.top(module) } : []));
}

/** An event or a tag is no call. */
function callsOf(fn: FunctionNode, module: Module, flow: Flow): Site[] {
  const sites: Site[] = [];
  const note = ({ site }: Frame): Ways => (site?.node.type === "CallExpression" && sites.push(site), NEVER);
  flow.apart("arguments", () => flow.calls.each(fn, flow.evaluator.top(module).around(fn), "starts", note));
  return sites;
}

/** Whether an atom asks what a cell holds, and a permission value reaches where that is declared or written. */
function isReachedState(atom: Atom, { relevance }: Flow): boolean {
  const asked = queryOf(atom)?.value;
  const read = asked?.kind === "unknown" ? asked.read : undefined;
  return !!read && !read.replay && !read.cell.parametersOf && relevance.reachesFile(atom.at.file);
}

/** Whether a check decides that some code runs, within its function or at a call on the way there. Only reached functions are evaluated. */
function isRunByChecks(start: Site, followsCalls: boolean, flow: Flow): boolean {
  const [sites, seen] = [[start], new Set<Node>()];
  for (const { node, frame } of sites) {
    const [{ module }, fn] = [frame, functionAround(node)];
    const isReached = flow.relevance.reachesWithin(fn ?? module.program, module);
    const path = isReached ? pathTo(node, flow.evaluator.top(module).around(node)) : TRUE;
    if (hasPermissions(path) || atomsIn(path).some((atom) => isReachedState(atom, flow) && isChecked(atom, flow))) return true;
    if (!fn || !isNew(seen, fn)) continue;
    const find = (): Site[] => [...handOversOf(fn, module, flow), ...(followsCalls ? callsOf(fn, module, flow) : [])];
    sites.push(...flow.memos.get(`starts ${module.file} ${fn.start} ${followsCalls}`, find));
  }
  return false;
}

/** Whether a check decides a write that needs no event. What loads data is followed no further than its own file. */
function isWrittenByChecks(read: CellRead, flow: Flow): boolean {
  const search = (): boolean => {
    const writes: [Site, boolean][] = [];
    flow.apart("values", () => writesWhere(read, (held, write) => (write && writes.push([write, mayBeFixed(held)]), FALSE), flow));
    return writes.some(([write, isFixed]) => isRunByChecks(write, isFixed, flow));
  };
  return flow.memos.leastFixpoint(`decided ${read.cell.key} ${read.path}`, false, search);
}

function settled(atom: Atom, flow: Flow, asksWriters: boolean): Formula {
  const query = atom.kind === "other" ? queryOf(atom) : undefined;
  const reads = query ? readsIn(query.value, query.frame) : [];
  if (!reads.length || reads.some(({ cell }) => cell.parametersOf)) return atom;
  const holdsOutcome = isChecked(atom, flow) || (asksWriters && reads.some((read) => isWrittenByChecks(read, flow)));
  return holdsOutcome ? atom : { ...atom, query: undefined };
}

/** A route's guard with what checks store in the state that it reads. Without `asksWriters`, only the statements that write count. */
export const withState = (formula: Formula, flow: Flow, asksWriters = true): Formula =>
  flow.state.resolveWay(withAtoms(formula, (atom) => settled(atom, flow, asksWriters)));
