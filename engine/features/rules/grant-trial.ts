import { ANY, ONE } from "../../../runtime/grant.ts";
import { type Access, compile } from "../../../runtime/tree.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { inherit, type Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { GrantEntry } from "../../policy/definitions/types.ts";
import { append, groupBy, isNew, remember } from "../../base/memo.ts";

/** With more kinds of denying roles than this for one token, we do not try every pool, and leave the grant alone. */
const MAX_POOLED_KINDS = 8;

/** The grants of one role that cover a token, with and without the grant in question. */
type Sides = [kept: string[], removed: string[]];

/** The tokens that the same grants cover. Every role treats them alike, so one stands for all. */
interface Likeness {
  token: string;
  paths: string[];
  /** For each list of covering grants, as JSON, how many roles have it. */
  kinds?: Map<string, number>;
}

const isDeny = (grant: string): boolean => grant.startsWith("!");

function count(kinds: Map<string, number>, grants: string[], change: number): void {
  const key = JSON.stringify(grants);
  const total = (kinds.get(key) ?? 0) + change;
  if (total) kinds.set(key, total);
  else kinds.delete(key);
}

/** Tries removing grants, one after another: of two that cover for each other, only one can go. */
export class GrantTrial {
  private readonly set: TokenSet;
  private readonly gone = new Set<GrantEntry>();
  private readonly byPath = new Map<Role, Map<string, GrantEntry[]>>();
  private readonly owners = new Map<string, Role[]>();
  private readonly heirs = new Map<string, Role[]>();
  private readonly byToken = new Map<string, Likeness>();
  private readonly byPaths = new Map<string, Likeness>();
  private readonly answers = new Map<string, boolean>();
  private readonly paths: Access;

  constructor(set: TokenSet) {
    this.set = set;
    for (const role of set.roles.values()) {
      for (const { text } of role.own) append(this.owners, pathOf(text), role);
      for (const { name } of role.extends) append(this.heirs, name, role);
    }
    this.paths = compile(this.owners.keys(), set.grammar);
  }

  /** Removes the grant if that changes nothing, and says whether it did. */
  removes(grant: GrantEntry): boolean {
    if (!this.isIdle(grant)) return false;
    for (const likeness of new Set(this.tokensOf(grant).map((token) => this.likenessOf(token)))) {
      for (const [kept, removed] of this.sides(this.withHeirs([this.set.roles.get(grant.role)!]), likeness, grant)) {
        count(this.kindsOf(likeness), kept, -1);
        count(this.kindsOf(likeness), removed, 1);
      }
    }
    this.gone.add(grant);
    return true;
  }

  isIdle(grant: GrantEntry): boolean {
    const role = this.set.roles.get(grant.role)!;
    const tried = new Set<Likeness>();
    for (const token of this.tokensOf(grant)) {
      const likeness = this.likenessOf(token);
      if (isNew(tried, likeness) && this.differs(this.sides([role], likeness, grant), likeness)) return false;
    }
    return tried.size > 0 && ![...tried].some((likeness) => this.differsInSomePool(likeness, role, grant));
  }

  private tokensOf({ parsed }: GrantEntry): string[] {
    const { catalog, grammar, config } = this.set;
    const covered = catalog.coveredBy(parsed!).map(({ token }) => token);
    if (config.catalog.length) return covered;
    // Without a catalog, a grant may be there for tokens that we have not heard of.
    return [...covered, parsed!.steps.flatMap((step) => (step === ANY ? [] : step === ONE ? "\0" : step)).join(grammar.separator)];
  }

  private likenessOf(token: string): Likeness {
    return remember(this.byToken, token, () => {
      const paths = this.paths.explain(token).covering;
      return remember(this.byPaths, JSON.stringify(paths), () => ({ token, paths }));
    });
  }

  private kindsOf(likeness: Likeness): Map<string, number> {
    if (likeness.kinds) return likeness.kinds;
    const kinds = new Map<string, number>();
    const concerned = this.withHeirs(likeness.paths.flatMap((path) => this.owners.get(path)!));
    const held = this.resolver(likeness);
    for (const role of concerned) count(kinds, held(role), 1);
    count(kinds, [], this.set.roles.size - concerned.length);
    return (likeness.kinds = kinds);
  }

  private withHeirs(roles: Role[]): Role[] {
    const all = new Set(roles);
    for (const { name } of all) for (const heir of this.heirs.get(name) ?? []) all.add(heir);
    return [...all];
  }

  private differsInSomePool(likeness: Likeness, role: Role, grant: GrantEntry): boolean {
    const touched = this.sides(this.withHeirs([role]), likeness, grant);
    const others = new Map(this.kindsOf(likeness));
    for (const [kept] of touched) count(others, kept, -1);
    const untouched = [...others.keys()].map((key) => JSON.parse(key) as string[]).map((grants): Sides => [grants, grants]);
    const kinds = [...new Map([...touched, ...untouched].map((sides) => [JSON.stringify(sides), sides])).values()];
    const changed = kinds.filter(([kept, removed]) => `${kept}` !== `${removed}`);
    if (changed.some((sides) => kinds.some((other) => this.differs([sides, other], likeness)))) return true;
    // A deny shows beside one allow. An allow may show only once several denies block all the others.
    const denying = kinds.filter((sides) => sides.flat().some(isDeny));
    if (!changed.length || isDeny(grant.text) || denying.length < 2) return false;
    if (denying.length > MAX_POOLED_KINDS) return true;
    const pools = denying.reduce<Sides[][]>((smaller, kind) => smaller.flatMap((pool) => [pool, [...pool, kind]]), [[]]);
    return changed.some((sides) => pools.some((pool) => this.differs([sides, ...pool], likeness)));
  }

  private differs(pool: Sides[], { token }: Likeness): boolean {
    // Every grant here covers the token, so the answer depends on the grants alone.
    const allows = (grants: string[]): boolean =>
      grants.some(isDeny)
        ? remember(this.answers, grants.join("\n"), () => compile(grants, this.set.grammar).has(token))
        : grants.length > 0;
    return allows(pool.flatMap(([kept]) => kept)) !== allows(pool.flatMap(([, removed]) => removed));
  }

  private sides(roles: Role[], likeness: Likeness, grant: GrantEntry): Sides[] {
    const [kept, removed] = [this.resolver(likeness), this.resolver(likeness, grant)];
    return roles.map((role) => [kept(role), removed(role)]);
  }

  /** Gives those of a role's resolved grants that cover these tokens. */
  private resolver({ paths }: Likeness, without?: GrantEntry): (role: Role) => string[] {
    const done = new Map<Role, GrantEntry[]>();
    const resolved = (role: Role): GrantEntry[] =>
      remember(done, role, () => {
        const own = paths.flatMap((path) => this.ownByPath(role).get(path) ?? []).filter((own) => !this.gone.has(own) && own !== without);
        return inherit(
          role.extends.map(({ name }) => resolved(this.set.roles.get(name)!)),
          own,
        );
      });
    return (role) =>
      resolved(role)
        .map(({ text }) => text)
        .sort();
  }

  private ownByPath(role: Role): Map<string, GrantEntry[]> {
    return remember(this.byPath, role, () => groupBy(role.own, ({ text }) => pathOf(text)));
  }
}
