import { concatenate, evaluate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { oneOf } from "../eval/objects.ts";
import { isNothing, list, literal, mapChoices, type Parameter, type Plain, stringIn, type Value } from "../eval/value.ts";
import type { Site, Slot } from "../policy/presets/check-model.ts";
import { type Node, unspread, unwrap } from "../syntax/ast.ts";
import { slotsAtPath } from "./sites.ts";

/** Each half of a token is a function's own parameter, or is written out. */
export type Halves = Record<"resource" | "action", Parameter | string>;

const halves = new WeakMap<Value, Halves>();

/** For a token that a function puts together from its own parameters. */
export const halvesOf = (token: Plain): Halves | undefined => halves.get(token);

function noteHalves(token: Value, resource: Value, action: Value): void {
  const [first, second] = [resource, action].map((half) => (half.kind === "unknown" ? half.parameter : stringIn(half)));
  if (!first || !second || token.kind !== "unknown") return;
  if (typeof first === "string" || typeof second === "string" || first.frame === second.frame)
    halves.set(token, { resource: first, action: second });
}

/** A resource and an action, or a list of actions, as whole tokens. Each keeps its action's place. */
export function paired(resource: Value, actions: Value, frame: Frame, separator = ":"): Value {
  return mapChoices(actions, (action) => {
    if (action.kind === "list")
      return { ...action, items: action.items.map((item) => ({ ...item, value: paired(resource, item.value, frame, separator) })) };
    if (isNothing(action)) return action;
    return mapChoices(resource, (first) => {
      const token = concatenate(concatenate(first, literal(separator, action.at), action.at, frame), action, action.at, frame);
      if (separator === ":") noteHalves(token, first, action);
      return token;
    });
  });
}

export function pairSlots(site: Site, frame: Frame): Slot[] {
  const { lead, fixed, resourceOf = (value: Value): Value => value } = site.check.model!;
  const own = slotsAtPath(site, site.check.path.join("."), frame);
  if (fixed) {
    const joined = (half: Value): Value =>
      fixed.action
        ? paired(resourceOf(half), literal(fixed.action, half.at), frame)
        : paired(literal(fixed.resource, half.at), half, frame);
    return own.flatMap(({ node, value }) => (isNothing(value) ? [] : { node, value: joined(value) }));
  }
  const resources = slotsAtPath(site, lead!, frame).filter(({ value }) => !isNothing(value));
  const actions = resources.length ? own : [];
  const values = resources.map(({ value }) => resourceOf(value));
  return actions.map(({ node, value }) => ({
    node,
    value: paired(oneOf(values, value.at, frame), value, frame),
    segments: resources.length === 1 ? [resources[0]!.node, node].map((half) => frame.module.placeOfValue(half)) : undefined,
  }));
}

/** The tokens of `{ resource: [actions] }`, as a list. What is not such an object stays as it is. */
export function tokensOfStatement(statement: Value, frame: Frame, separator = ":"): Value {
  return mapChoices(statement, (object) => {
    if (object.kind !== "object") return object;
    const written = frame.evaluator.reading.module(object.at.file)?.properties.filter(({ parent }) => parent!.start === object.at.start);
    const computed = object.rest() && written?.length === 1 && written[0]!.computed ? object.rest()!.inputs?.()[0] : undefined;
    // In `{ [resource]: [action] }` the key may be one of several, and each has the same actions.
    const ofKey = (key: Value): Value =>
      mapChoices(key, (one) => (one.kind === "literal" ? paired(one, actionsOf(object.get(String(one.value))!), frame, separator) : one));
    if (computed) return ofKey(computed);
    const tokens = object.entries().map(({ key, at, value }) => paired(literal(key, at), actionsOf(value()), frame, separator));
    return list([...tokens.filter((token) => !isNothing(token)), ...(object.rest() ? [object.rest()!] : [])], object.at);
  });
}

/** `{ actions: ["edit"] }` is the longer way to write `["edit"]`. */
const actionsOf = (value: Value): Value => mapChoices(value, (one) => (one.kind === "object" && one.get("actions")) || one);

/** One slot for each action that `{ resource: [actions] }` spells out. */
export function statementSlots({ node, value }: Slot, frame: Frame, separator = ":"): Slot[] {
  if (node.type !== "ObjectExpression" || value.at.start !== node.start)
    return [{ node, value: tokensOfStatement(value, frame, separator) }];
  const { module } = frame;
  return node.properties.flatMap((part): Slot[] => {
    if (part.type === "SpreadElement")
      return statementSlots({ node: unwrap(part.argument), value: evaluate(part.argument, frame) }, frame, separator);
    const resource =
      part.key.type === "Identifier" && !part.computed ? literal(part.key.name, module.place(part.key)) : evaluate(part.key, frame);
    const within = (wrapped: Node | null): Slot[] => {
      const action = wrapped && unwrap(unspread(wrapped));
      if (action?.type === "ArrayExpression") return action.elements.flatMap(within);
      if (!action) return [];
      const segments = [part.key, action].map((half) => module.placeOfValue(half));
      return [{ node: action, value: paired(resource, actionsOf(evaluate(action, frame)), frame, separator), segments }];
    };
    return within(part.value);
  });
}
