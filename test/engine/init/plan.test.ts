import { describe, expect, test } from "vitest";
import { init } from "./init.ts";

const USES = { "a.ts": 'if (can("post:read")) go(); if (can("post:edit")) go();' };
const LIST = { "permissions.ts": 'export const PERMISSIONS = ["post:read", "post:edit", "post:drop"] as const;' };

describe("finds a catalog in", () => {
  test.each([
    ["permissions.ts", 'export const ALL = ["post:read", "post:edit"];', "permissions.ts#ALL"],
    ["types.ts", 'export type Permission = "post:read" | "post:edit";', "types.ts#Permission"],
    ["enums.ts", 'export enum Scope { Read = "post:read", Edit = "post:edit" }', "enums.ts#Scope"],
    ["acl.js", 'export const READ = "post:read";\nexport const EDIT = "post:edit";', "acl.js#*"],
    ["rbac.ts", 'export const statement = { post: ["read", "edit"] };', { from: "rbac.ts#statement", read: "pairs" }],
    ["x.js", 'const PERMS = { posts: { read: "post:read", edit: "post:edit" } };', "x.js#PERMS"],
    [
      "permissions.json",
      '[{ "id": "post:read", "label": "Read it" }, { "id": "post:edit", "label": "Edit it" }]',
      { from: "permissions.json", token: "id", description: "label" },
    ],
    ["config/permissions.YML", "post:read: Reads.\npost:edit: Edits.", "config/permissions.YML"],
    ["docs/permissions.md", "| Token | Description |\n|-|-|\n| `post:read` | Reads. |\n| `post:edit` | Edits. |", "docs/permissions.md"],
  ])("%s", (name, text, catalog) => {
    expect(init({ ...USES, [name]: text })).toMatchObject({
      config: { preset: "exact", catalog, checks: [{ call: "can" }] },
      errors: [],
      doubts: [],
    });
  });
});

test("follows constants to their checks, and takes the separator from the tokens", () => {
  const { config, tokens } = init({
    "permissions.ts": 'export enum Permission { Read = "post.read", Edit = "post.edit" }',
    "a.tsx":
      'import { Permission as P } from "./permissions";\nconst a = useAllowed(P.Read) && <Gate need={P.Edit} fallback="No">x</Gate>;\n<Gate need={P.Read}/>',
  });
  expect(config).toEqual({
    preset: "exact",
    grammar: { separator: "." },
    catalog: "permissions.ts#Permission",
    checks: [{ element: "Gate", token: "need", fallback: "fallback" }, { call: "useAllowed" }],
  });
  expect(tokens).toEqual(["post.read", "post.edit", "post.read"]);
});

describe("finds roles in", () => {
  test.each([
    ['{ admin: ["post:read", "post:edit"], guest: ["post:read"] }', "roles.ts#ROLES"],
    ['{ admin: { label: "A", scopes: ["post:edit"] }, guest: { label: "G", scopes: [] } }', { from: "roles.ts#ROLES", token: "scopes" }],
    ['{ admin: { post: ["read", "edit"] } }', { from: "roles.ts#ROLES", read: "pairs" }],
    ['{ admin: { "post:read": true, "post:edit": false } }', { from: "roles.ts#ROLES", read: "keys" }],
    ['[{ name: "admin", permissions: ["post:edit"] }]', { from: "roles.ts#ROLES", role: "name", token: "permissions" }],
    ['[{ action: "post:edit", roles: ["admin", "guest"] }]', { from: "roles.ts#ROLES", role: "roles", token: "action" }],
    ['{ "post:read": ["admin", "guest"], "post:edit": [UserRole.admin] }', { from: "roles.ts#ROLES", read: "holders" }],
  ])("%s", (table, roles) => {
    const { config, errors } = init({ ...USES, ...LIST, "roles.ts": `export const ROLES = ${table};` });
    expect({ ...config, errors }).toEqual({
      preset: "exact",
      catalog: "permissions.ts#PERMISSIONS",
      roles,
      checks: [{ call: "can" }],
      errors: [],
    });
  });

  test("but not in groups of tokens", () => {
    expect(
      init({ ...USES, ...LIST, "groups.ts": 'export const PERMISSION_GROUPS = { content: ["post:read", "post:edit"] };' }).config.roles,
    ).toBeUndefined();
  });
});

