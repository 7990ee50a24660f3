import type { Check } from "../../policy/config/types.ts";
import { groupBy, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { Question } from "../presets/question.ts";
import type { Project } from "../../project/project.ts";
import { paired, tokensOfStatement } from "../../checks/pairs.ts";
import { tokensJoinedIn } from "../../checks/joined-tokens.ts";
import { NumberedTokens } from "../../policy/definitions/numbered-tokens.ts";
import { prefixed } from "../../checks/names.ts";
import { equals } from "../../eval/conditions.ts";
import type { ast } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import { memberAt } from "../../eval/objects.ts";
import { foldChoices, isNothing, list, type Literal, literal, type Plain, type Value } from "../../eval/value.ts";
import { allOf, and, anyOf, constant, type Formula, ifElse, not, or, unresolved as unresolvedAt } from "../../logic/formula.ts";

/** One check as it is called or rendered. */
export interface Asking {
  /** The list of arguments, the props, or a directive's value. */
  given: Value;
  frame: Frame;
  at: Place;
  /** The source of what else the check is told, such as a project's id. */
  context: string;
  node?: ast.CallExpression;
}

export const valueAt = ({ given, frame }: Asking, path: string[]): Value => {
  if (path[0] !== "*") return memberAt(given, path, frame);
  if (given.kind !== "list") return given;
  return {
    ...given,
    items: given.items.map((item) => ({ ...item, value: valueAt({ given: item.value, frame } as Asking, path.slice(1)) })),
  };
};

function atomOf(written: string, at: Place, checks: Check[], { context }: Asking, project: Project): Formula {
  const name = prefixed(written, checks[0]!);
  const sets = [...new Set(checks.map((check) => project.set(check.set)))];
  if (checks[0]!.asks === "role") {
    const defining = sets.filter((set) => set.roles.has(name));
    return allOf(
      (defining.length ? defining : sets).map((set) => ({ kind: "role", key: `role ${set.name} ${name}`, role: name, set: set.name, at })),
    );
  }
  const pattern = !!checks[0]!.patterns && name.includes("*");
  return allOf(
    project
      .setsFor(name, sets)
      .map((set) => ({ kind: "token", key: `token ${set.name} ${name}`, set: set.name, token: name, pattern, context, at })),
  );
}

/** When a list asks for any of its tokens rather than all. */
function asksAny({ list, mode }: Check, asking: Asking): Formula {
  if (list === "unknown") return unresolvedAt({ kind: "unconfigured", key: "list" }, asking.at);
  if (list === "each" || list === "keyed") return unresolvedAt("it answers for each token of its list", asking.at);
  const other = list === "any" ? mode?.all : mode?.any;
  if (!mode || other === undefined) return constant(list === "any");
  const switched = equals(valueAt(asking, mode.at.split(".")), literal(other, asking.at), asking.frame);
  return list === "any" ? not(switched) : switched;
}

/** Undefined unless a number stands for tokens. Apps differ on whether several bits at once ask for all of them or for any. */
function formulaOfNumber({ value, at }: Literal, checks: Check[], asking: Asking, project: Project): Formula | undefined {
  if (typeof value !== "number") return undefined;
  const { catalog } = project.set(checks[0]!.set).config;
  // No bit asks for no token, so the answer is the same for every role.
  if (!value && catalog.some(({ read }) => read === "bits")) return { kind: "other", key: `${checks[0]!.set} asks for no bit`, at };
  const tokens = NumberedTokens.of(catalog, asking.frame.evaluator)?.asked(value) ?? [];
  const held = tokens.map((token) => atomOf(token, at, checks, asking, project));
  return held.length > 1 ? or(allOf(held), and(anyOf(held), unresolvedAt("several bits may ask for all or for any", asking.at))) : held[0];
}

/** `checks` differ only in their set. Undefined when the site does not give the value at all. */
function formulaOfOne(checks: Check[], asking: Asking, project: Project): Formula | undefined {
  const check = checks[0]!;
  const { evaluator } = asking.frame;
  const written = valueAt(asking, check.path);
  const given = check.read === "pairs" ? tokensOfStatement(written, asking.frame, check.separator) : written;
  const whole = check.resource && check.asks === "token" ? paired(valueAt(asking, check.resource.split(".")), given, asking.frame) : given;
  if (isNothing(whole) || (check.path[0] === "*" && whole.kind === "list" && !whole.items.length)) return undefined;

  const ofPlain = (value: Plain): Formula => {
    evaluator.step();
    const joined = tokensJoinedIn(value, check);
    if (joined) return ofPlain(list(joined, value.at));
    const bits = check.asks === "token" && value.kind === "literal" ? formulaOfNumber(value, checks, asking, project) : undefined;
    if (bits) return bits;
    if (value.kind === "literal" && typeof value.value === "string" && value.value)
      return atomOf(value.value, value.at, checks, asking, project);
    const numbered = check.asks === "role" && value.kind === "literal" && typeof value.value === "number" ? value.value : undefined;
    const role = numbered === undefined ? undefined : project.set(check.set).roleNumbered(numbered);
    if (role !== undefined) return atomOf(role, value.at, checks, asking, project);
    const key = `${check.set} asks for ${value.kind === "literal" ? `${asking.frame.id} ${asking.at.start}` : evaluator.keyOf(value)}`;
    const unresolved: Formula = {
      ...unresolvedAt({ kind: "dynamic", asks: check.asks }, asking.at, key),
      sets: checks.map(({ set }) => set),
      query: { value, frame: asking.frame },
    };
    if (value.kind !== "list") return unresolved;
    const items = value.items.map((item) => ({ when: item.when, holds: ofValue(item.value) }));
    const [any, all] = [
      anyOf(items.map(({ when, holds }) => and(when, holds))),
      allOf(items.map(({ when, holds }) => or(not(when), holds))),
    ];
    // Checks disagree on what an empty list means, unless a preset says.
    return ifElse(
      anyOf(items.map(({ when }) => when)),
      ifElse(asksAny(check, asking), any, all),
      check.empty === undefined ? unresolved : constant(check.empty),
    );
  };
  const done = new Map<Value, Formula>();
  const ofValue = (value: Value): Formula => remember(done, value, () => foldChoices(value, ofPlain, ifElse));
  return ofValue(whole);
}

/** When the checks at one site pass. Undefined when none of them finds its value there. */
export function formulaOfChecks(checks: Check[], asking: Asking, project: Project): Formula | undefined {
  if (checks[0]?.model?.passes) return checks[0].model.passes(new Question(checks, asking, project));
  const groups = groupBy(checks, ({ asks, path }) => `${asks} ${path}`);
  const parts = [...groups.values()].flatMap((group) => formulaOfOne(group, asking, project) ?? []);
  if (!parts.length) return undefined;
  if (checks.some((check) => check.isUnsure))
    return {
      ...unresolvedAt({ kind: "unconfigured", key: "effect" }, asking.at),
      sets: checks.map(({ set }) => set),
    };
  return checks[0]!.negated ? not(allOf(parts)) : allOf(parts);
}
