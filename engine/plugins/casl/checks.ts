import { paired, pairSlots } from "../../checks/pairs.ts";
import { slotsAtPath } from "../../checks/sites.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { booleanOf, choice, foldChoices, isNothing, literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { doubtAbout, FALSE, type Formula, ifElse, not, or, permissionAtoms, replacePermissions } from "../../logic/formula.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import type { CheckModel, CheckQuestion, PartModel, Site, Slot } from "../../policy/presets/check-model.ts";
import { doubtful, givesGrants } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import { functionAround, memberName, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import { isOfAbility } from "./origin.ts";
import { UNTOLD } from "./ruling.ts";
import { isType, typeOfSubject } from "./subjects.ts";

const ACTION_PROPS = ["I", "do"];
const SUBJECT_PROPS = ["of", "a", "an", "this", "on"];

function isShared(asked: Formula): boolean {
  const atoms = permissionAtoms(asked).filter((atom) => atom.kind === "token");
  return atoms.some(({ token, set }) => atoms.some((other) => other.token === token && other.set !== set));
}

/** When the viewer's ability allows an action. Checks of two records, or of two fields, are two conditions. */
function allows(action: Value, subject: Value, field: Value, question: CheckQuestion): Formula {
  const { frame, at } = question;
  const ofField = (one: Plain, type: Plain, named: Plain): Formula => {
    const isTold = stringIn(type) !== undefined;
    const hasInput = !isType(one);
    const detail = isNothing(named) ? undefined : (stringIn(named) ?? UNTOLD);
    const key = `${hasInput ? ` of ${frame.evaluator.keyOf(one)}` : ""}${detail ? ` in ${frame.evaluator.keyOf(named)}` : ""}`;
    const open = isTold ? (detail === UNTOLD ? named : undefined) : type;
    const asked = question.tokens(paired(isTold ? type : literal(UNTOLD, at), action, frame));
    if (isShared(asked)) return doubtAbout(asked, "several abilities have this token, and we cannot tell which one is asked", at);
    return replacePermissions(asked, (atom) =>
      atom.kind === "token" ? { ...atom, key: atom.key + key, hasInput, detail, query: open && { value: open, frame } } : atom,
    );
  };
  const ofSubject = (one: Plain): Formula =>
    foldChoices(
      isNothing(one) ? literal("all", at) : typeOfSubject(one),
      (type) => foldChoices(field, (named) => ofField(one, type, named), ifElse),
      ifElse,
    );
  return foldChoices(subject, ofSubject, ifElse);
}

/** The call that makes an ability on the spot, as in `abilityFor(member).can(…)`, also through a constant of the same function. */
function makerOf(wrapped: Node): Node | undefined {
  const node = unwrap(wrapped);
  if (node.type === "MemberExpression") return makerOf(node.object);
  const binding = node.type === "Identifier" ? lookup(node.name, node) : undefined;
  const init = binding?.owner && binding.owner === functionAround(node) ? initOf(binding) : undefined;
  return init && init.end <= node.start ? makerOf(init) : node.type === "CallExpression" ? node : undefined;
}

/** An ability that is made for one of a list, or for a role that is written out, is not the viewer's. */
function aboutOwner(passes: Formula, question: CheckQuestion): Formula {
  const maker = question.node && makerOf(question.node.callee);
  const given = maker?.type === "CallExpression" ? maker.arguments.map((argument) => evaluate(argument, question.frame)) : [];
  const callee = question.node && unwrap(question.node.callee);
  const key = callee?.type === "MemberExpression" ? memberName(unwrap(callee.object)) : undefined;
  // As in `abilities.admin.can(…)`.
  if (key !== undefined && key !== "user" && question.set.roles.has(key)) return question.about(literal(key, question.at), passes);
  const isOwner = (value: Value): boolean => value.kind !== "literal" || question.set.roles.has(String(value.value));
  return given.filter(isOwner).reduce((formula, owner) => question.about(owner, formula), passes);
}

/** A check without a subject asks about `all`. */
function slotsOf(site: Site, frame: Frame, subjects: string[]): Slot[] {
  if (subjects.some((path) => slotsAtPath(site, path, frame).some(({ value }) => !isNothing(value)))) return pairSlots(site, frame);
  return slotsAtPath(site, site.check.path.join("."), frame).map((slot) => ({
    ...slot,
    value: paired(literal("all", slot.value.at), slot.value, frame),
  }));
}

const ofCall = (question: CheckQuestion): Formula =>
  aboutOwner(allows(question.value("0"), question.value("1"), question.value("2"), question), question);

const METHOD: CheckModel = { lead: "1", resourceOf: typeOfSubject, slots: (site, frame) => slotsOf(site, frame, ["1"]), passes: ofCall };
const ALWAYS_OURS: CheckModel["fits"] = (_, traced) => !traced.home?.node;

const errorOf = (passes: Formula, question: CheckQuestion): Value =>
  choice(passes, literal(undefined, question.at), { ...question.other("error"), isTruthy: true });

export const METHODS: PresetCheck[] = [
  ...["can", "$can"].map((call) => ({ call, model: { ...METHOD, fits: isOfAbility } })),
  { call: "cannot", model: { ...METHOD, fits: isOfAbility, passes: (question) => not(ofCall(question)) } },
  { call: "throwUnlessCan", effect: "throws", model: { ...METHOD, fits: ALWAYS_OURS } },
  { call: "unlessCan", model: { ...METHOD, fits: ALWAYS_OURS, result: errorOf } },
  ...["relevantRuleFor", "rulesFor", "possibleRulesFor"].map((call) => ({
    call,
    model: { ...METHOD, ...givesGrants(call).model, slots: METHOD.slots, fits: isOfAbility },
  })),
  ...["actionsFor", ...["some", "every", "find", "filter"].map((method) => `ability.rules.${method}`)].map((call) => ({
    call,
    model: { ...givesGrants(call).model, fits: ALWAYS_OURS },
  })),
  givesGrants("permittedFieldsOf"),
];

const firstOf = (props: string[], question: CheckQuestion): Value =>
  props.map((prop) => question.value(prop)).reduceRight((later, value) => choice(truthy(value, question.frame), value, later));

function ofElement(question: CheckQuestion): Formula {
  const passes = allows(firstOf(ACTION_PROPS, question), firstOf(SUBJECT_PROPS, question), question.value("field"), question);
  return ifElse(isOn("not", question), not(passes), passes);
}

/** In a template, a bare attribute is an empty string. */
const isOn = (prop: string, question: CheckQuestion): Formula => or(question.is(prop, ""), truthy(question.value(prop), question.frame));

/** Up to @casl/react 5 a function is told a boolean. Later, and in Vue, it is told an object. */
function takesObject(children: Value): boolean {
  const [first] = children.kind === "function" ? children.node.params : [];
  if (children.kind !== "function" || first?.type !== "Identifier") return true;
  return children.frame.module.references(lookup(first.name, first)!).some((read) => memberName(parentOf(read)) !== undefined);
}

const content: PartModel = (passes, question) => {
  const { at } = question;
  const [children, passesThrough] = [question.value("children"), isOn("passThrough", question)];
  if (passesThrough === FALSE && children.kind !== "function") return undefined;
  const [allowed, ability] = [booleanOf(passes, at), question.other("ability")];
  const told = record({ isAllowed: allowed, allowed, ability, reason: doubtful("reason", "a rule gives this reason", question) }, at);
  return { when: or(passesThrough, passes), args: takesObject(children) ? [told] : [allowed, ability] };
};

const ELEMENT: CheckModel = {
  resourceOf: typeOfSubject,
  slots: (site, frame) => slotsOf(site, frame, SUBJECT_PROPS),
  passes: ofElement,
  parts: { children: content, "#default": content },
};

export const ELEMENTS: PresetCheck[] = ["Can", "createContextualCan()", "createCanBoundTo()"].flatMap((element) =>
  ACTION_PROPS.flatMap((token) => SUBJECT_PROPS.map((lead) => ({ element, label: "Can", token, model: { ...ELEMENT, lead } }))),
);