test("wildcards in the grants set the grammar, and role checks are found", () => {
  const { config, errors } = init({
    ...USES,
    ...LIST,
    "roles.json": { admin: ["*"], editor: ["post:*"] },
    "b.ts": 'if (hasRole("admin")) go();',
  });
  expect(config).toMatchObject({
    grammar: { wildcard: "trailing", rootWildcard: true },
    roles: "roles.json",
    checks: [{ call: "can" }, { call: "hasRole", role: "0" }],
  });
  expect(errors).toEqual([]);
});

describe("tells what a check does", () => {
  test.each([
    ['assertAccess(user, "post:read");', { call: "assertAccess", token: "1", effect: "throws" }],
    ['const { error } = checkAccess({ action: "post:read" });', { call: "checkAccess", token: "0.action", denied: "error" }],
    ['const verdict = await authorize("post:read"); if (verdict.ok) go();', { call: "authorize", allowed: "ok" }],
    ['if (cannot("post:read")) stop();', { call: "cannot", effect: "unknown" }],
    ['router.get("/", auth("post:read"), list);', { call: "auth", effect: "none" }],
    ['class A { @Permissions("post:read", "post:edit") m() {} }', { call: "Permissions", token: "*", effect: "throws", list: "unknown" }],
    [
      'const can = (...all) => all.some(held); can("post:*", "post:edit") && go();',
      { call: "can", token: "*", list: "any", patterns: true },
    ],
    ['if (hasAnyPermission(["post:read"])) go();', { call: "hasAnyPermission", list: "any" }],
    ['if (user.permissions.includes("post:read")) go();', { call: "permissions.includes" }],
    ['if (form.permissions.includes("post:read")) go();', { call: "permissions.includes", effect: "unknown" }],
    ['const { permission } = useHasPermission("post:read");', { call: "useHasPermission", allowed: "permission" }],
    ['can(draft ? "post:read" : "post:edit") && go();', { call: "can" }],
    ['const routes = [{ meta: { scope: "post:read" } }, { meta: { scope: "post:edit" } }];', { property: "meta.scope" }],
  ])("%s", (code, check) => expect(init({ ...LIST, "a.ts": code }).config.checks).toEqual([check]));

  test.each([
    ["wanted.some((token) => held.includes(token))", "any"],
    ["wanted.every((token) => held.some((grant) => grant === token))", undefined],
    ["!wanted.some((token) => !held.includes(token))", undefined],
    ["!wanted.filter((token) => !held.includes(token)).length", undefined],
    ["!!held.find((grant) => wanted.find((token) => token === grant))", "any"],
    ["{ for (const token of wanted) { if (held.has(token)) { return true; } } return false; }", "any"],
    ["{ for (const token of wanted) if (!held.has(token)) return false;\n return true; }", undefined],
    ["wanted.reduce((sofar, token) => sofar || isHeld(token), false)", "any"],
    [
      "hasAllPermissions(wanted) || hasPermission(more); const hasAllPermissions = (w) => w.every(f), hasPermission = (w) => w.some(f)",
      "unknown",
    ],
    ["strict ? wanted.every(isHeld) : wanted.some(isHeld)", "unknown"],
    ["{ const team = teams.find(isCurrent); return ask(team, wanted); }", "unknown"],
  ])("with a list, from its body %s", (body, list) => {
    expect(init({ ...LIST, "a.ts": `const can = (wanted) => ${body};\ncan(["post:read", "post:edit"]) && go();` }).config.checks).toEqual([
      { call: "can", list },
    ]);
  });

  test("and says so when it cannot", () => {
    expect(init({ ...LIST, "a.ts": 'can(["post:read", "post:edit"]) && go();' })).toMatchObject({
      config: { checks: [{ call: "can", list: "unknown" }] },
      doubts: [expect.stringContaining('Set "list"')],
    });
  });
});

