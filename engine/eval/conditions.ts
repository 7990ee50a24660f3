import { allOf, and, type Atom, constant, doubtAbout, FALSE, type Formula, ifElse, not, or, TRUE, unresolved } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import type { Query } from "./cells.ts";
import type { Frame } from "./frame.ts";
import { permissionsIn } from "./inputs.ts";
import { foldChoices, literal, type Plain, type Unknown, type Value } from "./value.ts";

/** Past this many checks in one unknown value, telling their combinations apart is not worth the size. */
const MAX_SPLIT_CHECKS = 3;

export function truthy(value: Value, frame: Frame): Formula {
  if (value.kind === "literal") return constant(!!value.value);
  return remember(frame.evaluator.truths, value, () => {
    frame.evaluator.step();
    if (value.kind === "choice") return ifElse(value.when, truthy(value.then, frame), truthy(value.otherwise, frame));
    if (value.kind === "object") return value.present ?? TRUE;
    return value.kind === "unknown" && !value.isTruthy ? conditionOf(value, "", frame, (held) => truthy(held, frame)) : TRUE;
  });
}

export const isNullish = (value: Value, frame: Frame): Formula => equals(value, literal(null, value.at), frame, true);

export function equals(left: Value, right: Value, frame: Frame, loosely = false): Formula {
  return foldChoices(left, (a) => foldChoices(right, (b) => plainEquals(a, b, frame, loosely), ifElse), ifElse);
}

function plainEquals(a: Plain, b: Plain, frame: Frame, loosely: boolean): Formula {
  const { evaluator } = frame;
  evaluator.step();
  if (a.kind === "literal" && b.kind !== "literal") return plainEquals(b, a, frame, loosely);
  if (b.kind !== "literal") {
    if (a === b || evaluator.keyOf(a) === evaluator.keyOf(b)) return TRUE;
    if (a.kind === "function" && b.kind === "function") return constant(a.node === b.node);
    const sorted = evaluator.keyOf(a) < evaluator.keyOf(b) ? [a, b] : [b, a];
    // An enum from a package that we do not read may still name a role.
    const doubt = sorted.map((side) => side.kind === "unknown" && evaluator.semantics.doubts?.(side, "")).find(Boolean);
    const same = evaluator.derived("===", sorted, a.at);
    return doubt ? unresolved(doubt, a.at, same.key) : conditionOf(same, "", frame);
  }
  if (a.kind === "literal") evaluator.semantics.compared?.(a, b);
  // eslint-disable-next-line eqeqeq -- this is the user's own operator
  if (a.kind === "literal") return constant(loosely ? a.value == b.value : a.value === b.value);
  if (a.kind === "role" && typeof b.value === "string")
    return { kind: "role", key: `role ${b.value}${a.set ? ` in ${a.set}` : ""}`, role: b.value, set: a.set, at: b.at };
  if (a.kind === "object" && a.present && b.value == null) return not(a.present);
  if (a.kind !== "unknown") return FALSE;

  if (a.parts && (typeof b.value !== "string" || !b.value.startsWith(a.parts[0]!) || !b.value.endsWith(a.parts.at(-1)!))) return FALSE;

  const again = (held: Value): Formula => equals(held, b, frame, loosely);
  const question = loosely && b.value == null ? "is nullish" : `is ${evaluator.keyOf(b)}`;
  const doubt = typeof b.value === "string" && b.value && evaluator.semantics.doubts?.(a, b.value);
  if (doubt) return { ...unresolved(doubt, a.at, `${a.key} ${question}`), query: { value: a, frame } satisfies Query };
  // Tying the comparison to the value's truth keeps `x && x === null` from seeming possible.
  if (b.value) return and(truthy(a, frame), conditionOf(a, question, frame, again));
  const nullish = b.value == null ? conditionOf(a, "is nullish", frame, (held) => isNullish(held, frame)) : TRUE;
  return and(not(truthy(a, frame)), nullish, conditionOf(a, question, frame, again));
}

/**
 * A question about an unknown value. It is an other condition unless checks flowed into the value;
 * then it is one other condition for each outcome of those checks, since we cannot tell what was done with them.
 * `ask` puts the same question to another value, such as one that a cell may hold.
 */
export function conditionOf(value: Unknown, question: string, frame: Frame, ask?: Query["ask"]): Formula {
  const query: Query = { value, frame, ask };
  const key = `${frame.evaluator.keyOf(value)} ${question}`;
  const checks = permissionsIn(value, frame);
  const doubted = checks.find((atom) => atom.kind === "unresolved");
  if (doubted || checks.length > MAX_SPLIT_CHECKS)
    return {
      ...doubtAbout(allOf(checks), doubted?.doubt ?? "several checks flow into it", value.at, key),
      query,
      origin: doubted?.origin ?? doubted?.at,
    };
  const split = ([check, ...others]: Atom[], name: string): Formula =>
    check
      ? or(and(check, split(others, `${name}+`)), and(not(check), split(others, `${name}-`)))
      : { kind: "other", key: name, at: value.at, query, followsChecks: checks.length > 0 };
  return split(checks, key);
}
