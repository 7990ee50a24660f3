import { ANY, covers, ONE } from "../../../runtime/grant.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { GrantEntry } from "../../policy/definitions/types.ts";
import { groupBy, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import type { Report, SetRule } from "./finding.ts";
import { GrantTrial } from "./grant-trial.ts";

const keyOf = ({ file, start }: Place): string => `${start} ${file}`;

function reasonFor(grant: GrantEntry, role: Role, set: TokenSet): string {
  const { deny, steps } = grant.parsed!;
  if (role.own.some((other) => other !== grant && other.text === grant.text)) return "it stands twice";
  const inherited = role.extends.flatMap(({ name }) => set.roles.get(name)!.grants);
  const above = [...role.grants, ...inherited].filter((other) => other !== grant && covers(other.parsed!.steps, steps));
  const blocker = deny
    ? undefined
    : above.find(({ parsed }) => parsed!.deny && (set.grammar.deny === "always" || covers(steps, parsed!.steps)));
  if (blocker) return `the deny ${quote(blocker.text)} wins over it`;
  const wider = above.find((other) => other.parsed!.deny === deny);
  if (wider) return `${quote(wider.text)}${wider.role === role.name ? "" : ` of ${quote(wider.role)}`} already covers it`;
  return deny ? "it takes nothing away" : "it allows nothing more";
}

export const noIneffectiveGrant: SetRule = (set) => {
  if (!set.knowsGrants) return [];
  const roles = [...set.roles.values()];
  // A string that code shares among several lists cannot be removed from just one.
  const sharers = groupBy(
    roles.flatMap((role) => role.own),
    ({ place }) => keyOf(place),
  );
  const isShared = ({ place, text }: GrantEntry): boolean =>
    sharers.get(keyOf(place))!.length > 1 ||
    (keyOf(set.catalog.tokens.get(text)?.place ?? place) === keyOf(place) && set.catalog.tokens.get(text)?.origin === "code");

  // A user may act on one finding or on all. Without `ui`, `!ui` is idle, but removing only the deny would widen access.
  const [alone, together] = [new GrantTrial(set), new GrantTrial(set)];
  const narrowness = ({ parsed }: GrantEntry): number =>
    parsed!.steps.reduce<number>((sum, step) => sum + (step === ANY ? 0 : step === ONE ? 1 : 2), 0);
  // An heir's grant is tried before its parent's, and a narrow one before a wide one.
  const depths = new Map<Role, number>();
  const depthOf = (role: Role): number =>
    remember(depths, role, () => Math.max(0, ...role.extends.map(({ name }) => depthOf(set.roles.get(name)!) + 1)));
  return roles
    .toSorted((a, b) => depthOf(b) - depthOf(a))
    .flatMap((role) =>
      role.own
        .toReversed()
        .sort((a, b) => narrowness(b) - narrowness(a))
        .filter((grant) => !isShared(grant) && alone.isIdle(grant) && together.removes(grant))
        .map((grant): Report => {
          const message = `The grant ${quote(grant.text)} of ${quote(role.name)} has no effect: ${reasonFor(grant, role, set)}.`;
          return { message, place: grant.place, token: grant.text };
        }),
    );
};