test("each vocabulary becomes a set with its own roles", () => {
  const { config, errors } = init({
    "team.ts": 'export const teamScopes = ["post:read", "post:edit"];\nexport const teamRoles = { OWNER: ["post:read", "post:edit"] };',
    "org.ts": 'export const orgScopes = ["bill:pay", "post:read"];\nexport const orgRoles = { OWNER: ["bill:pay"] };',
    "a.ts": 'hasTeamAccess("post:read") && hasTeamAccess("post:edit") && hasOrgAccess("bill:pay") && hasOrgAccess("post:read") && go();',
  });
  expect(config.sets).toEqual({
    team: { preset: "exact", catalog: "team.ts#teamScopes", roles: "team.ts#teamRoles", checks: [{ call: "hasTeamAccess" }] },
    org: { preset: "exact", catalog: "org.ts#orgScopes", roles: "org.ts#orgRoles", checks: [{ call: "hasOrgAccess" }] },
  });
  expect(errors).toEqual([]);
});

describe("raises no false error", () => {
  test("for a call that gets other strings too", () => {
    const files = { "b.ts": 'track("post:read"); track("post:edit"); track("post:drop");', "c.ts": 'track("page:view");' };
    const { config, doubts, errors } = init({ ...USES, ...LIST, ...files });
    expect({ checks: config.checks, errors }).toEqual({ checks: [{ call: "can" }], errors: [] });
    expect(doubts).toEqual(['track gets tokens, but also "page:view" at c.ts:1, so it is left out.']);
  });

  test("for tests, files that do not parse, or a token that is defined elsewhere", () => {
    const files = { "a.test.ts": 'can("post:nope")', "[b].js": "can(((", "plugin.ts": 'register("post:pin");\ncan("post:pin") && go();' };
    expect(init({ ...USES, ...LIST, ...files })).toMatchObject({ config: { extraTokens: ["post:pin"] }, errors: [] });
  });

  test("for a role of another kind", () => {
    const files = { "roles.json": { admin: ["post:read"] }, "b.ts": 'if (session.user.role === "staff") go();' };
    expect(init({ ...USES, ...LIST, ...files })).toMatchObject({
      config: { roleExpressions: expect.not.arrayContaining(["session.user.role"]) },
      errors: [],
    });
  });

  test("but leaves a slip for check to report", () => {
    const { errors, doubts } = init({ ...USES, ...LIST, "b.ts": 'can("post:raed") && go();' });
    expect(errors).toEqual(['Unknown token "post:raed". Did you mean "post:read"?']);
    expect(doubts).toEqual(['"post:raed" at b.ts:1 is in no catalog, so it is reported as an error.']);
  });
});

test("drafts a catalog from the checks, beside a file of that name", () => {
  const { config, written, errors } = init({
    "permissions/catalog.json": "not ours",
    "src/directives/auth.js": "export default { mounted(el, { value }) { if (!value.some(held)) el.remove(); } };",
    "src/A.vue": `<template><a v-auth="['sys:user:add']" :title="t('user:title')"/><b v-auth="['sys:user:edit']"/></template>`,
  });
  expect(config).toEqual({ preset: "exact", catalog: "rbac-lens.catalog.json", checks: [{ directive: "v-auth", list: "any" }] });
  expect(written("rbac-lens.catalog.json")).toEqual({ tokens: { "sys:user:add": "", "sys:user:edit": "" } });
  expect(errors).toEqual([]);
});

test("a drafted catalog also has what only a wrapper asks for, and a bare *", () => {
  const { errors, written } = init({
    "a.jsx": `hasPermission("post:read") && hasPermission("post:edit") && go(); ${'hasPermission("post:read");'.repeat(9)} hasPermission("*");
      const Shown = ({ permission }) => hasPermission(permission) && <b />;
      <><Shown permission="post:read" /><Shown permission="post:edit" /></>`,
  });
  expect([errors, Object.keys(written("permissions/catalog.json").tokens)]).toEqual([[], ["*", "post:edit", "post:read"]]);
});

