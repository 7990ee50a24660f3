import type { PresetCheck } from "../config/types.ts";
import { not, TRUE } from "../../logic/formula.ts";
import { booleanOf, type Unknown, type Value } from "../../eval/value.ts";
import type { CheckModel, CheckQuestion, PartModel } from "./check-model.ts";
import { record } from "./record.ts";

/** Such as what is shown while the user is being looked up. */
export const EITHER_WAY: PartModel = () => ({ when: TRUE });
export const IF_DENIED: PartModel = (passes) => ({ when: not(passes) });

/** A value that permissions decide in a way that we do not follow. */
export function doubtful(name: string, reason: string, question: CheckQuestion): Unknown {
  return { ...question.other(name), inputs: () => [booleanOf(question.doubt(reason), question.at)] };
}

/** A library's function, for code that calls it or hands it on. */
export function callable(name: string, question: CheckQuestion, apply: NonNullable<Unknown["apply"]>): Unknown {
  return { ...doubtful(name, "a check is handed to code that we cannot follow", question), isTruthy: true, apply };
}

/** A call that names no token, and matters for what it gives. */
export const modelled = (call: string, result: (question: CheckQuestion) => Value): PresetCheck => ({
  call,
  model: { slots: () => [], passes: () => TRUE, result: (_, question) => result(question) },
});

const TELLS_OF_GRANTS = "it is worked out from the user's grants";

/** A call that gives the user's grants, from which the app may work out anything. */
export const givesGrants = (call: string): PresetCheck => modelled(call, (question) => doubtful("grants", TELLS_OF_GRANTS, question));

/** An object whose methods are the checks of those names, and whose `secrets` tell of the user's grants. */
export function checker(methods: string[], secrets: string[], question: CheckQuestion): Value {
  const { set, at } = question;
  const method = (name: string): Value => {
    const checks = set.config.checks.filter((check) => check.kind === "call" && check.tail.at(-1) === name && check.effect === "boolean");
    return callable(name, question, (args, place, frame) => {
      const passes = question.calling(checks, args, place, frame);
      return booleanOf(passes ?? question.doubt("it is given no token"), place);
    });
  };
  const members = [
    ...methods.map((name) => [name, method(name)]),
    ...secrets.map((name) => [name, doubtful(name, TELLS_OF_GRANTS, question)]),
  ];
  return record(Object.fromEntries(members), at, (key) => question.other(key));
}

/** The first argument says whom the check is about. */
export const ABOUT_FIRST: CheckModel = {
  passes(question) {
    const passes = question.plainly();
    return passes && question.about("0", passes);
  },
};
