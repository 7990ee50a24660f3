import { parseGrant } from "../../../runtime/grant.ts";
import type { Access } from "../../../runtime/tree.ts";
import type { SetConfig } from "../config/types.ts";
import type { Catalog } from "./catalog.ts";
import type { Role } from "./roles.ts";
import { malformation } from "./tokens.ts";
import type { GrantEntry } from "./types.ts";

const EVERYTHING: Access = { has: () => true, explain: (token) => ({ allowed: true, grant: token, covering: [token] }) };

/** Gives every token to the roles that the app's check lets pass whatever it is asked: by their name, or by a catch-all grant. */
export function grantAll(roles: Map<string, Role>, { superRoles, catchAll, grammar }: SetConfig, catalog: Catalog): void {
  // No table needs to list a role that passes every check.
  for (const named of superRoles.filter(({ name }) => !roles.has(name)))
    roles.set(named.name, { ...named, extends: [], own: [], grants: [], complete: true, access: () => EVERYTHING });
  for (const role of roles.values()) {
    const named = superRoles.find(({ name }) => name === role.name);
    const grant = role.complete ? role.grants.find(({ text }) => catchAll.some(({ name }) => name === text)) : undefined;
    if (!named && !grant) continue;
    const tokens = [...catalog.tokens.keys()].filter((token) => !malformation(token, grammar));
    const { place } = (named ?? grant)!;
    const grants = tokens.map((text): GrantEntry => ({ text, place, role: role.name, parsed: parseGrant(text, grammar) }));
    const holdsAll = named ? "it passes every check" : `by ${grant!.text}, which covers everything`;
    roles.set(role.name, { ...role, holdsAll, grants, complete: true, access: () => EVERYTHING });
  }
}
