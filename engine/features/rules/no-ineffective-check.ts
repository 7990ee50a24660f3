import type { Plugin } from "../../analysis/plugin.ts";
import { limitOf } from "../../base/limits.ts";
import { holdsWord } from "../../files/words.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import type { FileRule, Report } from "./finding.ts";
import { FileChecks } from "./ineffective/checks.ts";
import { swallowedRefusals, unreturnedRefusals } from "./ineffective/exits.ts";
import { flowOfFile, helperNamesOf, nodesIn } from "./ineffective/helpers.ts";
import { lateGuards } from "./ineffective/middleware.ts";
import { misusedResults, uncalledChecks } from "./ineffective/results.ts";
import { unreachedChecks } from "./ineffective/unreached.ts";

/** The files that have no check of their own, and call a helper that stands for one. */
export const filesCallingHelpers = (project: Project): string[] => [...helperNamesOf(project)].flatMap((name) => project.mentions.of(name));

function reportsIn(module: Module, project: Project, reading: Reading): Report[] {
  const { evaluator, relevance } = flowOfFile(module, project, reading, helperNamesOf(project));
  const checks = new FileChecks(evaluator.top(module), project);
  const hasCheck = (node: { start: number; end: number }): boolean =>
    checks.calls.some((call) => node.start <= call.node.start && call.node.end <= node.end);
  const nodes = module.program.body
    .filter((statement) => hasCheck(statement) || relevance.reachesWithin(statement, module))
    .flatMap((statement) => nodesIn(statement, true))
    .filter((node) => /^(If|Try)Statement$/.test(node.type))
    .filter((node) => hasCheck(node) || relevance.reachesWithin(node.type === "IfStatement" ? node.test : node, module));
  const plugins: readonly Plugin[] = reading.plugins;
  const ofFrameworks = plugins.flatMap(({ ineffective }) => ineffective?.checksIn?.(module, project) ?? []);
  const reports = [
    ...misusedResults(checks),
    ...uncalledChecks(checks),
    ...unreturnedRefusals(nodes, checks),
    ...swallowedRefusals(nodes, checks),
    ...unreachedChecks(nodes, checks),
    ...lateGuards(checks),
    ...ofFrameworks.map(({ node, ...fault }) => ({ ...fault, place: module.place(checks.behind(node)) })),
  ];
  return reports.filter((report, index) => reports.findIndex(({ place }) => place.start === report.place.start) === index);
}

export const noIneffectiveCheck: FileRule = (project, file, { uses, roleUses }) => {
  const text = project.files.text(file);
  const names = [...project.index.known.configured.map(({ tail }) => tail.at(-1)!), ...helperNamesOf(project)];
  const reading = new Reading(project.modules);
  const module = uses.length + roleUses.length || names.some((name) => holdsWord(text, name)) ? reading.module(file) : undefined;
  try {
    return module ? reportsIn(module, project, reading) : [];
  } catch (error) {
    limitOf(error);
    return [];
  }
};
