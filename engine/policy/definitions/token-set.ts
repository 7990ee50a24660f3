import { covers, type Grant } from "../../../runtime/grant.ts";
import { type Access, compile } from "../../../runtime/tree.ts";
import type { SetConfig, SetGrammar } from "../config/types.ts";
import { append, once } from "../../base/memo.ts";
import { type Ruling, rulingOf } from "../presets/rulings.ts";
import type { Catalog } from "./catalog.ts";
import type { Role } from "./roles.ts";
import type { GrantEntry, Problem, TokenEntry } from "./types.ts";

/** Whether one role holds one token, and why. */
export interface Holding {
  role: Role;
  access: "yes" | "no" | "depends";
  /** The allow or deny that decides, if any does. */
  grant?: GrantEntry;
  /** Such as `by ui:billing`, `denied by !ui:billing:refund` or `has no grant`. */
  because: string;
  /** What the role has none of, where that is why. */
  missing?: Ruling["missing"];
}

export interface SetParts {
  config: SetConfig;
  catalog: Catalog;
  roles: Map<string, Role>;
  roleProblems: Problem[];
  /** False when nothing says which tokens exist. */
  judges: boolean;
  /** Wildcard grants that stand in for a catalog: a token beneath one is not unknown. */
  vouching: Grant[];
}

/** One vocabulary: a catalog, and the roles that hold its tokens. */
export class TokenSet {
  readonly name: string;
  readonly config: SetConfig;
  readonly grammar: SetGrammar;
  readonly catalog: Catalog;
  readonly roles: Map<string, Role>;
  readonly roleProblems: Problem[];
  readonly judges: boolean;
  readonly vouching: Grant[];

  /** Every allow of every role in one tree, so that finding a token's holders does not ask each role. */
  private readonly allows = once((): { tree: Access; roles: Map<string, Role[]> } => {
    const roles = new Map<string, Role[]>();
    for (const role of this.roles.values()) {
      for (const { text, parsed } of role.complete ? role.grants : []) if (!parsed!.deny) append(roles, text, role);
    }
    return { tree: compile(roles.keys(), this.grammar), roles };
  });

  constructor({ config, catalog, roles, roleProblems, judges, vouching }: SetParts) {
    this.name = config.name;
    this.config = config;
    this.grammar = config.grammar;
    this.catalog = catalog;
    this.roles = roles;
    this.roleProblems = roleProblems;
    this.judges = judges;
    this.vouching = vouching;
  }

  /** Whether there are roles and all of their grants are known. The rules that need roles are silent otherwise. */
  get knowsGrants(): boolean {
    return this.roles.size > 0 && [...this.roles.values()].every((role) => role.complete);
  }

  /** The name of the role that the app knows by this number. */
  roleNumbered(value: number): string | undefined {
    return [...this.roles.values()].find((role) => role.value === value)?.name;
  }

  /** Whether a check may name this token. An alias is known too. */
  knows(token: string): boolean {
    const { tokens, aliases } = this.catalog;
    if (this.config.library?.namesAreTokens && this.roles.has(token)) return true;
    return tokens.has(token) || aliases.has(token) || this.vouching.some(({ steps }) => covers(steps, token.split(this.grammar.separator)));
  }

  holders(token: string): Role[] {
    if (this.config.library) return [...this.roles.values()].filter((role) => this.holding(role, token).access === "yes");
    const { tree, roles } = this.allows();
    return [...new Set(tree.explain(token).covering.flatMap((grant) => roles.get(grant)!))].filter((role) => role.access().has(token));
  }

  isHeld(token: string): boolean {
    if (this.config.conditionalTokens.includes(token)) return true;
    if (this.config.library) return [...this.roles.values()].some((role) => this.holding(role, token).access !== "no");
    const { tree, roles } = this.allows();
    return tree.explain(token).covering.some((grant) => roles.get(grant)!.some((role) => role.access().has(token)));
  }

  /** The catalog's tokens that a role is allowed, in the catalog's order. */
  tokensOf(role: Role): TokenEntry[] {
    if (this.config.library) return [...this.catalog.tokens.values()].filter(({ token }) => this.holding(role, token).access === "yes");
    const offered = new Set(role.grants.flatMap(({ parsed }) => (parsed && !parsed.deny ? this.catalog.coveredBy(parsed) : [])));
    return [...this.catalog.tokens.values()].filter((entry) => offered.has(entry) && role.access().has(entry.token));
  }

  holding(role: Role, token: string): Holding {
    const ruling = rulingOf(this, [role], { token });
    if (ruling)
      return {
        role,
        access: ruling.allowed === undefined ? "depends" : ruling.allowed ? "yes" : "no",
        because: ruling.because,
        missing: ruling.missing,
      };
    if (role.holdsAll) return { role, access: "yes", because: role.holdsAll };
    if (!role.complete) return { role, access: "depends", because: "its grants are not all known" };
    const { allowed, grant: text } = role.access().explain(token);
    const grant = text === null ? undefined : role.grants.find((entry) => entry.text === text);
    if (!grant) return { role, access: "no", because: "has no grant", missing: "grant" };
    const because = `${allowed ? "by" : "denied by"} ${grant.text}${grant.role === role.name ? "" : ` from ${grant.role}`}`;
    return { role, access: allowed ? "yes" : "no", grant, because };
  }

  /** For a user with several roles: their resolved grants, pooled. */
  pooled(roles: Role[]): Access {
    const alone = roles.length === 1 ? roles[0] : roles.find(({ holdsAll }) => holdsAll);
    return alone
      ? alone.access()
      : compile(
          roles.flatMap((role) => (role.complete ? role.grants.map(({ text }) => text) : [])),
          this.grammar,
        );
  }
}