test("an app in the tree language needs no more than its two files", () => {
  const { config, errors } = init({
    "permissions/catalog.json": { tokens: { "ui:billing": "Opens it.", "ui:billing:refund": "Refunds." } },
    "permissions/roles.json": { roles: { admin: ["ui"], support: { grants: ["ui:billing", "!ui:billing:refund"] } } },
    "A.tsx": 'hasAccess("ui:billing") && <AccessGate resource="ui:billing:refund">x</AccessGate>',
  });
  expect({ ...config, errors }).toEqual({ catalog: "permissions/catalog.json", roles: "permissions/roles.json", errors: [] });
});

test("one app of a monorepo finds its catalog in a workspace package", () => {
  const { config, tokens } = init(
    {
      "package.json": { workspaces: ["*"] },
      "auth/package.json": { name: "@x/auth", main: "dist/index.js" },
      "auth/src/index.ts": 'export const Permission = { Read: "post:read", Edit: "post:edit" } as const;',
      "web/package.json": { dependencies: { "@x/auth": "*" } },
      "web/a.ts": 'import { Permission } from "@x/auth";\ncan(Permission.Read) && go();',
    },
    "/app/web",
  );
  expect(config.catalog).toBe("../auth/src/index.ts#Permission");
  expect(tokens).toEqual(["post:read"]);
});

test("a project without code gets starter files", () => {
  const { config, errors, isStarter } = init({ "vite.config.ts": "export default {};" });
  expect(config).toEqual({ catalog: "permissions/catalog.json", roles: "permissions/roles.json", grammar: { namespaces: ["ui"] } });
  expect({ errors, isStarter }).toEqual({ errors: [], isStarter: true });
});

test("a project with code and without permissions gets no catalog or roles", () => {
  const { files, config, errors, findings } = init({
    "a.ts": 'const SCOPES = ["openid", "email"]; t("menu.title"); canvas("2d"); emit("update:value");',
  });
  expect({ config, errors, findings, written: files.length }).toEqual({ config: {}, errors: [], findings: [], written: 1 });
});

test("coverage does not take the code that builds the roles for missed checks", () => {
  const { coverage } = init({
    "package.json": '{ "dependencies": { "@casl/ability": "^6.0.0" } }',
    "ability.ts": `import { AbilityBuilder, createMongoAbility } from "@casl/ability";
      export function abilityFor(user: { role: "admin" | "writer" }) {
        const { can, build } = new AbilityBuilder(createMongoAbility);
        if (user.role === "admin") can("manage", "all");
        if (user.role === "writer") can("update", "Post");
        return build();
      }`,
    "Post.tsx":
      'import { Can } from "@casl/react"; export const Post = ({ ability }) => <Can I="update" a="Post" ability={ability}><b /></Can>;',
  });
  expect(coverage).toEqual({ understood: 1, missed: [] });
});

test("coverage names what looks like a check and is not read, but not what leads to a check or is about a row", () => {
  const { coverage } = init({
    ...USES,
    ...LIST,
    "roles.json": { admin: ["post:read"] },
    "own.ts": 'export const useHasEditAccess = () => can("post:edit");',
    "b.ts": `import { useHasEditAccess } from "./own";
      if (useHasEditAccess() && checkPermission(level)) go();
      if (seat.role === "admin" || rows.some((row) => row.role === "admin")) go();`,
  });
  expect(coverage).toEqual({
    understood: 3,
    missed: [
      { name: "checkPermission()", places: ["b.ts:2"] },
      { name: "seat.role", places: ["b.ts:3"] },
    ],
  });
});

test("a library's idioms come from its plugin", () => {
  const kept = 'useState("post:read"); useState("post:edit"); useState("post:drop"); ref("post:read"); ref("post:edit"); ref("post:drop");';
  expect(init({ ...USES, ...LIST, "b.ts": kept }).config.checks).toEqual([{ call: "can" }]);
});

