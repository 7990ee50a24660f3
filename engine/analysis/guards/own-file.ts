import { Flow } from "../flow/flow.ts";
import type { Project } from "../../project/project.ts";
import { relevanceWithin } from "../../project/relevance.ts";
import { contains } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { Budget } from "./budget.ts";
import { Elements, type Guarded } from "./elements.ts";

/**
 * The elements on which the checks of their own file may decide, in source order. A rule runs on every file, so this reads
 * only the code and the imports that lead to checks. Its guards may let in more users than the real ones, never fewer.
 */
export function elementsNearChecks(project: Project, file: string): { elements: Guarded[]; budget: Budget } | undefined {
  const { index } = project;
  const reading = new Reading(project.modules);
  const module = reading.module(file);
  if (!module?.elements.length) return undefined;
  const read = index.readFor(file);
  const relevance = relevanceWithin(module, project, reading);
  const flow = new Flow(project, "file", {
    relevance,
    reading,
    semantics: {
      isPlain: (node, frame) => frame.module.file === file && !relevance.reaches(node, module),
      follows(binding, importer) {
        const target = reading.resolve(binding.import!.specifier, importer.file);
        return (
          !target || read.has(target) || index.hasChecks(target) || (importer.file !== file && index.readFor(importer.file).has(target))
        );
      },
    },
  });
  const all = new Elements(module, flow);
  const reached = module.program.body.filter((statement) => relevance.reachesWithin(statement, module));
  const elements = module.elements
    .filter((element) => reached.some((statement) => contains(statement, element)))
    .sort((a, b) => a.start - b.start);
  return { elements: elements.map((element) => all.of(element)), budget: new Budget(flow.evaluator) };
}
