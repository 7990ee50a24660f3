import type { Place } from "../../base/place.ts";
import type { EvalPlugin } from "../../eval/plugin.ts";
import { list, literal, type ObjectValue, type Value } from "../../eval/value.ts";
import { record } from "../../policy/presets/record.ts";
import { fact } from "../../policy/presets/rules.ts";

export type PluginName = "organization" | "admin";
type Statements = Record<string, string[]>;

const WRITES = ["create", "update", "delete"];
const ORGANIZATION: Statements = {
  organization: ["update", "delete"],
  member: WRITES,
  invitation: ["create", "cancel"],
  team: WRITES,
  ac: ["create", "read", "update", "delete"],
};
const ADMIN: Statements = {
  user: "create list set-role ban impersonate impersonate-admins delete set-password set-email set-phone get update".split(" "),
  session: ["list", "revoke", "delete"],
};

/** What each plugin of better-auth 1.7 brings. Apps spread these into their own, and installed packages are never read. */
export const DEFAULTS: Record<PluginName, { statements: Statements; roles: Record<string, Statements> }> = {
  organization: {
    statements: ORGANIZATION,
    roles: {
      admin: { ...ORGANIZATION, organization: ["update"] },
      owner: ORGANIZATION,
      member: { organization: [], member: [], invitation: [], team: [], ac: ["read"] },
    },
  },
  admin: {
    statements: ADMIN,
    roles: { admin: { ...ADMIN, user: ADMIN.user!.filter((action) => action !== "impersonate-admins") }, user: { user: [], session: [] } },
  },
};

const mapped = <T>(table: Record<string, T>, at: Place, map: (entry: T) => Value): ObjectValue =>
  record(Object.fromEntries(Object.entries(table).map(([key, entry]) => [key, map(entry)])), at);

const valueOfStatements = (statements: Statements, at: Place): ObjectValue =>
  mapped(statements, at, (actions) =>
    list(
      actions.map((action) => literal(action, at)),
      at,
    ),
  );

const roleOf = (statements: Value, at: Place): Value => record({ statements, authorize: { ...fact("authorize", at), isTruthy: true } }, at);

function accessControlOf(statements: Value, at: Place): Value {
  const apply = ([granted = literal(undefined, at)]: Value[], place: Place): Value => roleOf(granted, place);
  return record({ statements, newRole: { ...fact("newRole", at), isTruthy: true, apply } }, at);
}

/** `at` is where the app brings them in. */
export const defaultStatementsOf = (plugin: PluginName, at: Place): ObjectValue => valueOfStatements(DEFAULTS[plugin].statements, at);
export const defaultRolesOf = (plugin: PluginName, at: Place): ObjectValue =>
  mapped(DEFAULTS[plugin].roles, at, (statements) => roleOf(valueOfStatements(statements, at), at));

function exportsOf(plugin: PluginName, at: Place): ObjectValue {
  const [defaultStatements, defaultRoles] = [defaultStatementsOf(plugin, at), defaultRolesOf(plugin, at)];
  const roles = Object.fromEntries(defaultRoles.entries().map(({ key, value }) => [`${key}Ac`, value()]));
  return record({ defaultStatements, defaultRoles, defaultAc: accessControlOf(defaultStatements, at), ...roles }, at);
}

/** The values of better-auth's access control. */
export const accessControl: Pick<EvalPlugin, "models" | "valueOfImport"> = {
  models: [
    {
      name: /^(createAccessControl|role)$/,
      from: /^better-auth(\/|$)/,
      needsImport: true,
      value: ({ name, args: [given], result }) => given && (name === "role" ? roleOf : accessControlOf)(given, result.at),
    },
  ],
  valueOfImport({ specifier, name }, { at }) {
    const plugin = /^better-auth\/plugins\/(organization|admin)\/access$/.exec(specifier)?.[1] as PluginName | undefined;
    return plugin && (name === "*" ? exportsOf(plugin, at) : exportsOf(plugin, at).get(name));
  },
};
