import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { rulingOf } from "../../policy/presets/rulings.ts";
import type { Atom } from "../../logic/formula.ts";
import { tokensAsked, Viewer } from "./viewer.ts";

const MAX_POOLS = 1024;

/**
 * A viewer for each way in which some roles, or none, can answer these atoms. Undefined when there are too many to try.
 * Pools whose covering grants are the same answer the same, whatever is added to them, so one of each is enough.
 */
export function everyViewer(set: TokenSet, atoms: Atom[]): Viewer[] | undefined {
  const marksOf = (role: Role): string[] =>
    atoms.flatMap((atom) => {
      if (atom.kind !== "token") return atom.kind === "role" && atom.role === role.name ? `role ${role.name}` : [];
      if (rulingOf(set, [role], atom)) return `role ${role.name}`;
      return tokensAsked(atom, set).flatMap((token) => role.access().explain(token).covering);
    });
  const keyOf = (marks: string[]): string => JSON.stringify([...new Set(marks)].sort());
  const pools = new Map<string, { roles: Role[]; marks: string[] }>([[keyOf([]), { roles: [], marks: [] }]]);
  for (const role of set.roles.values()) {
    const own = marksOf(role);
    for (const pool of pools.has(keyOf(own)) ? [] : [...pools.values()]) {
      const marks = [...pool.marks, ...own];
      if (!pools.has(keyOf(marks))) pools.set(keyOf(marks), { roles: [...pool.roles, role], marks });
    }
    if (pools.size > MAX_POOLS) return undefined;
  }
  return [...pools.values()].map(({ roles }) => new Viewer(set, roles));
}