test("an error of a rule for the whole project only warns, and is named", () => {
  const { config, doubts, errors } = init({
    ...USES,
    ...LIST,
    "package.json": { dependencies: { next: "16" } },
    "app/billing/[id]/page.tsx": "export default () => <Invoice />;",
    "proxy.ts": `import { NextResponse } from "next/server";
      export function proxy(request) {
        if (request.nextUrl.pathname.startsWith("/billing") && !can("post:read")) return NextResponse.redirect(new URL("/", request.url));
      }
      export const config = { matcher: "/billing" };`,
  });
  expect([config.rules, errors]).toEqual([{ "no-dead-route-guard": "warn" }, []]);
  expect(doubts).toEqual([expect.stringContaining("no-dead-route-guard only warns, because of proxy.ts:3: The middleware guards")]);
});

test("a constant of the catalog shows a check whatever its name, unless a table only hands it on", () => {
  const { config } = init({
    "permissions.js": 'export const permission = { FLOW: "FLOW", RUN_PERMISSION: "RUN_PERMISSION" };',
    "a.js": `import { permission } from "./permissions";
      user.isAllowed(permission.FLOW) && user.isAllowed(permission.RUN_PERMISSION) && user.hasAny(permission.FLOW) && go();
      export const data = { RUN_PERMISSION: permission.RUN_PERMISSION };`,
  });
  expect(config.checks).toEqual([{ call: "isAllowed" }, { call: "hasAny" }]);
});

test("minified bundles are excluded, but not the sources that are served beside them", () => {
  const bundle = 'can("post:gone");'.repeat(400);
  const { config, tokens } = init({
    ...LIST,
    "public/build/a.js": bundle,
    "public/build/b.js": 'can("post:gone")',
    "public/js/lib.js": bundle,
    "public/js/a.js": USES["a.ts"],
  });
  expect([config.exclude, tokens]).toEqual([
    ["public/build/**", "public/js/lib.js"],
    ["post:read", "post:edit"],
  ]);
});

test("the plain list is the catalog, rather than groups with labels", () => {
  const groups = 'export const permissionGroups = { posts: { label: "Posts", all: ["post:read", "post:edit", "post:drop"] } };';
  expect(init({ ...USES, ...LIST, "a/permissions.ts": groups }).config.catalog).toBe("permissions.ts#PERMISSIONS");
});

test("without a catalog, a key joins the checks that it shares a few tokens with, unless it holds a prefix", () => {
  const routes = ["plansView", "plansEdit", "taxView", "taxEdit", "billView", "billEdit"].map(
    (token) => `{ permissions: ["${token}"], permPrefix: "${token}" }`,
  );
  const { config } = init({
    "a.ts": 'hasPermission("plansView") && hasPermission("plansEdit") && go();',
    "routes.ts": `export default [${routes}];`,
  });
  expect(config.checks).toEqual([{ call: "hasPermission" }, { property: "permissions" }]);
});

test("an app that asks only for roles gets its roles and their checks, and no catalog", () => {
  const { config, files, errors } = init({
    "auth.ts": 'export enum Role { Admin = "ADMIN", User = "USER" }',
    "a.tsx": 'import { Role } from "./auth";\n<Authorization allowedRoles={[Role.Admin]}>x</Authorization>; <Badge role="USER" />;',
  });
  expect(config).toEqual({
    preset: "exact",
    roles: "auth.ts#Role",
    checks: [{ element: "Authorization", role: "allowedRoles", list: "any" }],
  });
  expect([files.length, errors]).toEqual([1, []]);
});

test("long generated files are excluded, and of their copies the one with the shortest path is the catalog", () => {
  const types = `export enum Permission { Read = "post:read", Edit = "post:edit" }\n${"// filler\n".repeat(11_000)}`;
  const { config, errors } = init({ ...USES, "a/staging.generated.ts": types, "types.generated.ts": types });
  expect([config.catalog, config.exclude, errors]).toEqual(["types.generated.ts#Permission", ["**/*{generated,.gen.}*"], []]);
});
