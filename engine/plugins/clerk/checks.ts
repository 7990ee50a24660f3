import { invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { member } from "../../eval/objects.ts";
import { promiseOf } from "../../eval/promises.ts";
import { booleanOf, foldChoices, isNothing, literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { allOf, and, anyOf, constant, FALSE, type Formula, ifElse, not, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { callable, IF_DENIED } from "../../policy/presets/models.ts";
import { isCallee, nameOfKey, type Node, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import type { Trace } from "../../syntax/trace.ts";

export const PREFIX = "org:";
const KEYS = ["role", "permission", "feature", "plan", "reverification"];

/** The detail of a token that the server is asked for. */
export const ON_SERVER = "server";

function ofKey(key: string, value: Plain, question: CheckQuestion): Formula {
  if (key === "role" || key === "permission")
    return value.kind === "literal" && !stringIn(value) ? FALSE : key === "role" ? question.roles(value) : question.tokens(value);
  // A plan or a feature is bought, whatever the role.
  return { kind: "other", key: `clerk ${key} ${question.frame.evaluator.keyOf(value)}`, at: value.at };
}

/** Every key that is given must hold, and one must be given. */
function has(params: Value, question: CheckQuestion): Formula {
  const isAbsent = (value: Plain): boolean => value.kind === "literal" && value.value === undefined;
  const values = KEYS.map((key) => member(params, key, question.frame));
  return and(
    anyOf(values.map((value) => foldChoices(value, (one) => constant(!isAbsent(one)), ifElse))),
    allOf(values.map((value, index) => foldChoices(value, (one) => (isAbsent(one) ? TRUE : ofKey(KEYS[index]!, one, question)), ifElse))),
  );
}

/** For `has => has({ … })`. */
function ofCondition(condition: Value, question: CheckQuestion): Formula {
  const given = callable("has", question, ([params = literal(undefined, question.at)], at) => booleanOf(has(params, question), at));
  return truthy(invoke(condition, [given], question.at, question.frame), question.frame);
}

/** Without any of its keys, a gate asks only for a user. */
function ofParams(params: Value, question: CheckQuestion): Formula {
  const asks = anyOf(KEYS.slice(0, -1).map((key) => truthy(member(params, key, question.frame), question.frame)));
  return asks === FALSE
    ? TRUE
    : KEYS.some((key) => member(params, key, question.frame).kind === "unknown")
      ? has(params, question)
      : ifElse(asks, has(params, question), TRUE);
}

const onServer = (passes: Formula): Formula =>
  replacePermissions(passes, (atom) => (atom.kind === "token" ? { ...atom, detail: ON_SERVER } : atom));

const comesFromAuth = ({ names }: Trace, maker: RegExp): boolean =>
  names.some((name) => name.slice(0, -1).some((word) => maker.test(word)));

/** No other `has` is given an object that is written out with these keys. */
function isGivenParams(callee: Node): boolean {
  const call = isCallee(callee) ? parentOf(rewrap(callee)) : undefined;
  const params = call?.type === "CallExpression" && call.arguments[0] ? unwrap(call.arguments[0]) : undefined;
  return (
    params?.type === "ObjectExpression" &&
    params.properties.some((part) => part.type === "Property" && KEYS.includes(nameOfKey(part.key, part.computed) ?? ""))
  );
}

const HAS: CheckModel = {
  mark: /\b(useAuth|getAuth|auth|checkAuthorization)\b|\bhas\W{0,3}(value\W{0,3})?\(\s*\{/,
  fits: (callee, traced) =>
    !traced.home?.node &&
    (isGivenParams(callee) ||
      /^(useAuth|getAuth|auth)(\(\))?$/.test(traced.names.at(-1)!.findLast((word) => !/^(has|value)$/.test(word)) ?? "")),
  passes: (question) => has(question.value("0"), question),
};

const isSignInOnly = (given: Value): boolean =>
  isNothing(given) || (given.kind === "object" && !given.rest() && !KEYS.some((key) => given.get(key)));

/** Since Clerk 6 `auth.protect` gives a promise, which stops only those who wait for it. */
const isWaitedFor = ({ node }: CheckQuestion): boolean => !node || rewrap(node) !== node || parentOf(node).type !== "ExpressionStatement";

const PROTECT: CheckModel = {
  server: "throws",
  fits: (_, traced) => !traced.home?.node,
  passes(question) {
    const ofGiven = (given: Plain): Formula => (given.kind === "function" ? ofCondition(given, question) : ofParams(given, question));
    return isSignInOnly(question.value("0")) ? undefined : onServer(foldChoices(question.value("0"), ofGiven, ifElse));
  },
};

const AWAITED_PROTECT: CheckModel = {
  ...PROTECT,
  returns: (passes, question) => (isWaitedFor(question) ? passes : TRUE),
  result: (passes, question) =>
    promiseOf(
      () => question.other("auth"),
      question.at,
      question.frame,
      () => not(passes),
    ),
};

const GATE: CheckModel = { server: "gives user", parts: { fallback: IF_DENIED, "#fallback": IF_DENIED } };

/** The viewer is signed in. */
function ofWhen(when: Plain, question: CheckQuestion): Formula {
  if (when.kind === "literal") return constant(when.value === "signed-in");
  return when.kind === "function" ? ofCondition(when, question) : has(when, question);
}

const SHOW: CheckModel = { ...GATE, passes: (question) => foldChoices(question.value("when"), (when) => ofWhen(when, question), ifElse) };

const PROTECT_ELEMENT: CheckModel = {
  ...GATE,
  passes: (question) => question.given("condition", (condition) => ofCondition(condition, question), ofParams(question.input, question)),
};

const asking = (check: PresetCheck, path: string): PresetCheck[] => [
  { ...check, token: `${path}permission`, prefix: PREFIX },
  { ...check, role: `${path}role`, prefix: PREFIX },
];

const SERVER_HAS: CheckModel = {
  ...HAS,
  fits: (callee, traced, ...rest) => HAS.fits!(callee, traced, ...rest) && comesFromAuth(traced, /^(getAuth|auth)(\(\))?$/),
  passes: (question) => onServer(has(question.value("0"), question)),
};

export const CHECKS: PresetCheck[] = [
  ...["auth().has", "getAuth().has", "auth.has"].flatMap((call) => asking({ call, label: "has", model: SERVER_HAS }, "0.")),
  ...["has", "has.value"].flatMap((call) => asking({ call, label: "has", model: HAS }, "0.")),
  ...asking(
    { call: "checkAuthorization", model: { ...HAS, fits: (_, traced) => traced.names.at(-1)!.length > 1 && !traced.home?.node } },
    "0.",
  ),
  ...asking({ call: "auth.protect", effect: "throws", model: AWAITED_PROTECT }, "0."),
  ...asking({ call: "auth().protect", label: "auth.protect", effect: "throws", model: PROTECT }, "0."),
  ...asking({ element: "Show", model: SHOW }, "when."),
  { element: "SignedOut", token: "when", model: { slots: () => [], passes: () => FALSE } },
  ...asking({ element: "Protect", model: PROTECT_ELEMENT }, ""),
];
