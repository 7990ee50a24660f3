import { hasPermissions, TRUE } from "../guards/formula.ts";
import { routeGuardOf } from "../routes/entry.ts";
import type { Module } from "../syntax/module.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { takingsOf } from "./importers.ts";
import { type Arrival, callStepOf, isPossible, merged, type Path } from "./path.ts";
import { throughVariable } from "./variables.ts";

/** A component that is rendered in this many places, one of them open to every role, counts as reachable. */
const SHARED_SITES = 40;

/** Where an export goes: into the router, and into the files that import it. */
export function throughExport(module: Module, name: string, path: Path, flow: Flow): Arrival[] {
  const { project, evaluator } = flow;
  const top = evaluator.top(module);
  const signature = `export ${module.file} ${name} ${path.length} ${callStepOf(path)?.fn.start}`;
  if (flow.reach !== "project") return flow.escape(path, top);
  if (flow.visiting.has(signature)) return [];
  const route = name === "default" ? routeGuardOf(project, module.file) : undefined;
  const arrivals = route ? flow.escape(path, top, route) : [];

  flow.visiting.add(signature);
  try {
    for (const taking of takingsOf(module, name, project, evaluator.reading)) {
      const there = evaluator.top(taking.module);
      if ("binding" in taking) arrivals.push(...throughVariable(taking.binding, there, path, flow));
      else if ("node" in taking) arrivals.push(...flow.at(taking.node, there, (frame) => follow(taking.node, frame, path, flow)));
      else arrivals.push(...("renamed" in taking ? throughExport(taking.module, taking.renamed, path, flow) : flow.escape(path, there)));
      const isOpen = (arrival: Arrival): boolean => isPossible(arrival) && !hasPermissions(arrival.when) && flow.isShownAtOnce(arrival);
      if (arrivals.length > SHARED_SITES && arrivals.some(isOpen)) return [...flow.escape(path, top, TRUE), ...arrivals];
    }
  } finally {
    flow.visiting.delete(signature);
  }
  return merged(arrivals);
}
