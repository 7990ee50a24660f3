import { sameData } from "../../base/equality.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, type Unknown } from "../../eval/value.ts";
import { isSomeoneElse, subjectNodeOf } from "./subjects.ts";

/* A check is about the viewer. So a role that the app hands to a check is the viewer's, also where it is compared by hand. */

/** Names the `role` field of what one call gives, whatever variables it has passed through. */
function sourceOf(value: Unknown): string | undefined {
  const path = value.names.at(-1);
  const isRoleField = !!path && path[0]!.endsWith("()") && path.at(-1) === "role" && !isSomeoneElse(value);
  return isRoleField ? `${value.at.file} ${value.at.start} ${path.join(".")}` : undefined;
}

/** For each such field, the sets whose checks it is handed to. */
function checkedRolesOf(project: Project): Map<string, Set<string>> {
  return project.store.query(
    "checked roles",
    () => {
      const found = new Map<string, Set<string>>();
      const reading = new Reading(project.modules);
      const evaluator = new Evaluator(reading, [], { named: (_node, _frame, value) => value });
      for (const [file] of project.index.all()) {
        const module = reading.module(file);
        for (const call of module?.calls ?? [])
          for (const check of project.index.known.named(call.callee, "call", module!, reading)) {
            const node = subjectNodeOf(call, check);
            evaluator.resetSteps();
            const subject = node && evaluator.optionally(() => evaluate(node, evaluator.top(module!).around(node)), LIMITS.irrelevantSteps);
            for (const source of (subject ? branchesOf(subject) : []).flatMap(
              (value) => (value.kind === "unknown" && sourceOf(value)) || [],
            ))
              found.set(source, (found.get(source) ?? new Set<string>()).add(check.set));
          }
      }
      return found;
    },
    sameData,
  );
}

/** The set in which a value is the viewer's role, if the app's checks show that for just one. */
export function setOfCheckedRole(value: Unknown, project: Project): string | undefined {
  const source = sourceOf(value);
  const sets = [...((source && checkedRolesOf(project).get(source)) || [])];
  return sets.length === 1 ? sets[0] : undefined;
}
