import { transformSync } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { eslintIn } from "../support/eslint.ts";
import { folderWith } from "../support/on-disk.ts";

const SOURCE = 'export enum Permission { Read = "post:read", Edit = "post:edit" }';
const compiledAs = (module) => ts.transpileModule(SOURCE, { compilerOptions: { module } }).outputText;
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

test.each(
  Object.entries({
    "not built": npm,
    "not built, under pnpm": pnpm,
    built: { ...npm, "packages/auth/dist/index.js": compiledAs("esnext") },
    "built before its last change": { ...pnpm, "packages/auth/dist/index.js": 'export const Permission = { Edit: "post:old" };' },
  }),
)("each app gets its own config, and constants come from a package that is %s", async (_, files) => {
  const { root, run, json, write } = folderWith({
    ...APPS,
    ...files,
    "packages/auth/package.json": MANIFEST,
    "packages/auth/src/index.ts": SOURCE,
  });
  for (const app of ["admin", "shop"]) expect(run("init", "--config", `apps/${app}/rbac-lens.json`).status).toBe(0);
  expect(json("uses").uses.map(({ token }) => token)).toEqual(["post:edit", "post:read", "cart:pay", "cart:fill"]);

  write("apps/admin/b.ts", 'can("cart:pay");');
  write("apps/shop/B.vue", `<template><a v-if="can('post:read')"/></template>`);
  const expected = ["apps/admin/b.ts no-unknown-token", "apps/shop/B.vue no-unknown-token"];
  expect(json("check").diagnostics.map(({ file, rule }) => `${file} ${rule}`)).toEqual(expected);
  const results = await eslintIn(root).lintFiles("apps");
  expect(
    results.flatMap(({ filePath, messages }) => messages.map(({ ruleId }) => `${filePath.slice(root.length + 1)} ${ruleId.split("/")[1]}`)),
  ).toEqual(expected);
});

test.each(
  Object.entries({
    "tsc as a module": compiledAs("esnext"),
    "tsc as CommonJS": compiledAs("commonjs"),
    esbuild: transformSync(SOURCE, { loader: "ts" }).code,
  }),
)("a package without sources gives the enum that was built by %s", (_, text) => {
  const files = { "packages/auth/dist/index.js": text };
  const config = { preset: "exact", checks: [{ call: "can" }] };
  const { json } = folderWith({ ...APPS, ...npm, ...files, "packages/auth/package.json": MANIFEST, "apps/admin/rbac-lens.json": config });
  expect(json("uses").uses.map(({ token }) => token)).toEqual(["post:edit", "post:read"]);
});

test("init at the top leaves alone an app that has a config", () => {
  const { json } = folderWith({
    ...APPS,
    ...npm,
    "packages/auth/package.json": MANIFEST,
    "packages/auth/src/index.ts": SOURCE,
    "apps/shop/rbac-lens.json": {},
  });
  expect(json("init")).toMatchObject({ catalog: "packages/auth/src/index.ts#Permission", checks: [{ call: "can" }] });
});
