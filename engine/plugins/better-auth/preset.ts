import { TREE } from "../../../runtime/grammar.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { PluginName } from "./access.ts";
import { AUTHORIZE, checksOf, ON_SERVER } from "./checks.ts";
import { CLIENT_ONLY, readersFor, readRoleTable, readStatements } from "./definitions.ts";

const MEMBER_ROLE = ["activeMember.role", "activeMember.data.role", "activeMemberRole.role", "activeMemberRole.data.role"];

const ruling: Library["ruling"] = (roles, { detail }) =>
  detail === ON_SERVER && roles.some(({ policy }) => policy === CLIENT_ONLY)
    ? { allowed: undefined, because: "the client keeps this default role, and the server may not" }
    : undefined;

function presetOf(only?: PluginName): LibraryPreset {
  const library: Library = {
    packages: ["better-auth"],
    readers: readersFor(only),
    readCatalog: readStatements,
    readRoles: readRoleTable,
    ruling,
    pairsIn: "newRole",
    signsIn: true,
    roleExpressions: only === "admin" ? [] : MEMBER_ROLE,
    hasOwnRoles: only === "organization",
  };
  const plugins: PluginName[] = only ? [only] : ["organization", "admin"];
  return {
    library,
    grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
    checks: checksFrom(library, [...plugins.flatMap(checksOf), AUTHORIZE]),
    quiet: ["require-description"],
  };
}

/** Each plugin has its own roles and checks, so each is a set. */
export const preset: LibraryPreset = { ...presetOf(), parts: { organization: presetOf("organization"), admin: presetOf("admin") } };
