import { hasPermissions, unresolved } from "../../logic/formula.ts";
import { areWide } from "../../logic/ways.ts";
import { routeGuardOf } from "../../plugins/next/entry.ts";
import type { Module } from "../../syntax/module.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { importersOf, takingsOf } from "./importers.ts";
import { type Arrival, callStepOf, isPossible, merged, type Path } from "./path.ts";
import { throughVariable } from "./variables.ts";

/** With no more possible importers than this, all are read. */
const MAX_ALL_READ = 12;

/** Whether the sites so far are enough: they are many, and one is open to every role. The rest could only add ways. */
function areEnough(arrivals: Arrival[], flow: Flow): boolean {
  const isOpen = (arrival: Arrival): boolean => isPossible(arrival) && !hasPermissions(arrival.when) && flow.isShownAtOnce(arrival);
  return arrivals.some(isOpen) && areWide(arrivals.filter(isPossible).map(({ when }) => when));
}

/** Where an export goes: into the router, and into the files that import it. */
export function throughExport(module: Module, name: string, path: Path, flow: Flow): Arrival[] {
  const { project, evaluator } = flow;
  const top = evaluator.top(module);
  const signature = `export ${module.file} ${name} ${path.length} ${callStepOf(path)?.fn.start}`;
  if (flow.reach !== "project") return flow.escape(path, top);
  if (flow.visiting.has(signature)) return [];
  const route = name === "default" ? routeGuardOf(project, module.file) : undefined;
  const arrivals = route ? flow.escape(path, top, route) : [];

  const isShared = importersOf(module.file, name, project).length > MAX_ALL_READ;
  const unread = unresolved("it is rendered in more places than were read", module.place(module.named(name)[0] ?? { start: 0, end: 0 }));
  flow.visiting.add(signature);
  try {
    for (const taking of takingsOf(module, name, project, evaluator.reading)) {
      if (isShared && areEnough(arrivals, flow)) return merged([...arrivals, ...flow.escape(path, top, unread)]);
      const there = evaluator.top(taking.module);
      if ("binding" in taking) arrivals.push(...throughVariable(taking.binding, there, path, flow));
      else if ("node" in taking) arrivals.push(...flow.at(taking.node, there, (frame) => follow(taking.node, frame, path, flow)));
      else arrivals.push(...("renamed" in taking ? throughExport(taking.module, taking.renamed, path, flow) : flow.escape(path, there)));
    }
  } finally {
    flow.visiting.delete(signature);
  }
  return merged(arrivals);
}
