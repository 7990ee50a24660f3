import { ANY, covers, ONE } from "../../runtime/grant.ts";
import { compile } from "../../runtime/tree.ts";
import { inherit, pathOf, type Role } from "../definitions/roles.ts";
import type { TokenSet } from "../definitions/token-set.ts";
import type { GrantEntry } from "../definitions/types.ts";
import { append, remember } from "../memo.ts";
import { quote } from "../nearest.ts";
import type { Place } from "../place.ts";
import type { Report, SetRule } from "./finding.ts";

/** With more kinds of denying roles than this for one token, we do not try every pool, and leave the grant alone. */
const MAX_POOLED_KINDS = 8;

/** The grants of one role that cover a token, with and without the grant in question. */
type Sides = [kept: string[], removed: string[]];

const isDeny = (grant: string): boolean => grant.startsWith("!");
const keyOf = ({ file, start }: Place): string => `${start} ${file}`;

/** Tries removing grants, one after another: of two that cover for each other, only one can go. */
class Trial {
  private readonly set: TokenSet;
  private readonly gone = new Set<GrantEntry>();
  private readonly byPath = new Map<Role, Map<string, GrantEntry[]>>();
  private readonly coveringPaths = new Map<string, string[]>();
  private readonly answers = new Map<string, boolean>();
  private readonly paths;

  constructor(set: TokenSet) {
    this.set = set;
    this.paths = compile([...set.roles.values()].flatMap((role) => role.own.map(({ text }) => pathOf(text))), set.grammar);
  }

  /** Removes the grant if that changes nothing, and says whether it did. */
  removes(grant: GrantEntry): boolean {
    if (!this.isIdle(grant)) return false;
    this.gone.add(grant);
    return true;
  }

  isIdle(grant: GrantEntry): boolean {
    const { catalog, grammar, roles, config } = this.set;
    const sample = grant.parsed!.steps.flatMap((step) => (step === ANY ? [] : step === ONE ? "\0" : step)).join(grammar.separator);
    const covered = catalog.coveredBy(grant.parsed!);
    // Without a catalog, a grant may be there for tokens that we have not heard of.
    const some = (test: (token: string) => boolean): boolean => covered.some(({ token }) => test(token)) || (!config.catalog.length && test(sample));
    if (config.catalog.length && !covered.length) return false;
    if (some((token) => this.differs([this.sides(roles.get(grant.role)!, token, grant)], token))) return false;
    return !some((token) => this.differsInSomePool(token, grant));
  }

  private differsInSomePool(token: string, grant: GrantEntry): boolean {
    const memo = [new Map<Role, GrantEntry[]>(), new Map<Role, GrantEntry[]>()] as const;
    const all = [...this.set.roles.values()].map((role) => this.sides(role, token, grant, memo));
    const kinds = [...new Map(all.map((sides) => [JSON.stringify(sides), sides])).values()];
    const changed = kinds.filter(([kept, removed]) => `${kept}` !== `${removed}`);
    if (changed.some((sides) => kinds.some((other) => this.differs([sides, other], token)))) return true;
    // A deny shows beside one allow. An allow may show only once several denies block all the others.
    const denying = kinds.filter((sides) => sides.flat().some(isDeny));
    if (!changed.length || isDeny(grant.text) || denying.length < 2) return false;
    if (denying.length > MAX_POOLED_KINDS) return true;
    const pools = denying.reduce<Sides[][]>((smaller, kind) => smaller.flatMap((pool) => [pool, [...pool, kind]]), [[]]);
    return changed.some((sides) => pools.some((pool) => this.differs([sides, ...pool], token)));
  }

  private differs(pool: Sides[], token: string): boolean {
    // Every grant here covers the token, so the answer depends on the grants alone.
    const allows = (grants: string[]): boolean =>
      grants.some(isDeny) ? remember(this.answers, grants.join("\n"), () => compile(grants, this.set.grammar).has(token)) : grants.length > 0;
    return allows(pool.flatMap(([kept]) => kept)) !== allows(pool.flatMap(([, removed]) => removed));
  }

  private sides(role: Role, token: string, grant: GrantEntry, memo = [new Map<Role, GrantEntry[]>(), new Map<Role, GrantEntry[]>()] as const): Sides {
    const paths = remember(this.coveringPaths, token, () => this.paths.explain(token).covering);
    const resolved = (current: Role, side: 0 | 1): GrantEntry[] =>
      remember(memo[side], current, () => {
        const own = paths.flatMap((path) => this.ownByPath(current).get(path) ?? []).filter((own) => !this.gone.has(own) && !(side && own === grant));
        return inherit(current.extends.map(({ name }) => resolved(this.set.roles.get(name)!, side)), own);
      });
    return [resolved(role, 0).map(({ text }) => text).sort(), resolved(role, 1).map(({ text }) => text).sort()];
  }

  private ownByPath(role: Role): Map<string, GrantEntry[]> {
    return remember(this.byPath, role, () => {
      const groups = new Map<string, GrantEntry[]>();
      for (const grant of role.own) append(groups, pathOf(grant.text), grant);
      return groups;
    });
  }
}

function reasonFor(grant: GrantEntry, role: Role, set: TokenSet): string {
  const { deny, steps } = grant.parsed!;
  if (role.own.some((other) => other !== grant && other.text === grant.text)) return "it stands twice";
  const inherited = role.extends.flatMap(({ name }) => set.roles.get(name)!.grants);
  const above = [...role.grants, ...inherited].filter((other) => other !== grant && covers(other.parsed!.steps, steps));
  const blocker = deny ? undefined : above.find(({ parsed }) => parsed!.deny && (set.grammar.deny === "always" || covers(steps, parsed!.steps)));
  if (blocker) return `the deny ${quote(blocker.text)} wins over it`;
  const wider = above.find((other) => other.parsed!.deny === deny);
  if (wider) return `${quote(wider.text)}${wider.role === role.name ? "" : ` of ${quote(wider.role)}`} already covers it`;
  return deny ? "it takes nothing away" : "it allows nothing more";
}

export const noIneffectiveGrant: SetRule = (set) => {
  if (!set.knowsGrants) return [];
  const roles = [...set.roles.values()];
  // A string that code shares among several lists cannot be removed from just one.
  const sharers = new Map<string, GrantEntry[]>();
  for (const grant of roles.flatMap((role) => role.own)) append(sharers, keyOf(grant.place), grant);
  const isShared = ({ place, text }: GrantEntry): boolean =>
    sharers.get(keyOf(place))!.length > 1 || keyOf(set.catalog.tokens.get(text)?.place ?? place) === keyOf(place) && set.catalog.tokens.get(text)?.origin === "code";

  // A user may act on one finding or on all. Without `ui`, `!ui` is idle, but removing only the deny would widen access.
  const [alone, together] = [new Trial(set), new Trial(set)];
  const narrowness = ({ parsed }: GrantEntry): number => parsed!.steps.reduce<number>((sum, step) => sum + (step === ANY ? 0 : step === ONE ? 1 : 2), 0);
  // An heir's grant is tried before its parent's, and a narrow one before a wide one.
  const depths = new Map<Role, number>();
  const depthOf = (role: Role): number => remember(depths, role, () => Math.max(0, ...role.extends.map(({ name }) => depthOf(set.roles.get(name)!) + 1)));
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
