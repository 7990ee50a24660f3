import { expect, test } from "vitest";
import { dashboardData } from "../../../engine/features/dashboard/collect.ts";
import { initOn, libraryApp } from "../../support/library-app.ts";

const rules = (more = "") => ({
  "rules.ts": `const isStaff = (user) => ["admin", "editor"].includes(user.role);
    function assertAdmin(user) { if (user.role !== "admin") throw new Error(); }
    export const rules = {
      "admin.access": ({ roles }) => roles.includes("admin"),
      "post.create": async (context) => isStaff(context.user),
      "post.edit": ({ user, resource }) => { if (!resource) return false; return user.role === "admin" || user.id === resource.authorId; },
      ${more}
    };`,
});
const ROOT = {
  "App.tsx":
    'import { PermissionsRoot } from "react-auth-gate"; import { rules } from "./rules"; export const App = () => <PermissionsRoot rules={rules} />;',
};
const IMPORTS =
  'import { Permissioned, PermissionsGate, ProtectedRoute, usePermission, usePermissionsContext, usePermissionValue } from "react-auth-gate";';
const ROLES = 'export const rolePermissions = { admin: ["post.view", "post.edit"], editor: ["post.view", "post.edit"], viewer: [] };';
const app = libraryApp("react-auth-gate", { ...rules(), ...ROOT, "roles.ts": ROLES }, IMPORTS);

test("init finds the rules, and the roles in a table, a type or the rules themselves", () => {
  expect(app.config).toEqual({
    preset: "react-auth-gate",
    catalog: "rules.ts#rules",
    roles: "roles.ts#rolePermissions",
    roleExpressions: expect.arrayContaining(["context.user.role"]),
  });
  const typed = initOn("react-auth-gate", {
    ...rules(),
    ...ROOT,
    "user.ts": 'export interface User { id: string; role: "admin" | "editor" | "guest" }',
  });
  expect([typed.config.roles, typed.findings[0].roles]).toEqual(["user.ts#User.role", ["admin", "editor", "guest"]]);
  const { config, written } = initOn("react-auth-gate", { ...rules(), ...ROOT });
  expect(JSON.parse(written[config.roles])).toEqual(["admin", "editor"]);
});

test.each([
  ['<PermissionsGate allow="post.create" fallback={<i id="out" />}><i id="in" /></PermissionsGate>', { in: "admin editor", out: "viewer" }],
  ['<PermissionsGate allow="post.edit" resource={props.post}><i /></PermissionsGate>', "admin editor? viewer?"],
  ['<PermissionsGate allow="post.edit"><i /></PermissionsGate>', ""],
  ['<PermissionsGate allow="post.view"><i /></PermissionsGate>', "admin editor"],
  ['<PermissionsGate allow="viewer"><i /></PermissionsGate>', "viewer"],
  ['<PermissionsGate allow={["admin.access", "viewer"]}><i /></PermissionsGate>', "admin viewer"],
  ['<PermissionsGate all={["admin.access", "post.create"]}><i /></PermissionsGate>', "admin"],
  ['<PermissionsGate all={["admin.access"]} any={["post.create"]}><i /></PermissionsGate>', "admin editor"],
  ["<PermissionsGate><i /></PermissionsGate>", ""],
  [
    '<PermissionsGate allow="admin.access" mode="disable" fallback={<i id="out" />}><i id="in" /></PermissionsGate>',
    { in: "admin editor~ viewer~", out: "" },
  ],
  ['<PermissionsGate allow="admin.access" mode={props.mode}><i /></PermissionsGate>', "admin editor? viewer?"],
  [
    '<PermissionsGate allow={({ user, flags }) => user.role === "admin" || (user.role === "editor" && flags.beta)}><i /></PermissionsGate>',
    "admin editor?",
  ],
  [
    '<Permissioned allow="admin.access">{(allowed, loading) => loading ? <i id="wait" /> : allowed ? <i id="in" /> : <i id="out" />}</Permissioned>',
    { wait: "admin editor viewer", in: "admin", out: "editor viewer" },
  ],
  ['<ProtectedRoute allow="admin.access"><i /></ProtectedRoute>', "admin"],
  ['const { allowed } = usePermission("post.create"); return allowed && <i />;', "admin editor"],
  ['usePermissionValue(["admin.access", "post.create"], undefined, "all") && <i />', "admin"],
  ['usePermissionValue("post.edit", a) && !usePermissionValue("post.edit", b) && <i />', "admin? editor? viewer?"],
  ['usePermissionsContext().permissions.includes("x") && <i />', "admin? editor? viewer?"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test.each([
  ["({ user, resource }) => user.id === resource.ownerId", "admin? editor? viewer?"],
  ["() => true", "admin editor viewer"],
  ["({ user }) => !!user", "admin editor viewer"],
  ['({ permissions }) => permissions.includes("post.edit")', "admin editor"],
  ['({ roles }) => roles.some((role) => role !== "viewer")', "admin editor"],
  ['({ roles }) => roles.includes("beta-tester")', "admin? editor? viewer?"],
  ["({ user }) => ({ admin: 3, editor: 2, viewer: 1 })[user.role] >= 2", "admin editor"],
  ["({ user }) => { assertAdmin(user); return true; }", "admin"],
  ["({ user }) => { audit.verify(user); return true; }", "admin? editor? viewer?"],
  ['({ user }) => { console.log(user); switch (user.role) { case "viewer": return false; default: return true; } }', "admin editor"],
  ["async ({ user }) => (await fetch(`/may/${user.id}`)).ok", "admin? editor? viewer?"],
  ["madeElsewhere()", "admin? editor? viewer?"],
])("the rule %s", (rule, seen) => expect(app.who('usePermissionValue("it", props.post) && <i />', rules(`it: ${rule}`))).toBe(seen));

test("a token is a rule, a grant or a role", () => {
  expect(app.errors('usePermission(["post.create", "post.view", "editor", "post.craete"]);')).toEqual(["post.craete"]);
  expect(app.offers('<PermissionsGate any={["$0')).toEqual([
    "admin.access",
    "post.create",
    "post.edit",
    "post.view",
    "admin",
    "editor",
    "viewer",
  ]);
});

test("a token that only its rule gives is not called ungranted, and UI that only a rule hides is unreachable", () => {
  const page = app.page(
    'usePermission("admin.access"); usePermission("post.create"); const a = <PermissionsGate allow="post.edit" resource={post}><i /></PermissionsGate>;',
  );
  expect(page.findings().map(({ rule }) => rule)).toEqual([]);
  const never = app.page(
    'const a = <PermissionsGate all={["admin.access", "it"]}><i /></PermissionsGate>;',
    rules('it: ({ roles }) => !roles.includes("admin")'),
  );
  expect(never.marked("no-unreachable-ui")).toEqual(["PermissionsGate"]);
});

test("the dashboard does not answer a rule's token from the grants", () => {
  const [set] = dashboardData(app.page("").project).sets;
  expect([set.tokens.length, set.roles]).toEqual([4, []]);
});
