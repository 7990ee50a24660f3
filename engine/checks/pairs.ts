import { concatenate, evaluate } from "../eval/evaluate.ts";
import { unknownAt } from "../eval/evaluator.ts";
import type { Frame } from "../eval/frame.ts";
import { oneOf } from "../eval/objects.ts";
import {
  branchesOf,
  choice,
  isNothing,
  list,
  literal,
  mapChoices,
  type Parameter,
  type Plain,
  stringIn,
  type Value,
} from "../eval/value.ts";
import type { Formula } from "../logic/formula.ts";
import type { Site, Slot } from "../policy/presets/check-model.ts";
import { type ast, nameOfKey, type Node, parentOf, unspread, unwrap } from "../syntax/ast.ts";
import { slotsAtPath } from "./sites.ts";

/** Each half of a token is a function's own parameter, or is written out. */
export type Halves = Record<"resource" | "action", Parameter | string>;

const joinedFrom = new WeakMap<Value, [resource: Plain, action: Plain]>();

/** What a token that cannot be resolved was put together from. */
export const partsOfPair = (token: Plain): [resource: Plain, action: Plain] | undefined => joinedFrom.get(token);

/** For a token that a function puts together from its own parameters. */
export function halvesOf(token: Plain): Halves | undefined {
  const [resource, action] = partsOfPair(token)?.map((half) => (half.kind === "unknown" ? half.parameter : stringIn(half))) ?? [];
  if (!resource || !action) return undefined;
  return typeof resource === "string" || typeof action === "string" || resource.frame === action.frame ? { resource, action } : undefined;
}

/** The branch of a value that goes with some conditions' outcomes. */
function given(value: Value, outcomes: Map<Formula, boolean>): Value {
  const outcome = value.kind === "choice" ? outcomes.get(value.when) : undefined;
  return value.kind === "choice" && outcome !== undefined ? given(outcome ? value.then : value.otherwise, outcomes) : value;
}

/** Halves that are picked together, as from one row of a list, stay together. `unsure` stands in where we lose which go with which. */
function joined(resource: Value, actions: Value, frame: Frame, separator: string, unsure?: Value): Value {
  const within = (action: Value, outcomes: Map<Formula, boolean>): Value => {
    frame.evaluator.step();
    if (action.kind === "choice") {
      const branch = (outcome: boolean): Value =>
        within(outcome ? action.then : action.otherwise, new Map(outcomes).set(action.when, outcome));
      return outcomes.has(action.when) ? branch(outcomes.get(action.when)!) : choice(action.when, branch(true), branch(false));
    }
    if (action.kind === "list") return { ...action, items: action.items.map((item) => ({ ...item, value: within(item.value, outcomes) })) };
    if (isNothing(action)) return action;
    const own = given(resource, outcomes);
    if (unsure && outcomes.size && branchesOf(own).filter((branch) => !isNothing(branch)).length > 1) return unsure;
    return mapChoices(own, (first) => {
      if (unsure && isNothing(first)) return first;
      const token = concatenate(concatenate(first, literal(separator, action.at), action.at, frame), action, action.at, frame);
      if (separator === ":" && token.kind === "unknown") joinedFrom.set(token, [first, action]);
      return token;
    });
  };
  return within(actions, new Map());
}

/** A resource and an action, or a list of actions, as whole tokens. Each keeps its action's place. */
export const paired = (resource: Value, actions: Value, frame: Frame, separator = ":"): Value =>
  joined(resource, actions, frame, separator);

/** As `paired`, but only the tokens that are surely asked for, since any other would be a false error. */
const surelyPaired = (resource: Value, { node, value }: Slot, frame: Frame, separator = ":"): Value =>
  joined(resource, value, frame, separator, unknownAt(node, frame));

export function pairSlots(site: Site, frame: Frame): Slot[] {
  const { lead, fixed, resourceOf = (value: Value): Value => value } = site.check.model!;
  const own = slotsAtPath(site, site.check.path.join("."), frame);
  if (fixed) {
    const whole = (half: Value): Value =>
      fixed.action
        ? paired(resourceOf(half), literal(fixed.action, half.at), frame)
        : paired(literal(fixed.resource, half.at), half, frame);
    return own.flatMap(({ node, value }) => (isNothing(value) ? [] : { node, value: whole(value) }));
  }
  // A property's resource is the one beside it.
  const beside = site.node.type === "Property" ? (parentOf(site.node) as ast.ObjectExpression).properties : undefined;
  const holder = beside ? beside.findLast((part) => part.type === "Property" && nameOfKey(part.key, part.computed) === lead) : site.node;
  const resources = (holder ? slotsAtPath({ ...site, node: holder as Site["node"] }, lead!, frame) : []).filter(
    ({ value }) => !isNothing(value),
  );
  const actions = resources.length ? own : [];
  const values = resources.map(({ value }) => resourceOf(value));
  return actions.map(({ node, value }) => ({
    node,
    value: surelyPaired(oneOf(values, value.at, frame), { node, value }, frame),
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
      return [
        {
          node: action,
          value: surelyPaired(resource, { node: action, value: actionsOf(evaluate(action, frame)) }, frame, separator),
          segments,
        },
      ];
    };
    return within(part.value);
  });
}
