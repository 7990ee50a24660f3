import type { Grammar } from "../../../runtime/grammar.ts";
import { type Grant, parseGrant } from "../../../runtime/grant.ts";
import { type Access, compile } from "../../../runtime/tree.ts";
import { LimitError, LIMITS } from "../../base/limits.ts";
import { isNew, once, remember } from "../../base/memo.ts";
import { didYouMean, nearest } from "../../base/nearest.ts";
import { comparePlaces } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { pathOf } from "./grants.ts";
import type { GrantEntry, Named, Problem, RoleEntry } from "./types.ts";

export interface Role extends Named {
  /** The number that the app knows it by. */
  value?: number;
  /** Why it passes every check, if it does. */
  holdsAll?: string;
  description?: string;
  extends: Named[];
  /** The grants that its own entry states. */
  own: GrantEntry[];
  /** Its resolved grants: the inherited ones, then its own. */
  grants: GrantEntry[];
  conditional?: Named[];
  policy?: object;
  /** False when its grants are not all known and well-formed. Then it is said to hold nothing, and its answers are `depends`. */
  complete: boolean;
  access(): Access;
}

function distinct<T extends { text: string }>(grants: T[]): T[] {
  const seen = new Set<string>();
  return grants.filter(({ text }) => isNew(seen, text));
}

/** Pools the parents' resolved grants; an own grant replaces an inherited one with the same path. */
export function inherit<T extends { text: string }>(parents: T[][], own: T[]): T[] {
  const inherited = parents.length === 1 ? parents[0]! : distinct(parents.flat());
  const replaced = new Set(own.flatMap(({ text }) => [pathOf(text), `!${pathOf(text)}`]));
  return (own.length ? inherited.filter(({ text }) => !replaced.has(text)) : inherited).concat(distinct(own));
}

/** Leaving a token out says no, unless a wider grant would still give it. Then it takes a deny. */
function deniesFor({ name: role, withheld }: RoleEntry, stated: GrantEntry[], grammar: Grammar, problems: Problem[]): Named[] {
  if (!withheld?.length) return [];
  const access = compile(
    stated.flatMap(({ text, parsed }) => (parsed ? text : [])),
    grammar,
  );
  return withheld.flatMap(({ name, place }) => {
    const { allowed, grant } = access.explain(name);
    if (!allowed) return [];
    if (grant !== name && grammar.deny !== "off") return { name: `!${name}`, place };
    problems.push({ message: `This says no, but ${quote(role)} holds ${quote(name)} by the grant ${quote(grant!)}. Remove one.`, place });
    return [];
  });
}

/** A list of names may stand beside the table of grants. It adds the roles that the table leaves out. */
function withNamesMerged(entries: RoleEntry[], isTableWhole: boolean): RoleEntry[] {
  const stated = new Set(entries.filter(({ isBare }) => !isBare).map(({ name }) => name));
  const numbers = new Map(entries.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value] as const])));
  const complete = isTableWhole && stated.size > 0 && entries.every((entry) => entry.isBare || entry.complete);
  return entries.flatMap((entry) =>
    !entry.isBare ? { ...entry, value: numbers.get(entry.name) } : stated.has(entry.name) ? [] : { ...entry, complete },
  );
}

/** Resolves `extends`. Faults go to `problems`. With `isTableWhole`, a role that is only named holds nothing. */
export function resolveRoles(entries: RoleEntry[], grammar: Grammar, problems: Problem[], isTableWhole = false): Map<string, Role> {
  const byName = new Map<string, RoleEntry>();
  for (const entry of withNamesMerged(entries, isTableWhole)) {
    const first = byName.get(entry.name);
    if (first && !comparePlaces(first.place, entry.place)) continue;
    if (first) problems.push({ message: `The role ${quote(entry.name)} is defined twice. Remove one.`, place: entry.place });
    byName.set(entry.name, first ? { ...entry, complete: false } : entry);
  }

  const parsed = new Map<string, Grant | Error>();
  const grantOf = ({ name: text, place, lead }: Named, role: string): GrantEntry => {
    const grant = remember(parsed, text, () => {
      try {
        return parseGrant(text, grammar);
      } catch (error) {
        return error as Error;
      }
    });
    if (grant instanceof Error) problems.push({ message: grant.message, place, token: text });
    return { text, place, lead, role, parsed: grant instanceof Error ? undefined : grant };
  };

  const roles = new Map<string, Role>();
  const open: string[] = [];
  let allGrants = 0;
  const parentNamed = ({ name, place }: Named): Role | undefined => {
    const entry = byName.get(name);
    if (entry && !open.includes(name)) return resolve(entry);
    const message = entry
      ? `These roles extend each other in a circle: ${[...open.slice(open.indexOf(name)), name].join(" → ")}.`
      : `Unknown role ${quote(name)}.${didYouMean(name, byName.keys())}`;
    problems.push({ message, place, replacements: entry ? [] : nearest(name, byName.keys()) });
    return undefined;
  };
  const resolve = (entry: RoleEntry): Role =>
    remember(roles, entry.name, () => {
      open.push(entry.name);
      const parents = entry.extends.map(parentNamed);
      open.pop();
      const before = problems.length;
      const stated = entry.grants.map((grant) => grantOf(grant, entry.name));
      const own = [...stated, ...deniesFor(entry, stated, grammar, problems).map((deny) => grantOf(deny, entry.name))];
      const grants = inherit(
        parents.map((parent) => parent?.grants ?? []),
        own,
      );
      if (grants.length > LIMITS.grants) throw new LimitError("grants", "grants in one role");
      if ((allGrants += grants.length) > LIMITS.allGrants) throw new LimitError("allGrants", "grants in all roles");
      const complete =
        entry.complete && problems.length === before && parents.every((parent) => parent?.complete) && own.every((grant) => grant.parsed);
      return { ...entry, own, grants, complete, access: once(() => compile(complete ? grants.map(({ text }) => text) : [], grammar)) };
    });
  return new Map([...byName.values()].map((entry) => [entry.name, resolve(entry)]));
}
