import { expect, test } from "vitest";
import { initOn } from "../../support/library-app.ts";

const gatehouse = (roles, more = "") => ({
  "a.ts": `import { createGatehouse as make } from "gatehouse";\nexport const gh = make({ roles: ${roles} });\n${more}`,
});
const ROLES = '{ admin: ["x:y", "x:z"], viewer: ["x:y"] }';

test("a library that nothing imports yet gives its preset, unless the app has checks of its own", () => {
  expect(initOn("gatehouse", {}).config).toEqual({ preset: "gatehouse" });
  const own = { "a.ts": 'export const PERMISSIONS = ["x:y", "x:z", "y:z"];\nhasPermission("x:y"); hasPermission("x:z");' };
  expect(initOn("gatehouse", own).config).toMatchObject({ preset: "exact", catalog: "a.ts#PERMISSIONS" });
});

test("the app's list of all tokens is the catalog, but one role's is not", () => {
  expect(initOn("gatehouse", gatehouse(ROLES, 'export const PERMISSIONS = ["x:y", "x:z", "y:z"];')).config.catalog).toBe(
    "a.ts#PERMISSIONS",
  );
  expect(initOn("gatehouse", gatehouse(ROLES, 'export const ADMIN_PERMISSIONS = ["x:y", "x:z"];')).config.catalog).toBeUndefined();
});

test("a token that only * gives is vouched for, and a slip is left to be reported", () => {
  const { config } = initOn(
    "gatehouse",
    gatehouse('{ owner: ["*"], viewer: ["task:read"] }', 'gh.can(role, "billing:view"); gh.can(role, "task:raed");'),
  );
  expect(config.extraTokens).toEqual(["billing:view"]);
});

test("roles that cannot be read are left out and named", () => {
  const { config, doubts } = initOn("gatehouse", gatehouse("await load()", 'gh.can(role, "x:y");'));
  expect(config).toEqual({ preset: "gatehouse", catalog: "permissions/catalog.json" });
  expect(doubts).toContain("The roles that the library is given are left out. a.ts:2: Cannot work this out without running the code.");
});

test("each library gets a set", () => {
  const files = {
    ...gatehouse(ROLES),
    "package.json": JSON.stringify({ dependencies: { gatehouse: "*" }, devDependencies: { "secure-role-guard": "*", authrail: "*" } }),
    "b.ts": 'import { defineRoles } from "secure-role-guard";\nconst ROLES = { ops: ["a.b"] };\ndefineRoles(ROLES);',
  };
  expect(initOn("", files).config.sets).toEqual({
    gatehouse: { preset: "gatehouse", roles: "a.ts#gh" },
    "secure-role-guard": { preset: "secure-role-guard", roles: "b.ts#ROLES" },
  });
});

test("a library that matches whole tokens takes the app's separator, and its tables are found without a call", () => {
  const name = "@raburski/next-auth-permissions";
  const { config } = initOn(name, {
    "p.ts":
      'export enum Permission { A = "a:b", B = "a:c" }\nexport const ROLE_PERMISSIONS = { ADMIN: Object.values(Permission), USER: [Permission.A] };',
    "u.ts": `import { userCan } from "${name}"; import { Permission, ROLE_PERMISSIONS } from "./p"; userCan(role, Permission.A, ROLE_PERMISSIONS);`,
  });
  expect(config).toEqual({
    preset: "next-auth-permissions",
    grammar: { separator: ":" },
    catalog: "p.ts#Permission",
    roles: "p.ts#ROLE_PERMISSIONS",
  });
});
