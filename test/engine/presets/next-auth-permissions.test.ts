import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const NAME = "@raburski/next-auth-permissions";
const configured = (more = "") => ({
  "auth.ts": `import { configurePermissions } from "${NAME}/server"; import { ROLE_PERMISSIONS } from "./permissions";
    configurePermissions({ auth, rolePermissions: ROLE_PERMISSIONS, ${more} });`,
});
const app = libraryApp(
  NAME,
  {
    "permissions.ts": `export enum Permission { ADD = "buildings.add", EDIT = "buildings.edit", DROP = "buildings.delete" }
      export enum UserRole { USER = "USER", ADMIN = "ADMIN" }
      export const ROLE_PERMISSIONS = { [UserRole.USER]: [Permission.ADD], [UserRole.ADMIN]: [Permission.ADD, Permission.EDIT] };`,
    ...configured(),
  },
  `import { useRequireUserCan, useUserCan } from "${NAME}/client"; import { Permission } from "./permissions";
  import { checkOwnership, checkPermission, requireUserCan, withCustomPermission, withPermission } from "${NAME}/server";`,
);

test("init finds the enum and the roles", () => {
  expect(app.config).toEqual({
    preset: "next-auth-permissions",
    catalog: "permissions.ts#Permission",
    roles: "permissions.ts#ROLE_PERMISSIONS",
  });
});

test.each([
  ["const { hasPermission, isLoading } = useRequireUserCan(Permission.EDIT); return !isLoading && hasPermission && <i />;", "ADMIN"],
  ["useRequireUserCan(Permission.EDIT); return <i />;", "USER? ADMIN"],
  [
    "const withEdit = withPermission(Permission.EDIT);\nexport const POST = withEdit(handler); function handler() { return <i />; }",
    "ADMIN",
  ],
  [
    "export const POST = withCustomPermission((session, { resource }) => checkPermission(session, Permission.EDIT) || checkOwnership(resource, session))(() => <i />);",
    "USER? ADMIN",
  ],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("where the app turns inactive users away, any role may get the error", () => {
  const code = 'const { error } = await requireUserCan(Permission.EDIT); return error ? <i id="out" /> : <i id="in" />;';
  expect(app.who(code)).toEqual({ in: "ADMIN", out: "USER" });
  expect(app.who(code, configured('activeStatus: "ACTIVE"'))).toEqual({ in: "ADMIN", out: "USER ADMIN?" });
});

test("strings are checked and completed", () => {
  expect(app.errors('useUserCan("buildings"); withPermission("buildings.edit"); checkPermission(session, "x");')).toEqual([
    "buildings",
    "x",
  ]);
  expect(app.offers('requireUserCan("$0')).toEqual(["buildings.add", "buildings.edit", "buildings.delete"]);
});
