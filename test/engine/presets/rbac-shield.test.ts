import { expect, test } from "vitest";
import { initOn, libraryApp } from "../../support/library-app.ts";

const NAMES = "Can, ProtectedRoute, useAccess, useActionMatch, useHasAllPermissions, useHasAnyPermission, useHasPermission, useHasRole";
const factory = (types) => `import { createRBAC } from "rbac-shield";
  type Resources = "projects" | "billing";
  export const { ${NAMES} } = createRBAC${types}();`;
const FILES = { "lib/rbac.ts": factory('<Resources, "view" | "edit">') };
const ROLES =
  'export const ROLE_PERMISSIONS = { admin: ["*"], lead: ["projects:*", "routes:/team"], viewer: ["projects:view", "billing:view"] };';
const IMPORTS = `import { checkPermission, guard, matchPermission } from "rbac-shield"; import { ${NAMES} } from "./lib/rbac";`;
const app = libraryApp("rbac-shield", { ...FILES, "lib/roles.ts": ROLES }, IMPORTS);
const BOTH = '["projects:view", "billing:view"]';

test("init takes the catalog from the types, and finds the app's own roles", () => {
  expect(app.config).toEqual({ preset: "rbac-shield", catalog: "lib/rbac.ts", roles: "lib/roles.ts#ROLE_PERMISSIONS" });
  expect(app.page("").findings()).toEqual([]);
});

test("without type arguments, init drafts a catalog", () => {
  const { config, written } = initOn("rbac-shield", { "lib/rbac.ts": factory(""), "A.tsx": `${IMPORTS} useHasPermission("a:b");` });
  expect(JSON.parse(written[config.catalog])).toEqual({ tokens: { "a:b": "" } });
});

test("roles from a database still answer role checks", () => {
  const named = libraryApp("rbac-shield", { ...FILES, "types.ts": 'export type Role = "admin" | "member";' }, IMPORTS);
  expect(named.who('<Can role="admin" permission="billing:view"><i /></Can>')).toBe("admin?");
});

test.each([
  ['useHasPermission("projects:edit") && <i />', "admin lead"],
  ['useHasRole("lead") && <i />', "lead"],
  ['useHasAnyPermission(["projects:view"]) && <i />', "admin viewer"],
  [`useHasAllPermissions(${BOTH}) && <i />`, "admin viewer"],
  ['const may = useAccess(); return may({ roles: ["lead", "viewer"], permissions: ["projects:edit", "billing:edit"] }) && <i />;', "lead"],
  ["useAccess()({}) && <i />", "admin lead viewer"],
  [`<Can permission={${BOTH}}><i /></Can>`, "admin lead viewer"],
  [`<Can permission={${BOTH}} requireAll fallback={<i id="out" />}><i id="in" /></Can>`, { in: "admin viewer", out: "lead" }],
  ['<Can role={["admin", "lead"]} permission={[]} requireAll><i /></Can>', "admin lead"],
  [
    '<ProtectedRoute role="lead" loadingComponent={<i id="wait" />}><i id="in" /></ProtectedRoute>',
    { wait: "admin lead viewer", in: "lead" },
  ],
  ['checkPermission(held, "billing:view") && <i />', "admin viewer"],
  ['export const action = guard(held, "billing:edit", () => <i />);', "admin"],
  [
    'useActionMatch({ permission: { "projects:edit": () => <i id="token" /> }, role: { admin: () => <i id="role" /> }, default: () => <i id="rest" /> })',
    { role: "admin", token: "lead", rest: "viewer" },
  ],
  ["const level = useActionMatch({ role: { admin: () => 2, lead: () => 1 }, default: () => 0 }); return level > 0 && <i />;", "admin lead"],
  [
    'matchPermission(held, { default: () => <i id="rest" />, "billing:view": () => <i id="token" /> })',
    { token: "admin viewer", rest: "lead" },
  ],
  ['useActionMatch({ permission: { "projects:edit": () => {} }, default: () => <i /> })', "admin lead viewer"],
  ["useActionMatch({ permission: props.handlers, default: () => <i /> })", "admin? lead? viewer?"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("tokens are the product, and any route", () => {
  const code =
    'useHasAnyPermission(["billing:edit", "billing:pay", "routes:/a/b"]); useActionMatch({ role: { admn() {} }, permission: { "users:view": f } });';
  expect(app.errors(code)).toEqual(["billing:pay", "admn", "users:view"]);
});

test("completion, of keys too", () => {
  for (const code of [
    '<Can permission="bil$0" />',
    'useActionMatch({ permission: { "bil$0" } })',
    'useActionMatch({ permission: { "bil$0": f } })',
    'matchPermission(held, { "bil$0',
  ]) {
    expect(app.offers(code), code).toEqual(["billing:view", "billing:edit"]);
  }
  expect(app.offers('useActionMatch({ role: { "$0" } })')).toEqual(["admin", "lead", "viewer"]);
  expect(app.offers('fetch(url, { "$0" })')).toBeUndefined();
});
