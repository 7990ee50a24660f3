import { holds, startOf } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import type { Study } from "./study.ts";
import { list, literal, stringIn } from "../../eval/value.ts";
import { readRoles } from "../../policy/definitions/read-roles.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import { attempt, contextFor, type Declaration, type ReadOptions, sourceFor } from "./declarations.ts";
import type { RoleRead } from "./viewer-reads.ts";
import type { Vocabulary } from "./vocabularies.ts";
import { isUsualRole, suggestsRoles } from "./words.ts";

/** A declaration that names roles, and says nothing of their grants. */
export interface RoleList extends Vocabulary {
  roles: RoleEntry[];
}

/** The lists that are named after roles, or whose names are mostly those of roles. `tables` are those in which a role is looked up. */
export function roleListsIn(declarations: Declaration[], tables: Set<string>): RoleList[] {
  const readings = declarations.flatMap((declaration) => {
    const { name, value } = declaration;
    if (!tables.has(name) || value.kind !== "object") return { declaration, options: {} };
    // What a role is looked up in has the roles as its keys, and its numbers are only ranks.
    const hasTexts = attempt(() => value.entries().every((entry) => stringIn(entry.value())));
    return [{ read: "keys" as const }, ...(hasTexts ? [{}] : [])].map((options) => ({ declaration, options }));
  });
  return readings.flatMap(({ declaration, options }: { declaration: Declaration; options: ReadOptions }) => {
    const { name, value } = declaration;
    const context = contextFor(declaration, options, ":");
    const roles = attempt(() => readRoles(value, context)) ?? [];
    const usual = roles.filter((role) => isUsualRole(role.name)).length;
    const areRoles = suggestsRoles(name) || usual > roles.length / 2;
    if (!areRoles || roles.length < 2 || context.problems.length || !roles.every((role) => role.isBare && role.name.length < 40)) return [];
    const tokens = new Set(roles.map((role) => role.name));
    // A table of labels has the roles too, but is not what defines them.
    return { declaration, source: sourceFor(declaration, options), roles, tokens, separator: ":", rank: +!options.read, isSure: true };
  });
}

export const isAmong = (value: string | number, roles: Pick<RoleEntry, "name" | "value">[]): boolean =>
  roles.some((role) => (typeof value === "number" ? role.value : role.name) === value);

/** The list that has most of the names that the code asks for. Of equals, the one whose constants it uses, and then the longest. */
export function bestListFor(asked: (string | number)[], reads: RoleRead[], lists: RoleList[]): RoleList | undefined {
  const origins = reads.flatMap((read) => read.origins);
  const scored = lists.map((named) => {
    const { at } = named.declaration.value;
    const own = origins.filter(({ file, start }) => file === at.file && holds(at, start)).length;
    const known = asked.filter((value) => isAmong(value, named.roles)).length;
    const strangers = named.roles.filter(({ name }) => /^(assistant|system|tool|function)$/i.test(name)).length;
    return {
      named,
      score: [
        known,
        -strangers,
        named.rank,
        +(own > 0),
        +/^((all|user|app) ?)?_?roles?$|user_?roles?$/i.test(named.declaration.name),
        named.roles.length,
        own,
      ],
    };
  });
  const [best] = scored.sort((a, b) => b.score.map((part, index) => part - a.score[index]!).find(Boolean) ?? 0);
  return best && best.score[0]! > asked.length / 2 ? best.named : undefined;
}

/** The enums of roles in a database's or an API's schema, from which the app's own are generated. */
export function schemaListsIn({ survey: { root }, reading }: Study): RoleList[] {
  const schemas = walk(reading.files, root, { enters: () => true, takes: (file) => /\.(prisma|graphql|gql)$/.test(file) });
  return schemas.flatMap((file) =>
    [...reading.files.text(file).matchAll(/^enum (\w*Roles?) \{/gm)].flatMap(([, name = ""]) => {
      const [from, pattern] = [relativePath(root, file), String.raw`(?<=enum ${name} \{[^}]*\n[ \t]+)(\w+)`];
      const evaluator = new Evaluator(reading);
      const names = [...reading.files.text(file).matchAll(new RegExp(pattern, "g"))].map(([role]) => literal(role, startOf(file)));
      const lists = roleListsIn([{ file, selector: [], name, from, value: list(names, startOf(file)), evaluator }], new Set());
      return lists.map((found) => ({ ...found, source: { from, pattern }, rank: 0.5 }));
    }),
  );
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
