import { docCommentAt } from "../../policy/definitions/doc-comment.ts";
import type { SourceContext } from "../../policy/definitions/read-catalog.ts";
import { entriesIn, settled } from "../../policy/definitions/settled.ts";
import type { TokenEntry } from "../../policy/definitions/types.ts";
import { and, type Formula, ifElse, not, or, unresolved } from "../../logic/formula.ts";
import { isNew } from "../../base/memo.ts";
import { InputError, type Place } from "../../base/place.ts";
import { type ast, contains, isClass, isFunction, memberName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { trace } from "../../syntax/trace.ts";
import { argumentsOf, enter, invoke, returnedBy } from "../../eval/calls.ts";
import { awaited } from "../../eval/promises.ts";
import { isNullish, truthy } from "../../eval/conditions.ts";
import { outcomeOf } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { choice, type Entry, literal, objectOf, type ObjectValue, stringIn, type Value } from "../../eval/value.ts";
import type { RuleSite } from "../../policy/presets/library.ts";
import { record } from "../../policy/presets/record.ts";
import { allowedBy, fact, throwsIn, viewerUser } from "../../policy/presets/rules.ts";

const HOOKS = ["before", "after"] as const;
const STEPS = ["define", "policy", ...HOOKS];
const MAX_ARGUMENTS = 4;

type Hooks = Record<(typeof HOOKS)[number], Value[]>;

interface Ability extends Entry {
  /** Those of its policy. */
  hooks?: Hooks;
}

/** What `initialize` is told. */
interface Abilities extends ObjectValue {
  abilities: Ability[];
  hooks: Hooks;
}

const unreadable = (what: string, at: Place): InputError => new InputError(`Cannot work out ${what} without running the code.`, at);

/** A class's methods, with those that it inherits from the app's own classes. */
function methodsOf(name: Node, module: Module, frame: Frame, seen = new Set<Node>()): Entry[] | undefined {
  const { evaluator } = frame;
  const { home } = trace(name, module, evaluator.reading);
  const owner = home?.node;
  if (!owner || !isClass(owner) || !isNew(seen, owner)) return undefined;
  const there = evaluator.top(evaluator.reading.module(home.file)!).around(owner);
  const own = owner.body.body.flatMap((part): Entry[] => {
    const isMethod =
      part.type === "MethodDefinition"
        ? part.kind === "method"
        : part.type === "PropertyDefinition" && !!part.value && isFunction(unwrap(part.value));
    if (
      !isMethod ||
      !("key" in part) ||
      part.static ||
      part.key.type === "PrivateIdentifier" ||
      /^(private|protected)$/.test(part.accessibility ?? "")
    )
      return [];
    const key = nameOfKey(part.key, part.computed);
    return key === undefined ? [] : [{ key, at: there.module.placeOfValue(part.key), value: () => evaluate(part.value!, there) }];
  });
  return [...((owner.superClass && methodsOf(owner.superClass, there.module, frame, seen)) ?? []), ...own];
}

function abilitiesIn(name: string, policy: Value): Ability[] {
  const { node, frame } = (policy.kind === "unknown" && policy.call) || {};
  const written =
    policy.kind === "object"
      ? entriesIn(policy)
      : node?.type === "NewExpression"
        ? methodsOf(node.callee, frame!.module, frame!)
        : undefined;
  if (!written) throw unreadable("this policy's methods", policy.at);
  const methods = new Map(written.map((entry) => [entry.key, entry]));
  const hook = (key: string): Value[] => (methods.has(key) ? [methods.get(key)!.value()] : []);
  const hooks = { before: hook("before"), after: hook("after") };
  return [...methods.values()]
    .filter(({ key }) => !Object.hasOwn(hooks, key))
    .map((entry) => ({ ...entry, key: `${name}:${entry.key}`, hooks }));
}

/** Evaluates the function that `initialize` is given, with a builder that notes what it is told. */
export function abilitiesOf(node: ast.CallExpression, frame: Frame): Abilities {
  const at = frame.module.place(node);
  const [abilities, hooks]: [Ability[], Hooks] = [[], { before: [], after: [] }];
  const noted = new Set<number>();
  const note = (step: string, [first = literal(undefined, at), second = fact("nothing", at)]: Value[], place: Place): Value => {
    if (place.file === at.file) noted.add(place.end);
    const name = step === "define" || step === "policy" ? stringIn(settled(first)) : undefined;
    if (step === "before" || step === "after") hooks[step].push(first);
    else if (name === undefined) throw new InputError("An ability's name must be a string.", first.at);
    else abilities.push(...(step === "define" ? [{ key: name, at: first.at, value: () => second }] : abilitiesIn(name, second)));
    return builder;
  };
  const method = (step: string): Value => ({ ...fact(step, at), isTruthy: true, apply: (args, place) => note(step, args, place) });
  const builder: Value = record(Object.fromEntries(STEPS.map((step) => [step, method(step)])), at, (key) => fact(key, at));

  const [build = literal(undefined, at)] = argumentsOf(node, frame);
  const building = build.kind === "function" ? enter(build, [builder], frame) : undefined;
  if (!building) throw unreadable("the abilities", build.at);
  // Code that we cannot read may be handed the builder, and define more.
  const unread = outcomeOf(building.fn!.body, building).exits.find((exit) => exit.kind === "throw" && exit.node.type === "CallExpression");
  const built = returnedBy(building);
  if (unread || built.kind === "unknown")
    throw unreadable("what this call defines", unread ? building.module.place(unread.node) : built.at);
  for (const call of frame.module.calls) {
    const step = memberName(unwrap(call.callee)) ?? "";
    if (!STEPS.includes(step) || noted.has(call.end)) continue;
    if (contains(node, call) && (step === "define" || step === "policy"))
      throw unreadable("what this call defines", frame.module.place(call));
    const isOnGate = trace(call.callee, frame.module).names.some((name) => name[0] === "initialize()");
    if (isOnGate) note(step, argumentsOf(call, frame.around(call)), frame.module.place(call));
  }
  return { ...objectOf(abilities, at), abilities, hooks };
}

/** A hook's parameters are told by their names, the user being the first unless its name says otherwise. */
function hookArguments(hook: Value, user: Value, token: Value): Value[] {
  const names =
    hook.kind === "function" ? hook.node.params.map((parameter) => (parameter.type === "Identifier" ? parameter.name : "")) : [""];
  return names.map((name, index) =>
    /abilit|action|method|name/i.test(name)
      ? token
      : /user|actor/i.test(name) || (!index && !/result/i.test(name))
        ? user
        : fact(`hook ${index}`, hook.at),
  );
}

function ruleOf({ key, at, value, hooks: own }: Ability, shared: Hooks, set: string, frame: Frame): Formula {
  const user = viewerUser(set, at);
  const whole = literal(key, at);
  // A policy's hook may be told the method's name or the whole token.
  const either = choice(unresolved("the name that a hook is told", at), whole, literal(key.slice(key.indexOf(":") + 1), at));
  const verdicts = (kind: keyof Hooks): { decides: Formula; allows: Formula }[] =>
    [...shared[kind].map((hook) => [hook, whole]), ...(own?.[kind] ?? []).map((hook) => [hook, either])].map(([hook, token]) => {
      const args = hookArguments(hook!, user, token!);
      const [result, throws] = [awaited(invoke(hook!, args, at, frame)), throwsIn(hook!, args, frame)];
      return { decides: or(throws, not(isNullish(result, frame))), allows: and(not(throws), truthy(result, frame)) };
    });

  const others = Array.from({ length: MAX_ARGUMENTS }, (_, index) => fact(`argument ${index}`, at));
  const first = verdicts("before").reduceRight(
    (later, { decides, allows }) => ifElse(decides, allows, later),
    allowedBy(value(), [user, ...others], frame),
  );
  // Whether an `after` hook overrules a verdict is left open, so only one that agrees with it settles anything.
  const overrules = unresolved("an after hook may overrule it", at);
  return verdicts("after").reduce((earlier, { decides, allows }) => ifElse(and(decides, overrules), allows, earlier), first);
}

export function readAbilities(value: Value, { files }: SourceContext, { set, frame }: RuleSite): TokenEntry[] | undefined {
  if (!("abilities" in value) || !frame) return undefined;
  const { abilities, hooks } = value as Abilities;
  return abilities.map((ability) => {
    const { key, at } = ability;
    frame.evaluator.resetSteps();
    return {
      token: key,
      place: at,
      aliases: [],
      origin: "code",
      ...docCommentAt(files.text(at.file), at.start),
      rule: { allows: ruleOf(ability, hooks, set, frame) },
    };
  });
}
