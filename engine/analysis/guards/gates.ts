import type { Check } from "../../policy/config/types.ts";
import type { Site } from "../../policy/presets/check-model.ts";
import { missingMemberAt } from "../../checks/misspelt.ts";
import { slotsOf } from "../../checks/sites.ts";
import { Question } from "../presets/question.ts";
import type { Project } from "../../project/project.ts";
import { type ast, attributeOf, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { valueOfObject } from "../../eval/objects.ts";
import { booleanOf, list, literal, mapChoices, objectOf, type Value } from "../../eval/value.ts";
import { aboutSubject } from "./subjects.ts";
import { camelCase } from "../../base/wording.ts";
import { type Asking, formulaOfChecks, valueAt } from "./check-formulas.ts";
import { allOf, type Formula, labelled, LOOKING, or, unresolved } from "../../logic/formula.ts";

/** A check at one site, and when it passes. */
export interface Gate {
  check: Check;
  passes: Formula;
  /** Set for a library's check that has a model. */
  question?: Question;
  /** For a check that answers for each token of its list: those answers. */
  answers?: Value;
}

/** What a gate asks of the UI that it holds. */
export const guardOf = ({ check, passes, question }: Gate): Formula =>
  question?.part(["children"], passes)?.when ?? (check.effect === "disables" ? or(passes, LOOKING) : passes);

/** A template's `required-scope` is lowered to `requiredScope`, and its slot `fallback` to `#fallback`. */
export const isSameProp = (written: string, wanted: string): boolean =>
  camelCase(written.replace(/^#/, "")) === camelCase(wanted.replace(/^#/, ""));

const hasEffect = (check: Check): boolean => check.effect !== "none" && check.effect !== "code";

/** The source of a call's or tag's other inputs: two checks that differ in them may disagree for one user. */
function contextOf(node: ast.CallExpression | ast.JSXElement, checks: Check[], module: Module): string {
  const paths = checks.flatMap(({ path, mode, fallback }) => [path.join("."), mode?.at, fallback, "key"]);
  const others = (part: Node, path: string): Node[] => {
    const inner = unwrap(part);
    if (paths.includes(path) || paths.includes("*")) return [];
    if (inner.type !== "ObjectExpression") return [part];
    return inner.properties.filter(
      (entry) => entry.type !== "Property" || !paths.includes(`${path}.${nameOfKey(entry.key, entry.computed)}`),
    );
  };
  const parts =
    node.type === "CallExpression"
      ? node.arguments.flatMap((argument, index) => (checks[0]!.effect === "hides" ? [] : others(argument, String(index))))
      : node.openingElement.attributes.filter(
          (part) => part.type !== "JSXAttribute" || !paths.some((path) => path && isSameProp(nameOfKey(part.name, false)!, path)),
        );
  return parts
    .map((part) =>
      module
        .source(part)
        .replace(/\s+/g, "")
        .replace(/^(\w+):\1$/, "$1"),
    )
    .sort()
    .join();
}

/** A list of booleans in the order of the tokens, or an object with one for each. */
function answersOf(checks: Check[], asking: Asking, project: Project): Value {
  const { frame, at } = asking;
  const single = checks.map((check): Check => ({ ...check, path: [], list: "all" }));
  const answer = (given: Value): Value =>
    booleanOf(formulaOfChecks(single, { ...asking, given }, project) ?? unresolved("it is given no token", at), at);
  return mapChoices(valueAt(asking, checks[0]!.path), (asked): Value => {
    if (asked.kind !== "list") return asked.kind === "unknown" ? frame.evaluator.derived("answers", [answer(asked)], at) : answer(asked);
    if (checks[0]!.list === "each") return { ...asked, items: asked.items.map((item) => ({ ...item, value: answer(item.value) })) };
    const entries = asked.items.flatMap(({ value }) =>
      value.kind === "literal" ? { key: String(value.value), at, value: () => answer(value) } : [],
    );
    return entries.length === asked.items.length ? objectOf(entries, at) : frame.evaluator.derived("answers", [answer(asked)], at);
  });
}

/** A check that is given a member which does not exist gets no token, and what it does then is its own affair. */
function misspeltGate(node: Site["node"], checks: Check[], frame: Frame): Gate | undefined {
  const isMisspelt = checks.some((check) => slotsOf({ node, check }, frame).some((slot) => missingMemberAt(slot, frame)));
  return isMisspelt
    ? { check: { ...checks[0]!, model: undefined }, passes: unresolved("its token does not exist", frame.module.place(node)) }
    : undefined;
}

export function gateOf(checks: Check[], asking: Asking, project: Project): Gate | undefined {
  const passes = formulaOfChecks(checks, asking, project);
  const check = checks[0]!;
  const answers = passes && (check.list === "each" || check.list === "keyed") ? answersOf(checks, asking, project) : undefined;
  return passes && { check, passes, answers, question: check.model && new Question(checks, asking, project) };
}

export function gateOfCall(node: ast.CallExpression, frame: Frame, project: Project): Gate | undefined {
  const { module, evaluator } = frame;
  const checks = project.index.known.named(node.callee, "call", module, evaluator.reading).filter(hasEffect);
  if (!checks.length) return undefined;
  const at = module.place(node);
  const asked =
    gateOf(checks, { given: list(argumentsOf(node, frame), at), frame, at, node, context: contextOf(node, checks, module) }, project) ??
    misspeltGate(node, checks, frame);
  const gate =
    asked && !asked.check.model
      ? { ...asked, passes: aboutSubject(asked.passes, node, asked.check, frame, project.set(asked.check.set)) }
      : asked;
  return (
    gate && (gate.check.effect === "boolean" || gate.check.effect === "throws" ? gate : { ...gate, passes: labelled(gate.passes, at) })
  );
}

/** For the outer call of `withPermission(token)(handler)`. */
export function gateOfCurried(node: ast.CallExpression, frame: Frame, project: Project): Gate | undefined {
  const callee = project.index.known.configured.some((check) => check.model?.curried) ? evaluate(node.callee, frame) : undefined;
  const madeBy = (value: Value | undefined): Gate | undefined => {
    const inner = value?.kind === "unknown" ? value.call : undefined;
    if (inner?.node.type !== "CallExpression") return undefined;
    const gate = gateOfCall(inner.node, inner.frame, project);
    if (gate) return gate.check.model?.curried ? { ...gate, question: undefined } : undefined;
    // A library's `compose(withPermission(token), …)` most likely applies it.
    const handed = argumentsOf(inner.node, inner.frame).flatMap((argument) => madeBy(argument) ?? []);
    const skipped = unresolved("we cannot see whether this applies its check", inner.frame.module.place(inner.node));
    return handed[0] && { ...handed[0], passes: or(allOf(handed.map(({ passes }) => passes)), skipped) };
  };
  return madeBy(callee);
}

export function gateOfElement(node: ast.JSXElement, frame: Frame, project: Project): Gate | undefined {
  const { module, evaluator } = frame;
  const { name, attributes } = node.openingElement;
  const isWritten = ({ path }: Check): boolean =>
    attributes.some((part) => part.type === "JSXAttribute" && isSameProp(nameOfKey(part.name, false)!, path[0]!));
  const checks = project.index.known
    .named(name, "element", module, evaluator.reading)
    .filter((check) => hasEffect(check) && (check.name !== "*" || isWritten(check)));
  if (!checks.length) return undefined;
  const at = module.place(node.openingElement);
  const props = valueOfObject(node, frame);
  const given: Value = { ...props, get: (key) => props.get(attributeOf(node, key) ? key : camelCase(key)) };
  const gate = gateOf(checks, { given, frame, at, context: contextOf(node, checks, module) }, project) ?? misspeltGate(node, checks, frame);
  return gate && { ...gate, passes: labelled(gate.passes, at) };
}

/** As in `v-permission:or` and `v-permission.all`. */
const LIST_QUALIFIERS = new Map<string, Check["list"]>([
  ["or", "any"],
  ["any", "any"],
  ["some", "any"],
  ["and", "all"],
  ["all", "all"],
  ["every", "all"],
]);

/** `qualifierOf` gives a directive's argument and modifiers, joined by dots. */
export function gatesOfDirectives(
  node: ast.JSXElement,
  frame: Frame,
  project: Project,
  qualifierOf: (attribute: Node) => string | undefined,
): Gate[] {
  const { known } = project.index;
  return (known.has("directive") ? node.openingElement.attributes : []).flatMap((attribute) => {
    const checks = attribute.type === "JSXAttribute" ? known.ofDirective(attribute).filter(hasEffect) : [];
    if (attribute.type !== "JSXAttribute" || !checks.length) return [];
    const at = frame.module.place(attribute);
    const given = attribute.value ? evaluate(attribute.value, frame) : literal(undefined, at);
    const qualifier = qualifierOf(attribute);
    const list = LIST_QUALIFIERS.get(qualifier ?? "");
    const passes = formulaOfChecks(list ? checks.map((check) => ({ ...check, list })) : checks, { given, frame, at, context: "" }, project);
    const asked = qualifier !== undefined && !list ? unresolved("an argument or modifier may change what this directive does", at) : passes;
    return asked ? { check: checks[0]!, passes: labelled(asked, at) } : [];
  });
}
