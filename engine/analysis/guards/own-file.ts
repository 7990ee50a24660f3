import { Flow } from "../flow/flow.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import { Budget } from "./budget.ts";
import { Elements, type Guarded } from "./elements.ts";
import { spreadOf } from "./spread-sources.ts";
import { mayStartGuard } from "./starts.ts";

/**
 * The elements at which a guard of their own file may start, in source order. A rule runs on every file, so this reads
 * only the code and the imports that lead to checks. Its guards may let in more users than the real ones, never fewer.
 */
export function guardStartsIn(project: Project, file: string): { starts: Guarded[]; budget: Budget } | undefined {
  const { index } = project;
  const reading = new Reading(project.modules);
  const module = reading.module(file);
  if (!module?.elements.length) return undefined;
  const read = index.readFor(file);
  const spread = spreadOf(module, project, reading);
  const flow = new Flow(
    project,
    "file",
    {
      isPlain: (node, frame) => frame.module.file === file && !spread.reaches(node),
      follows(binding, importer) {
        const target = reading.resolve(binding.import!.specifier, importer.file);
        return (
          !target || read.has(target) || index.hasChecks(target) || (importer.file !== file && index.readFor(importer.file).has(target))
        );
      },
    },
    reading,
  );
  const elements = new Elements(module, flow);
  const starts = module.elements
    .filter((element) => mayStartGuard(element, spread))
    .sort((a, b) => a.start - b.start)
    .map((element) => elements.of(element));
  return { starts, budget: new Budget(flow.evaluator) };
}
