import { readRoles } from "../../policy/definitions/read-roles.ts";
import type { Reading } from "../../syntax/modules.ts";
import { attempt, contextFor, type Declaration } from "./declarations.ts";
import { asksForRole } from "./grouping.ts";
import { type Receiver, receiversIn } from "./receivers.ts";
import { constantsIn } from "./vocabularies.ts";
import { isUsualRole, namesGate, suggestsRoles } from "./words.ts";

const GIVES_ROLE = /\b\$?(?:has|require|check|with|use(?:Has|Require))\w*Roles?\(|\sv-[\w-]*[rR]oles?=|\s:?[\w-]*[rR]oles?=["{]/;
const MAX_FILES = 60;

/** `hasRole("admin")` asks about the user. `hasRole(member, "admin")` and `setRole("admin")` may not. */
export function isRoleCheck(receiver: Receiver): boolean {
  const { kind, name, path } = receiver;
  if (!asksForRole(receiver) || kind === "property") return false;
  if (kind === "element") return namesGate(name) || /^(Has|Require)/.test(name);
  return /^(v-|\$|use)?(has|require|check|with)/i.test(name) && /^(0|\*|)$/.test(path);
}

function namesIn(declaration: Declaration): string[] {
  const context = contextFor(declaration, {}, ":");
  const entries = (suggestsRoles(declaration.name) && attempt(() => readRoles(declaration.value, context))) || [];
  const names = entries.map(({ name }) => name);
  return !context.problems.length && entries.every(({ grants }) => !grants.length) && names.some(isUsualRole) ? names : [];
}

/** For an app without tokens: the list of role names that its code asks for most, and the checks that do. */
export function roleNamesIn(
  declarations: Declaration[],
  code: string[],
  reading: Reading,
): { from: string; receivers: Receiver[] } | undefined {
  const lists = declarations.map((declaration) => ({ declaration, names: namesIn(declaration) })).filter(({ names }) => names.length > 1);
  if (!lists.length) return undefined;
  const modules = code
    .filter((file) => GIVES_ROLE.test(reading.files.text(file)))
    .slice(0, MAX_FILES)
    .flatMap((file) => reading.module(file) ?? []);
  const all = receiversIn(modules, constantsIn(lists.map(({ declaration }) => declaration)), () => false).filter(isRoleCheck);
  const found = lists.map(({ declaration: { from }, names }) => {
    const receivers = all.filter(({ values }) => values.every((value) => names.includes(value)));
    return { from, receivers, count: receivers.flatMap(({ occurrences }) => occurrences).length };
  });
  return found.filter(({ count }) => count).sort((a, b) => b.count - a.count)[0];
}
