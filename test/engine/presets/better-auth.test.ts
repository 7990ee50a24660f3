import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";
import { initOn, libraryApp, renamedIn } from "../../support/library-app.ts";

const PERMISSIONS = `
  import { createAccessControl } from "better-auth/plugins/access";
  import { adminAc, defaultStatements, ownerAc } from "better-auth/plugins/organization/access";
  export const ac = createAccessControl({ ...defaultStatements, project: ["create", "delete"] });
  export const roles = {
    owner: ac.newRole({ ...ownerAc.statements, project: ["create", "delete"] }),
    admin: ac.newRole({ ...adminAc.statements, member: ["create"], project: ["create"] }),
    member: ac.newRole({}),
  };`;

const FILES = {
  "permissions.ts": PERMISSIONS,
  "auth.ts": `
    import { betterAuth } from "better-auth";
    import { organization } from "better-auth/plugins";
    import { ac, roles } from "./permissions";
    export const auth = betterAuth({ plugins: [organization({ ac, roles })] });
    export const may = async (permissions) => (await auth.api.hasPermission({ headers: await headers(), body: { permissions } })).success;`,
  "client.ts": `
    import { createAuthClient } from "better-auth/react";
    import { organizationClient } from "better-auth/client/plugins";
    export const client = createAuthClient({ plugins: [organizationClient()] });
    export const { organization } = client;
    export function useCan(resource, action) {
      const { data: member } = client.useActiveMember();
      return organization.checkRolePermission({ role: member.role, permissions: { [resource]: [action] } });
    }
    export const useProjectRight = (action) => useCan("project", action);`,
};

const app = libraryApp(
  "better-auth",
  FILES,
  `import { auth, may } from "./auth"; import { roles } from "./permissions";
   import { client, organization, useCan, useProjectRight } from "./client";`,
);
const CREATE = '{ project: ["create"] }';

test("init takes what the plugin is given", () => {
  expect(app.config).toMatchObject({ preset: "better-auth", catalog: "auth.ts#organization", roles: "auth.ts#organization" });
});

test.each([
  [`organization.checkRolePermission({ role: props.role, permissions: ${CREATE} }) && <i />`, "owner admin"],
  [`organization.checkRolePermission({ role: "owner", permissions: ${CREATE} }) && <i />`, "owner admin member"],
  [`props.members.map(({ role }) => organization.checkRolePermission({ role, permissions: ${CREATE} }) && <i />)`, "owner? admin? member?"],
  [`organization.checkRolePermission({ role: props.role, permission: ${CREATE} }) && <i />`, "owner? admin?"],
  ['organization.checkRolePermission({ role: props.role, permissions: { member: ["create", "delete"] } }) && <i />', "owner"],
  [`const { data } = await client.organization.hasPermission({ permissions: ${CREATE} }); return data?.success && <i />`, "owner admin"],
  [`(await auth.api.hasPermission({ body: { permissions: ${CREATE} } })).success && <i />`, "owner admin"],
  [`(await auth.api.hasPermission({ body: { permissions: ${CREATE} } })) && <i />`, "owner admin member"],
  [`auth.api.hasPermission({ body: { permissions: ${CREATE} } }) && <i />`, "owner admin member"],
  ['roles[props.role].authorize({ project: ["delete"], member: ["create"] }, "OR").success && <i />', "owner admin"],
  [`roles.admin.authorize(${CREATE}).success && <i />`, "owner admin member"],
  [`(await may(${CREATE})) && <i />`, "owner admin"],
  ['useCan("project", "delete") && <i />', "owner"],
  ['useProjectRight("create") && <i />', "owner admin"],
  ['client.useActiveMember().data?.role === "owner" && <i />', "owner"],
  ['client.useSession().data.user.role === "admin" && <i />', "owner? admin? member?"],
])("%s", (code, seen) => expect(app.who(code)).toBe(seen));

test("the singular key counts where package.json asks for a version that reads it", () => {
  const code = `organization.checkRolePermission({ role: props.role, permission: ${CREATE} }) && <i />`;
  expect(app.who(code, { "package.json": { dependencies: { "better-auth": "^1.4.2" } } })).toBe("owner admin");
});

test("in Vue", () => {
  const page = `<script setup>import { computed } from "vue"; import { client } from "./client";
      const member = client.useActiveMember();
      const mayCreate = computed(() => client.organization.checkRolePermission({ role: member.value.data.role, permissions: ${CREATE} }));
    </script><template><i id="a" v-if="mayCreate" /><i id="b" v-if="member.data?.role === 'owner'" /></template>`;
  expect(app.whoIn("Page.vue", page)).toEqual({ a: "owner admin", b: "owner" });
});

