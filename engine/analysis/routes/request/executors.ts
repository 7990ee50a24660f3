import { once } from "../../../base/memo.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { choice, literal, type Value } from "../../../eval/value.ts";
import { and, FALSE, not, or } from "../../../logic/formula.ts";
import { type ast, functionAround, isCallee, isFunction } from "../../../syntax/ast.ts";
import { declaredBy } from "../../../syntax/scope.ts";
import { callable, type CallSite, data, sentIn, thrownIn } from "../models.ts";
import { anyStop, failure, onward, type Stop, under } from "../stops.ts";
import { call } from "./calls.ts";
import { promised } from "./promises.ts";

interface Settlement {
  settles: "resolve" | "reject";
  value: Value;
}

const settlementOf = ({ state }: Stop): Settlement | undefined =>
  state && typeof state === "object" && "settles" in state ? (state as Settlement) : undefined;

/** `new Promise(executor)`, where the executor leaves it to callbacks to settle it. The evaluator follows only its own calls. */
export function promiseOfCallbacks({ arguments: [executor] }: ast.NewExpression, site: CallSite): Value | undefined {
  const { at, frame } = site;
  const uses =
    executor && isFunction(executor)
      ? executor.params.flatMap((id) => (id.type === "Identifier" ? frame.module.references(declaredBy(id)!) : []))
      : [];
  if (uses.every((use) => isCallee(use) && functionAround(use) === executor)) return undefined;
  const settling = (settles: Settlement["settles"]): Value =>
    callable(at, ([value = literal(undefined, at)], called) => ({
      value: literal(undefined, at),
      sent: () => [{ ...onward(called.at), state: { settles, value } }],
    }));
  const outcome = once(() => {
    const result = call(evaluate(executor!, frame), [settling("resolve"), settling("reject")], site);
    const stops = [...thrownIn(result)];
    let [value, settled] = [data(`promise ${frame.id} ${at.start}`, at) as Value, anyStop(stops)];
    // The first call settles it.
    for (const mark of sentIn(result)) {
      const settlement = settlementOf(mark);
      const when = settlement ? and(mark.when, not(settled)) : FALSE;
      if (settlement?.settles === "resolve") value = choice(when, settlement.value, value);
      else stops.push(...under(when, [failure({ kind: "throw" }, mark.at)]));
      settled = or(settled, when);
    }
    return { value, stops };
  });
  const run = {
    get value() {
      return outcome().value;
    },
    thrown: () => outcome().stops,
  };
  return promised(run, site).value;
}
