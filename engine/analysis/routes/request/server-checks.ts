import { and, type Formula, not } from "../../../logic/formula.ts";
import type { Gate } from "../../guards/gates.ts";
import { truthy } from "../../../eval/conditions.ts";
import { member } from "../../../eval/objects.ts";
import { choice, literal, type Value } from "../../../eval/value.ts";
import { followed, run } from "./calls.ts";
import { callable, type CallSite, data, extended, model, type Run } from "../models.ts";
import { promised } from "./promises.ts";
import { withStatus } from "./responses.ts";
import { refusal, SIGNED_IN } from "../stops.ts";
import { sessionOf } from "./visitor.ts";

/** A handler that runs only when the check passes. The second argument that it gets holds the session. */
export function guarded(handler: Value, passes: Formula, { at }: CallSite): Value {
  return callable(at, ([request = data("request", at), context], site) => {
    const inner = run(handler, [request, extended(context, { session: sessionOf(at, site) }, at)], site);
    return followed({ value: withStatus(403, at) }, inner, and(SIGNED_IN, passes));
  });
}

export function sessionOrError(passes: Formula, site: CallSite): Value {
  const [succeeds, nothing] = [and(SIGNED_IN, passes), literal(null, site.at)];
  return model(site.at, {
    session: choice(succeeds, sessionOf(site.at, site), nothing),
    error: choice(succeeds, nothing, withStatus(403, site.at)),
  });
}

/** What a preset's check does to a request. Each of these also asks for a signed-in user. */
export function serverCheckRun(gate: Gate, site: CallSite): Run {
  const { server } = gate.check.model!;
  // Finding the user takes time, so those that do not wrap a handler give a promise.
  return typeof server === "string" && server !== "wraps next" ? promised(outcomeOf(gate, site), site) : outcomeOf(gate, site);
}

function outcomeOf({ check, passes, question }: Gate, site: CallSite): Run {
  const { at, frame } = site;
  const server = check.model!.server!;
  if (server === "throws")
    return { value: sessionOf(at, site), thrown: () => [refusal({ kind: "throw" }, at, not(and(SIGNED_IN, passes)))] };
  if (server === "gives user") return { value: choice(and(SIGNED_IN, passes), sessionOf(at, site), literal(null, at)) };
  if (server === "gives error")
    return { value: sessionOrError(truthy(member(check.model!.result!(passes, question!), "session", frame), frame), site) };
  if (server === "wraps next") return { value: callable(at, ([handler = data("handler", at)]) => guarded(handler, passes, site)) };
  return { value: guarded(question!.value(server.wraps), passes, site) };
}
