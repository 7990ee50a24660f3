import { Decisions, NEVER } from "../../logic/decisions.ts";
import { type Atom, atomsIn, type Formula, hasPermissions, not } from "../../logic/formula.ts";
import { soundsLikeDenial, soundsLikeRefusal } from "../routes/request/words.ts";
import { SIGNED_IN, type Stop } from "../routes/stops.ts";
import { type Admission, withAtoms } from "./admission.ts";

const asksToSignIn = ({ ending }: Stop): boolean =>
  ending.kind === "redirect" && soundsLikeRefusal(ending.target.replace(/\bauth$/, "login")) && !soundsLikeDenial(ending.target);

/**
 * Where one condition alone spares a visitor the redirect to sign-in and lets them on, it says that they are signed in.
 * A condition that spares it and shows nothing either, such as loading, does not.
 */
export function withSignInKnown({ passes, stops }: Admission): Stop[] {
  const decisions = new Decisions();
  const isRuledOut = (formula: Formula, { key }: Atom, value: boolean): boolean =>
    decisions.of(formula, (atom) => (atom.key === key ? value : undefined)) === NEVER;
  const meanings = new Map<string, Formula>();
  for (const { when } of stops.filter(asksToSignIn)) {
    const conditions = [...new Map(atomsIn(when).map((atom) => [atom.key, atom])).values()].filter((atom) => !hasPermissions(atom));
    const [test, other] = conditions.filter((atom) => isRuledOut(when, atom, true) && !isRuledOut(passes, atom, true));
    if (!test || other) continue;
    // `user === null` asks several things of one value.
    const isOfSameValue = (atom: Atom): boolean => atom.key.startsWith(test.key) && isRuledOut(when, atom, false);
    for (const atom of conditions.filter(isOfSameValue)) meanings.set(atom.key, not(SIGNED_IN));
    meanings.set(test.key, SIGNED_IN);
  }
  return meanings.size ? stops.map((stop) => ({ ...stop, when: withAtoms(stop.when, (atom) => meanings.get(atom.key) ?? atom) })) : stops;
}
