import { Audience } from "../../logic/audience.ts";
import type { Access } from "../../../runtime/tree.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { rulingOf } from "../../policy/presets/rulings.ts";
import type { Atom, TokenAtom } from "../../logic/formula.ts";
import type { Fact } from "./reasons.ts";

/** The tokens of which an atom asks for at least one. */
export const tokensAsked = (atom: TokenAtom, set: TokenSet): string[] =>
  atom.pattern ? set.catalog.fitting(atom.token.split("*")).map(({ token }) => token) : [atom.token];

/** Whether an atom is about this set's permissions. Those of other sets are other conditions. */
export function concerns(atom: Atom, set: TokenSet, all: TokenSet[]): boolean {
  if (atom.kind === "other") return false;
  if (atom.kind === "unresolved") return atom.sets?.includes(set.name) ?? true;
  if (atom.set !== undefined) return atom.set === set.name;
  return atom.kind === "role" && (set.roles.has(atom.role) || !all.some((other) => other.roles.has(atom.role)));
}

/** A user of one set, with some of its roles or none. */
export class Viewer {
  readonly set: TokenSet;
  readonly roles: Role[];
  private readonly access: Access;

  constructor(set: TokenSet, roles: Role[]) {
    this.set = set;
    this.roles = roles;
    this.access = set.pooled(roles);
  }

  /** Undefined when the roles do not settle the atom. */
  holds(atom: Atom): boolean | undefined {
    const { set, roles } = this;
    if (atom.kind === "role") {
      const counts = atom.set === undefined ? set.roles.has(atom.role) : atom.set === set.name;
      return counts ? roles.some(({ name }) => name === atom.role) : undefined;
    }
    if (atom.kind !== "token" || atom.set !== set.name) return undefined;
    const ruling = rulingOf(set, roles, atom);
    if (ruling || !roles.every((role) => role.complete)) return ruling?.allowed;
    return tokensAsked(atom, set).some((token) => this.access.has(token));
  }

  factOf(atom: Atom): Fact {
    const isHeld = !!this.holds(atom);
    if (atom.kind !== "token") return { kind: "role", role: atom.kind === "role" ? atom.role : "", isHeld, at: atom.at };
    const rule = rulingOf(this.set, this.roles, atom)?.because;
    return {
      kind: "token",
      token: atom.token,
      isHeld,
      at: atom.at,
      rule,
      grant: (rule === undefined && this.access.explain(atom.token).grant) || undefined,
    };
  }
}

/** Someone with one role. */
export interface User {
  set: TokenSet;
  role: Role;
}

export const keyOfUsers = (users: User[]): string => JSON.stringify(users.map(({ set, role }) => [set.name, role.name]));

export function audienceOf(users: User[]): Audience | undefined {
  const viewers = users.map(({ set, role }) => new Viewer(set, [role]));
  return users.length ? new Audience(viewers.map((viewer) => (atom) => viewer.holds(atom))) : undefined;
}
