import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { and, type Formula, hasPermissions, not, or, TRUE } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { invoke } from "../../eval/calls.ts";
import { awaited } from "../../eval/promises.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf } from "../../eval/lists.ts";
import { member } from "../../eval/objects.ts";
import { choice, isNothing, literal, mapChoices, type Value } from "../../eval/value.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion, PartModel } from "../../policy/presets/check-model.ts";
import { callable, EITHER_WAY, modelled } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import { allowedBy, decisive, throwsIn, viewerUser } from "../../policy/presets/rules.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const decisionOf = (type: string, at: Place, members: Record<string, Value> = {}): Value =>
  record({ type: literal(type, at), ...members }, at);

/** A built-in step: it says nothing when it passes, and otherwise ends the rail. */
function step(
  question: CheckQuestion,
  passes: (context: Value, frame: Frame) => Formula,
  decision = decisionOf("deny", question.at),
): Value {
  const { at } = question;
  return callable("step", question, ([context = literal(undefined, at)], _, frame) =>
    choice(passes(context, frame), literal(undefined, at), record({ decision }, at)),
  );
}

const isSignedIn = (context: Value, frame: Frame): Formula => truthy(member(context, "user", frame), frame);

function holds(question: CheckQuestion, context: Value, frame: Frame): Formula {
  const test = question.value("0");
  const at = test.kind === "function" && test.node.body ? test.frame.module.place(test.node.body) : question.at;
  return decisive(allowedBy(test, [context], frame), at);
}

/** The context's user is the viewer. Whoever has a role is signed in, unless the code can tell. */
function withViewer(given: Value, { set, at }: CheckQuestion, frame: Frame): Value {
  const isThere = truthy(member(given, "user", frame), frame);
  const user = choice(hasPermissions(isThere) ? isThere : TRUE, viewerUser(set.name, at), literal(null, at));
  return record({ user }, at, (key) => member(given, key, frame));
}

/** What a step adds to the context counts above what was there, but a user who is looked up again is still the viewer. */
function enriched(context: Value, added: Value, frame: Frame): Value {
  const part = (key: string): Value =>
    mapChoices(member(added, key, frame), (value) =>
      isNothing(value) || (key === "user" && value.kind === "unknown") ? member(context, key, frame) : value,
    );
  return isNothing(added) ? context : record({}, context.at, part);
}

function evaluated(steps: Value, given: Value, question: CheckQuestion, frame: Frame): Value {
  const { at } = question;
  let context = withViewer(given, question, frame);
  const endings = itemsOf(steps, frame).map(({ value: fn, when }) => {
    const [result, throws] = [awaited(invoke(fn, [context], at, frame)), throwsIn(fn, [context], frame)];
    const decision = member(result, "decision", frame);
    context = enriched(context, member(choice(when, result, literal(undefined, at)), "context", frame), frame);
    const is = (type: string): Formula =>
      decisive(and(not(throws), equals(member(decision, "type", frame), literal(type, at), frame)), fn.at);
    const to = member(decision, "to", frame);
    const ending = choice(
      is("allow"),
      decisionOf("allow", at),
      choice(is("redirect"), decisionOf("redirect", at, { to }), decisionOf("deny", at, { reason: question.other("reason") })),
    );
    return { ends: decisive(and(when, or(throws, truthy(decision, frame))), fn.at), ending };
  });
  const decision = endings.reduceRight((later, { ends, ending }) => choice(ends, ending, later), decisionOf("allow", at));
  return record({ decision, context }, at);
}

function railOf(question: CheckQuestion): Value {
  const evaluate = callable("evaluate", question, ([given = question.other("context")], _, frame) =>
    evaluated(question.value("1"), given, question, frame),
  );
  return record({ name: question.value("0"), evaluate }, question.at);
}

/** Where a check has its rail and its context. */
type Paths = [rail: string, context: string];

function resultAt([rail, context]: Paths, question: CheckQuestion): Value {
  const { at, frame } = question;
  const given = question.value(context);
  return mapChoices(member(question.value(rail), "evaluate", frame), (evaluate) => {
    if (evaluate.kind === "unknown" && evaluate.apply)
      return invoke(evaluate, [given.kind === "function" ? invoke(given, [], at, frame) : given], at, frame);
    const refusal = choice(
      question.doubt("its rail cannot be followed to a redirect"),
      decisionOf("redirect", at, { to: question.other("to") }),
      decisionOf("deny", at),
    );
    return record(
      { decision: choice(question.doubt("its rail cannot be followed"), decisionOf("allow", at), refusal), context: given },
      at,
    );
  });
}

function decides(type: string, paths: Paths, question: CheckQuestion): Formula {
  const { at, frame } = question;
  return equals(member(member(resultAt(paths, question), "decision", frame), "type", frame), literal(type, at), frame);
}

/** `names` are those of what is shown while loading, what is shown on a deny, and what is called on a redirect. */
function boundary(paths: Paths, [loading, denied, redirected]: [string, string, string]): CheckModel {
  const on =
    (type: string): PartModel =>
    (_, question) => ({ when: decides(type, paths, question) });
  return {
    slots: () => [],
    passes: (question) => decides("allow", paths, question),
    parts: { [paths[1]]: EITHER_WAY, [loading]: EITHER_WAY, [denied]: on("deny"), [redirected]: on("redirect") },
  };
}

/** There is no decision until the rail has run. */
function useRail(question: CheckQuestion): Value {
  const { at, frame } = question;
  const [result, isDone] = [resultAt(["0", "1"], question), truthy(question.other("done"), frame)];
  const later = (key: string): Value => choice(isDone, member(result, key, frame), literal(undefined, at));
  return record(
    { status: choice(isDone, literal("done", at), literal("loading", at)), decision: later("decision"), context: later("context") },
    at,
  );
}

const REQUIRE_ROLE: PresetCheck = {
  call: "requireRole",
  role: "0",
  model: { result: (passes, question) => step(question, (context, frame) => and(isSignedIn(context, frame), passes)) },
};

const library: Library = { packages: ["authrail"], isTokenless: true, goesByNames: true };

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
  checks: checksFrom(library, [
    REQUIRE_ROLE,
    modelled("requireAuth", (question) => step(question, isSignedIn, decisionOf("redirect", question.at, { to: question.value("0") }))),
    modelled("allowIf", (question) => step(question, (context, frame) => holds(question, context, frame))),
    modelled("blockIf", (question) => step(question, (context, frame) => not(holds(question, context, frame)))),
    modelled("createRail", railOf),
    modelled("useRail", useRail),
    {
      element: "RailBoundary",
      role: "rail",
      fallback: "denied",
      model: boundary(["rail", "context"], ["fallback", "denied", "onRedirect"]),
    },
    { call: "protect", role: "0", effect: "hides", model: { ...boundary(["0", "1"], ["3", "4", "2"]), curried: true } },
  ]),
  quiet: ["require-description"],
};

export const authrail: Plugin = { name: "authrail", presets: { authrail: preset } };
