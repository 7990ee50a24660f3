import { expect, test } from "vitest";
import { eslintIn } from "../support/eslint.ts";
import { folderWith } from "../support/on-disk.ts";

const SOURCE = 'export enum Permission { Read = "post:read", Edit = "post:edit" }';
const COMPILED = 'export var Permission;\n(function (Permission) {\n  Permission["Read"] = "post:read";\n  Permission["Edit"] = "post:edit";\n})(Permission || (Permission = {}));';
const MANIFEST = { name: "@acme/auth", main: "dist/index.js", types: "dist/index.d.ts" };

const APPS = {
  "apps/admin/package.json": { dependencies: { "@acme/auth": "workspace:*" } },
  "apps/admin/menu.ts": 'import { Permission } from "@acme/auth";\ncan(Permission.Edit) && can(Permission.Read) && go();',
  "apps/shop/package.json": {},
  "apps/shop/permissions.json": ["cart:pay", "cart:fill"],
  "apps/shop/Cart.vue": `<template><a v-if="can('cart:pay')"/><b v-if="can('cart:fill')"/></template>`,
};

const npm = { "package.json": { workspaces: ["apps/*", "packages/*"] }, ".gitignore": "dist" };
const pnpm = { "package.json": {}, "pnpm-workspace.yaml": "packages: [apps/*, packages/*]", ".gitignore": "dist" };

test.each(Object.entries({
  "not built": npm,
  "not built, under pnpm": pnpm,
  "built": { ...npm, "packages/auth/dist/index.js": COMPILED },
  "built before its last change": { ...pnpm, "packages/auth/dist/index.js": 'export const Permission = { Edit: "post:old" };' },
}))("each app gets its own config, and constants come from a package that is %s", async (_, files) => {
  const { root, run, json, write } = folderWith({ ...APPS, ...files, "packages/auth/package.json": MANIFEST, "packages/auth/src/index.ts": SOURCE });
  for (const app of ["admin", "shop"]) expect(run("init", "--config", `apps/${app}/rbac-lens.json`).status).toBe(0);
  expect(json("uses").uses.map(({ token }) => token)).toEqual(["post:edit", "post:read", "cart:pay", "cart:fill"]);

  write("apps/admin/b.ts", 'can("cart:pay");');
  write("apps/shop/B.vue", `<template><a v-if="can('post:read')"/></template>`);
  const expected = ["apps/admin/b.ts no-unknown-token", "apps/shop/B.vue no-unknown-token"];
  expect(json("check").diagnostics.map(({ file, rule }) => `${file} ${rule}`)).toEqual(expected);
  const results = await eslintIn(root).lintFiles("apps");
  expect(results.flatMap(({ filePath, messages }) => messages.map(({ ruleId }) => `${filePath.slice(root.length + 1)} ${ruleId.split("/")[1]}`))).toEqual(expected);
});

test.each(Object.entries({
  "a compiled enum with its declaration": { "index.js": COMPILED, "index.d.ts": SOURCE.replace("export", "export declare") },
  "a compiled object": { "index.js": '"use strict";\nexports.Permission = void 0;\nexports.Permission = { Read: "post:read", Edit: "post:edit" };' },
}))("a package without sources gives %s", (_, built) => {
  const files = Object.fromEntries(Object.entries(built).map(([name, text]) => [`packages/auth/dist/${name}`, text]));
  const config = { preset: "exact", checks: [{ call: "can" }] };
  const { json } = folderWith({ ...APPS, ...npm, ...files, "packages/auth/package.json": MANIFEST, "apps/admin/rbac-lens.json": config });
  expect(json("uses").uses.map(({ token }) => token)).toEqual(["post:edit", "post:read"]);
});

test("init at the top leaves alone an app that has a config", () => {
  const { json } = folderWith({ ...APPS, ...npm, "packages/auth/package.json": MANIFEST, "packages/auth/src/index.ts": SOURCE, "apps/shop/rbac-lens.json": {} });
  expect(json("init")).toMatchObject({ catalog: "packages/auth/src/index.ts#Permission", checks: [{ call: "can" }] });
});
