import { groupBy } from "../../base/memo.ts";
import { comparePlaces, holds, type Place } from "../../base/place.ts";
import { someOf, wordsOf } from "../../base/wording.ts";
import { type Formula, hasPermissions, permissionAtoms, visit } from "../../logic/formula.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import { isOutOfReach } from "../../analysis/calls/loads.ts";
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

export const joined = (names: string[], word = "and"): string =>
  names.length > 4 ? someOf(names) : names.join(", ").replace(/, (?!.*, )/, ` ${word} `);

const wordsOfNeed = (fact: Fact): string => (fact.kind === "token" ? fact.token : `the role ${fact.role}`);

function causeOf(facts: Fact[]): string {
  const lacking = [...new Set(facts.filter(({ isHeld }) => !isHeld).map(wordsOfNeed))];
  const roles = [...new Set(facts.flatMap((fact) => (fact.kind === "role" && !fact.isHeld ? fact.role : [])))];
  if (roles.length > 1 && roles.length === lacking.length) return `needs the role ${joined(roles, "or")}`;
  return lacking.length ? `${lacking.length > 1 ? "asks for" : "needs"} ${joined(lacking)}` : "refuses them";
}

/** A token's place is where it is spelled, which for a constant is far from its check. The guard's labels lead back to that. */
export function placeOfCheck({ at, ...asked }: { at: Place; token?: string }, { shown, project }: Shown): Place {
  const labels: Place[] = [];
  visit(shown, (part) => {
    if (part.kind === "labelled" && hasPermissions(part)) labels.push(part.at);
    return hasPermissions(part);
  });
  const files = new Set([at, ...labels].map(({ file }) => file));
  const uses = [...files]
    .sort()
    .flatMap((file) => project.facts(file).uses.flatMap(({ token, place }) => (token === asked.token ? place : [])));
  if (uses.some((use) => !comparePlaces(use, at))) return at;
  const nearest = (label: Place): Place | undefined => uses.findLast((use) => use.file === label.file && use.start < label.end);
  return (
    uses.find((use) => labels.some((label) => label.file === use.file && holds(label, use.start))) ??
    labels.map(nearest).find(Boolean) ??
    at
  );
}

export const hasChecks = ({ index }: Project): boolean => index.all().some(([, { uses, roleUses }]) => uses.length + roleUses.length > 0);

/** A role that holds nothing and is named so stands for someone who is not let in at all. */
const isOutsider = ({ name, grants }: Role): boolean =>
  !grants.length && / (none|no (access|role)|non member|anonymous|banned|blocked|suspended|deactivated|disabled) /.test(wordsOf(name));

/** The roles that are surely refused. A token that the catalog lacks refuses everyone, and has a rule of its own. */
export function refusedRolesOf(permits: Shown): { set: TokenSet; role: Role; facts: Fact[] }[] {
  return (hasPermissions(permits.shown) ? permits.project.sets : []).flatMap((set) =>
    [...set.roles.values()].flatMap((role) => {
      if (isOutsider(role)) return [];
      const { access, reasons } = reasonedAnswerFor(permits, set, [role]);
      const isMistyped = reasons.facts.some((fact) => fact.kind === "token" && set.judges && !set.knows(fact.token));
      return access === "no" && reasons.facts.length && !isMistyped ? { set, role, facts: reasons.facts } : [];
    }),
  );
}

/** It spares looking for what leads to the entry points that refuse nobody. */
export const refusesAnyRole = (permits: Shown): boolean => refusedRolesOf(permits).length > 0;

/** Only sure answers count. `isSpared` leaves a role out for a reason of the caller's. */
export function refusalsOf(
  offered: Formula,
  permits: Shown,
  project: Project,
  isSpared?: (set: TokenSet, role: Role) => boolean,
): Refusal[] {
  const offer = { project, shown: offered };
  const gets = (set: TokenSet, role: Role): boolean => {
    const { access, disabled } = reasonedAnswerFor(offer, set, [role]);
    return access === "yes" && !disabled;
  };
  // A role in one set often follows from that in another, as a project's does from its organization's.
  const passesOtherSet = (other: TokenSet, { name }: Role): boolean =>
    !permissionAtoms(offered).some((atom) => atom.kind !== "unresolved" && concerns(atom, other, project.sets)) ||
    (other.roles.has(name)
      ? gets(other, other.roles.get(name)!)
      : other.roles.size > 0 && [...other.roles.values()].every((role) => gets(other, role)));
  const refused = refusedRolesOf(permits).filter(
    ({ set, role }) =>
      gets(set, role) && project.sets.every((other) => other === set || passesOtherSet(other, role)) && !isSpared?.(set, role),
  );
  return [...groupBy(refused, ({ set }) => set)].map(([set, own]): Refusal => {
    const facts = own.flatMap((each) => each.facts);
    const deciding = facts.some(({ isHeld }) => !isHeld) ? facts.filter(({ isHeld }) => !isHeld) : facts;
    const related = [...groupBy(deciding, ({ at }) => `${at.file} ${at.start}`).values()].map(([fact]) => ({
      place: placeOfCheck(fact!, permits),
      message: `It asks for ${wordsOfNeed(fact!)} here.`,
    }));
    return { set, roles: joined(own.map(({ role }) => role.name)), cause: causeOf(facts), related };
  });
}

/** Whether a role never gets to one of some places, since nothing renders it or a load on the way is refused to the role. */
export const lackingDataAt =
  (places: Pick<Place, "file" | "start">[], project: Project) =>
  (set: TokenSet, role: Role): boolean =>
    places.some((at) => isOutOfReach(at, { set, role }, project));
