import type { Flow } from "../../analysis/flow/flow.ts";
import { type Admission, redirectTo, unless } from "../../analysis/pages/admission.ts";
import { Question } from "../../analysis/presets/question.ts";
import { refusal, under } from "../../analysis/routes/stops.ts";
import { invoke } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import { mapChoices, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { FALSE, not, or, TRUE } from "../../logic/formula.ts";
import { holdsAny, PACKAGE } from "./checks.ts";

/** What the library's guard makes of a route's data. Undefined for any other guard, and without the preset. */
export function admissionByNgxPermissions(guard: Plain, data: Value, visit: Frame, { project }: Flow): Admission | undefined {
  const { specifier, path } = (guard.kind === "unknown" && guard.origin) || {};
  const checks =
    specifier === PACKAGE && /^ngxPermissionsGuard$/i.test(path![0] ?? "")
      ? project.index.known.looselyNamed(["ngxPermissionsOnly"], "directive")
      : [];
  if (!checks.length) return undefined;
  const asked = member(data, "permissions", visit);
  const question = new Question(checks, { given: asked, frame: visit, at: asked.at, context: "" }, project);
  const given = ["route", "state"].map((name) => dataAt(name, asked.at, visit));
  const names = (key: string): Value =>
    mapChoices(member(asked, key, visit), (one) => (one.kind === "function" ? invoke(one, given, one.at, visit) : one));
  const refused = or(holdsAny(names("except"), FALSE, question), not(holdsAny(names("only"), TRUE, question)));
  const target = member(asked, "redirectTo", visit);
  return unless(under(refused, [stringIn(target) ? redirectTo(target, asked.at, visit) : refusal({ kind: "cancel" }, asked.at)]));
}
