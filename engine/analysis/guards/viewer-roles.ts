import { LIMITS } from "../../base/limits.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, type Unknown } from "../../eval/value.ts";
import { isSomeoneElse, subjectNodeOf } from "./subjects.ts";
import { cached, observed } from "../../base/lookups.ts";

/* A check is about the viewer. So a role that the app hands to a check is the viewer's, also where it is compared by hand. */

/** Names the `role` field of what one call gives, whatever variables it has passed through. */
function sourceOf(value: Unknown): string | undefined {
  const path = value.names.at(-1);
  const isRoleField = !!path && path[0]!.endsWith("()") && path.at(-1) === "role" && !isSomeoneElse(value);
  return isRoleField ? `${value.at.file} ${value.at.start} ${path.join(".")}` : undefined;
}

/** The fields of that kind that one file hands to checks, each with the check's set. */
const checkedRolesIn = cached("checked roles", (project: Project, file) => {
  const found: [source: string, set: string][] = [];
  const reading = new Reading(project.modules);
  const evaluator = new Evaluator(reading, [], { named: (_node, _frame, value) => value });
  const module = reading.module(file);
  project.index.complete();
  for (const call of module?.calls ?? [])
    for (const check of project.index.known.named(call.callee, "call", module!, reading)) {
      const node = subjectNodeOf(call, check);
      evaluator.resetSteps();
      const subject = node && evaluator.optionally(() => evaluate(node, evaluator.top(module!).around(node)), LIMITS.irrelevantSteps);
      for (const source of (subject ? branchesOf(subject) : []).flatMap((value) => (value.kind === "unknown" && sourceOf(value)) || []))
        found.push([source, check.set]);
    }
  return found;
});

const setsChecking = observed("sets checking", (project: Project, source) => {
  const all = project.store.query("checked roles", () => project.index.all().flatMap(([file]) => checkedRolesIn(project, file)));
  return [...new Set(all.flatMap(([other, set]) => (other === source ? set : [])))];
});

/** The set in which a value is the viewer's role, if the app's checks show that for just one. */
export function setOfCheckedRole(value: Unknown, project: Project): string | undefined {
  const source = sourceOf(value);
  const sets = source ? setsChecking(project, source) : [];
  return sets.length === 1 ? sets[0] : undefined;
}
