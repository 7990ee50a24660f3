import { roleComparisonsIn } from "../checks/role-expressions.ts";
import { sitesIn } from "../checks/sites.ts";
import { stemOf } from "../files/paths.ts";
import { Flow } from "../flow/flow.ts";
import type { Project } from "../project.ts";
import { type Node, parentOf } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { Reading } from "../syntax/modules.ts";
import { topBindings } from "../syntax/scope.ts";
import { Elements, type Guarded } from "./elements.ts";
import { Spread } from "./spread.ts";

/** The places where permissions enter a module: its checks, its role comparisons, and its imports from files that have either. */
function sourcesIn(module: Module, project: Project, reading: Reading): Node[] {
  const { index } = project;
  const sites = sitesIn(module, index.known, reading).flatMap(({ node }) => (node.type === "JSXElement" ? node.openingElement : node.type === "Property" ? [] : node));
  const named = [...index.known.suspectsIn(module)].flatMap((word) => module.named(word)).filter((id) => parentOf(id).type !== "Property");
  const expressions = index.facts(module.file).roleUses.length ? project.sets.flatMap((set) => set.config.roleExpressions) : undefined;
  const compared = expressions ? roleComparisonsIn(module, expressions).map(({ node }) => (node.type === "SwitchStatement" ? node.discriminant : node)) : [];
  const offered = project.cached("exports beside checks", () => new Set(index.all().flatMap(([, facts]) => facts.exported)));
  const imported = [...topBindings(module.program)].filter(({ import: wanted }) => wanted && (offered.has(wanted.name) || offered.has(stemOf(wanted.specifier))));
  return [...sites, ...named, ...compared, ...imported.flatMap((binding) => module.references(binding))];
}

/**
 * The elements at which a guard of their own file may start, in source order. A rule runs on every file, so this reads
 * only the code and the imports that lead to checks. Its guards may let in more users than the real ones, never fewer.
 */
export function guardStartsIn(project: Project, file: string): Guarded[] {
  const { index } = project;
  const reading = new Reading(project.modules);
  const module = reading.module(file);
  if (!module?.elements.length) return [];
  const read = index.readFor(file);
  const spread = new Spread(module, sourcesIn(module, project, reading));
  const flow = new Flow(project, "file", {
    isPlain: (node, frame) => frame.module.file === file && !spread.reaches(node),
    follows(binding, importer) {
      const target = reading.resolve(binding.import!.specifier, importer.file);
      return !target || read.has(target) || index.hasChecks(target) || (importer.file !== file && index.readFor(importer.file).has(target));
    },
  }, reading);
  const elements = new Elements(module, flow);
  return module.elements.filter((element) => spread.mayStartGuard(element)).sort((a, b) => a.start - b.start).map((element) => elements.of(element));
}
