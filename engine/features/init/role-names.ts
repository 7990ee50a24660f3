import { attempt } from "../../base/limits.ts";
import { holds } from "../../base/place.ts";
import { byScore } from "../../base/ranking.ts";
import { stringIn } from "../../eval/value.ts";
import { type ReadOptions, rolesRead } from "../../policy/definitions/readings.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import type { RoleRead } from "./role-reads.ts";
import type { Study } from "./study.ts";
import type { Vocabulary } from "./vocabularies.ts";
import { isUsualRole, suggestsRoles } from "./words.ts";

/** A declaration that names roles, and says nothing of their grants. */
export interface RoleList extends Vocabulary {
  roles: RoleEntry[];
}

/** The lists that are named after roles, or whose names are mostly those of roles. */
export function roleListsIn({ declarations, readers }: Study): RoleList[] {
  return declarations().flatMap((declaration) => {
    const { name, value, readings } = declaration;
    // What a role is looked up in has the roles as its keys, and its numbers are only ranks.
    const isLookedUp = readers().tables.has(name) && value.kind === "object";
    const hasTexts = !isLookedUp || attempt(() => value.entries().every((entry) => stringIn(entry.value())));
    const ways: ReadOptions[] = readings?.roles ?? [...(isLookedUp ? [{ read: "keys" as const }] : []), ...(hasTexts ? [{}] : [])];
    return ways.flatMap((options) => {
      const { roles, source } = rolesRead(declaration, options, ":");
      const areRoles = suggestsRoles(name) || roles.filter((role) => isUsualRole(role.name)).length > roles.length / 2;
      if (!areRoles || roles.length < 2 || !roles.every((role) => role.isBare && role.name.length < 40)) return [];
      // A table of labels has the roles too, but is not what defines them.
      const rank = options.read ? 0 : readings ? 0.5 : 1;
      return { declaration, source, roles, tokens: new Set(roles.map((role) => role.name)), separator: ":", rank, isSure: true };
    });
  });
}

export const isAmong = (value: string | number, roles: Pick<RoleEntry, "name" | "value">[]): boolean =>
  roles.some((role) => (typeof value === "number" ? role.value : role.name) === value);

/** The list that has most of the names that the code asks for. Of equals, the one whose constants it uses, and then the longest. */
export function bestListFor(asked: (string | number)[], reads: RoleRead[], lists: RoleList[], takesHalf = false): RoleList | undefined {
  const origins = reads.flatMap(({ values }) => values.map(({ at }) => at));
  const known = ({ roles }: RoleList): number => asked.filter((value) => isAmong(value, roles)).length;
  const [best] = byScore(lists, (list) => {
    const { declaration, rank, roles } = list;
    const { at } = declaration.value;
    const own = origins.filter(({ file, start }) => file === at.file && holds(at, start)).length;
    const ofChat = roles.filter(({ name }) => /^(assistant|system|tool|function)$/i.test(name)).length;
    const isPlainlyNamed = /^((all|user|app) ?)?_?roles?$|user_?roles?$/i.test(declaration.name);
    return [known(list), -ofChat, rank, +(own > 0), +isPlainlyNamed, roles.length, own];
  });
  return best && known(best) + (takesHalf ? 0.5 : 0) > asked.length / 2 ? best : undefined;
}

const LISTED = /role\w*["']?[^\n[]{0,40}\[((?:\s*["'][\w -]+["']\s*,?){2,})\s*\]/gi;

/** Some names, and those that stand in one list of roles with them. */
export function withListedBeside(names: string[], texts: string[]): string[] {
  const lists = texts.flatMap((text) =>
    [...text.matchAll(LISTED)].map(([, strings]): string[] => strings!.match(/(?<=["'])\w[\w -]*(?=["'])/g) ?? []),
  );
  const fitting = lists.filter((list) => names.filter((name) => list.includes(name)).length > names.length / 2);
  return [...new Set([...(fitting.sort((a, b) => b.length - a.length)[0] ?? []), ...names])];
}