test("a slip is marked at the half that has it, also through wrappers", () => {
  const code = `may({ projet: ["create"], team: ["create", "edit"] }); useCan("project", "share"); useProjectRight("delet");
    organization.checkRolePermission({ role: "ownr", permissions: ${CREATE} });`;
  expect(app.errors(code)).toEqual(["projet", "edit", "share", "delet", "ownr"]);
});

test.each([
  ['may({ project: ["$0"] })', ["create", "delete"]],
  ["may({ inv$0 })", ["invitation"]],
  ['auth.api.hasPermission({ body: { permissions: { invitation: ["c$0', ["create", "cancel"]],
  ['useCan("pro$0")', ["project"]],
])("completes %s", (code, offered) => expect(app.offers(code)).toEqual(offered));

test("completes a role's actions", () => {
  const permissions = PERMISSIONS.replace("newRole({})", 'newRole({ project: ["d$0"] })');
  expect(app.offers("", { "permissions.ts": permissions })).toEqual(["delete"]);
});

test("a rename changes either half, but not what the package defines", () => {
  expect(renamedIn(app.page('may({ project: ["$0delete"] })'), "project:remove")["permissions.ts"]).toBe(
    PERMISSIONS.replaceAll('"delete"', '"remove"'),
  );
  const renamed = renamedIn(app.page('may({ $0project: ["delete"] })', { "client.ts": "" }), "board");
  expect(renamed["permissions.ts"]).toBe(PERMISSIONS.replaceAll("project:", "board:"));
  expect(renamed["Page.tsx"]).toContain('may({ board: ["delete"] })');
  expect(() => renamedIn(app.page('may({ team: ["$0create"] })'), "team:add")).toThrow("cannot follow");
});

describe("init", () => {
  const setUp = (plugins, more = "") => ({
    "auth.ts": `import { betterAuth } from "better-auth"; import { admin, organization } from "better-auth/plugins";
      export const auth = betterAuth({ plugins: [${plugins}] }); ${more}`,
  });

  test("gives each plugin a set, in which only its own checks and roles count", () => {
    const checks = `auth.api.hasPermission({ body: { permissions: { member: ["delete"] } } }); session.user.role === "admin";`;
    const both = libraryApp("better-auth", setUp("organization(), admin()", checks), 'import { auth } from "./auth";');
    expect(Object.keys(both.config.sets)).toEqual(["organization", "admin"]);
    const members = "admin owner member";
    expect(both.who('(await auth.api.userHasPermission({ body: { permissions: { user: ["ban"] } } })).success && <i />')).toBe(
      `${members} admin`,
    );
    expect(both.who('props.session.user.role === "admin" ? null : <i />')).toBe(`${members} user`);
  });

  test("leaves an app that only signs in to its own permissions", () => {
    const own = `export const ROLES = { admin: ["post:edit", "post:read"], user: ["post:read"] };
      export const can = (role, permission) => ROLES[role].includes(permission);
      can(role, "post:edit"); can(role, "post:read"); session.user.role === "admin";`;
    expect(initOn("better-auth", { ...setUp("admin()"), "permissions.ts": own }).config.preset).not.toBe("better-auth");
  });

  test("reads access control that no plugin is given", () => {
    const files = {
      "access.ts": `import { createAccessControl } from "better-auth/plugins/access";
        const ac = createAccessControl({ post: ["edit"] });
        export const editorRole = ac.newRole({ post: ["edit"] }), guest = ac.newRole({ post: [] });`,
    };
    const [set] = fixture({ ...files, ...initOn("better-auth", files).written }).project.sets;
    expect(set.holders("post:edit").map(({ name }) => name)).toEqual(["editor"]);
  });

  test("a default role that only the client keeps is in doubt on the server", () => {
    const client = FILES["client.ts"].replace("organizationClient()", "organizationClient({ roles: { guest: role({}) } })");
    const own = libraryApp(
      "better-auth",
      { "client.ts": `import { role } from "better-auth/plugins/access";${client}` },
      'import { organization } from "./client";',
    );
    const asked = '{ role: props.role, permissions: { organization: ["delete"] } }';
    expect(own.who(`organization.checkRolePermission(${asked}) && <i />`)).toBe("owner");
    expect(own.who(`(await organization.hasPermission(${asked})).data.success && <i />`)).toBe("admin? owner? member?");
  });
});
