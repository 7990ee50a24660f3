import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const app = libraryApp(
  "secure-role-guard",
  {
    "roles.ts": `import { defineRoles } from "secure-role-guard/core";
      export const registry = defineRoles({ root: ["*"], admin: ["user.*", "report.view"], support: ["user.read"] });`,
  },
  `import { canUser, canUserAll, canUserAny, checkPermission } from "secure-role-guard";
  import { Can, Cannot, useCan, useCanAll, useCanAny, usePermissions } from "secure-role-guard/react";
  import { checkNextPermissionAny, withAnyPermission } from "secure-role-guard/adapters/nextjs";
  import { requireAllPermissions } from "secure-role-guard/adapters/express";`,
);
const BOTH = '["user.read", "report.view"]';

test("init points at the call", () => expect(app.config).toEqual({ preset: "secure-role-guard", roles: "roles.ts#registry" }));

test.each([
  ['useCan("user.profile.edit") && <i />', "root admin"],
  [`useCanAll(${BOTH}) && <i />`, "root admin"],
  [`useCanAny(${BOTH}) && <i />`, "root admin support"],
  ["useCanAll([]) && <i />", ""],
  ['canUser(user, "report.view", registry) && <i />', "root admin"],
  [`canUserAny(user, ${BOTH}, registry) && <i />`, "root admin support"],
  ['checkPermission(user, "report.view", registry).allowed && <i />', "root admin"],
  ['const { allowed } = checkNextPermissionAny(user, ["report.view"], registry); return !allowed && <i />;', "support"],
  [`const { canAll } = usePermissions(); return canAll(${BOTH}) && <i />;`, "root admin"],
  [`<Can permissions={${BOTH}} fallback={<i id="out" />}><i id="in" /></Can>`, { in: "root admin", out: "support" }],
  [`<Can permissions={${BOTH}} anyOf><i /></Can>`, "root admin support"],
  ['<Can permission="user.read" permissions={["report.view"]}><i /></Can>', "root admin support"],
  ["<Can><i /></Can>", ""],
  ['<Cannot permission="report.view"><i /></Cannot>', "support"],
  ["<Cannot permissions={[]}><i /></Cannot>", "root admin support"],
  ['export const GET = withAnyPermission(["report.view"], registry, {}, () => <i />);', "root admin"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("a wildcard speaks for what is beneath it, but not for its prefix", () => {
  expect(app.errors('requireAllPermissions(["user.delete", "user", "report.veiw"], registry); <Cannot permission="x" />;')).toEqual([
    "user",
    "report.veiw",
    "x",
  ]);
});

test("completion", () => {
  for (const code of ['canUser(user, "$0', '<Can permissions={["$0"]} />', 'const { can } = usePermissions(); can("$0']) {
    expect(app.offers(code), code).toEqual(["report.view", "user.read"]);
  }
});
