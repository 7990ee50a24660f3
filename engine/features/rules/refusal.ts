import { groupBy } from "../../base/memo.ts";
import { someOf } from "../../base/wording.ts";
import { type Formula, hasPermissions, permissionAtoms } from "../../logic/formula.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import { reasonedAnswerFor, type Shown } from "../../analysis/guards/answer.ts";
import type { Fact } from "../../analysis/guards/reasons.ts";
import { concerns } from "../../analysis/guards/viewer.ts";
import type { Related } from "./finding.ts";

/** The roles of one set that are offered something which an entry point refuses them. */
export interface Refusal {
  set: TokenSet;
  /** Such as `clerk and picker`. */
  roles: string;
  /** Such as `needs ui:stock`. */
  cause: string;
  /** The checks that refuse. */
  related: Related[];
}

const joined = (names: string[]): string => (names.length > 4 ? someOf(names) : names.join(", ").replace(/, (?!.*, )/, " and "));

const wordsOfNeed = (fact: Fact): string => (fact.kind === "token" ? fact.token : `the role ${fact.role}`);

function causeOf(facts: Fact[]): string {
  const lacking = [...new Set(facts.filter(({ isHeld }) => !isHeld).map(wordsOfNeed))];
  return lacking.length ? `${lacking.length > 1 ? "asks for" : "needs"} ${joined(lacking)}` : "refuses them";
}

/** Whether any role is surely refused. It spares looking for what leads to the others. */
export function refusesAnyRole(permits: Shown): boolean {
  const refuses = (set: TokenSet): boolean =>
    [...set.roles.values()].some((role) => reasonedAnswerFor(permits, set, [role]).access === "no");
  return hasPermissions(permits.shown) && permits.project.sets.some(refuses);
}

/** Only sure answers count. A check of another set before the offer may go together with this set's roles in ways that we cannot see. */
export function refusalsOf(offered: Formula, permits: Shown, project: Project): Refusal[] {
  const offer = { project, shown: offered };
  const sets = project.sets.filter((set) => permissionAtoms(offered).every((atom) => concerns(atom, set, project.sets)));
  return sets.flatMap((set): Refusal | [] => {
    const refused = [...set.roles.values()].filter((role) => {
      const sees = reasonedAnswerFor(permits, set, [role]).access === "no" ? reasonedAnswerFor(offer, set, [role]) : undefined;
      return sees?.access === "yes" && !sees.disabled;
    });
    const facts = refused.flatMap((role) => reasonedAnswerFor(permits, set, [role]).reasons.facts);
    const deciding = facts.some(({ isHeld }) => !isHeld) ? facts.filter(({ isHeld }) => !isHeld) : facts;
    const related = [...groupBy(deciding, ({ at }) => `${at.file} ${at.start}`).values()].map(([fact]) => ({
      place: fact!.at,
      message: `It asks for ${wordsOfNeed(fact!)} here.`,
    }));
    return refused.length ? { set, roles: joined(refused.map(({ name }) => name)), cause: causeOf(facts), related } : [];
  });
}
