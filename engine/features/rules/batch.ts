import { endpointsOf } from "../../analysis/calls/endpoints.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { digestOf } from "../../base/plain-data.ts";
import type { Question } from "../../base/topics.ts";
import type { Project } from "../../project/project.ts";
import type { Report } from "./finding.ts";

/**
 * One part of a rule's work over the whole app, most often a file's. It shares its evaluators with no other batch, so its result is
 * the same whichever others came from the cache. `given` is all that `steps` takes from its caller.
 */
export function* inBatch<T>(
  project: Project,
  questionOf: (key: string) => Question,
  given: unknown,
  steps: () => Generator<unknown, T>,
): Generator<Report[], T> {
  const running = project.store.cachedInSteps(questionOf(digestOf(JSON.stringify(given))), function* () {
    // An edit on the server then leaves it valid, unless an endpoint now permits others.
    endpointsOf(project, keptTablesOf);
    return yield* steps();
  });
  for (let step = running.next(); ; step = running.next()) {
    if (step.done) return step.value;
    yield [];
  }
}

/** The source files that are wanted. Undefined when all are. */
export function wantedFiles(project: Project, isWanted: (file: string) => boolean): string[] | undefined {
  const files = [...project.sourceFiles()].filter(isWanted);
  return files.length < project.sourceFiles().size ? files : undefined;
}
