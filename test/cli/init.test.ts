import fs from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/on-disk.ts";

const APP = { "web/a.ts": 'if (hasPermission("post:read")) go();' };

test("--dry-run prints the config that init then writes, and check passes", () => {
  const { root, run, json, read } = folderWith(APP);
  const config = json("init", "--dry-run");
  expect(fs.readdirSync(root)).toEqual(["web"]);
  expect(run("init")).toMatchObject({ status: 0, stdout: expect.stringContaining("rbacLens.configs.recommended") });
  expect(JSON.parse(read("rbac-lens.json"))).toEqual(config);
  expect(json("check")).toEqual({ diagnostics: [] });
});

test("an existing config stays as it is", () => {
  const { root, run, read } = folderWith({ ...APP, "rbac-lens.json": "{ broken" });
  expect(run("init")).toMatchObject({ status: 2, stderr: expect.stringContaining("never overwrites") });
  expect(run("init", "--dry-run").status).toBe(0);
  expect([read("rbac-lens.json"), fs.readdirSync(root)]).toEqual(["{ broken", ["rbac-lens.json", "web"]]);
});

test("--config picks the folder", () => {
  const { run, read } = folderWith(APP);
  run("init", "--config", "web/rbac-lens.json");
  expect(JSON.parse(read("web/permissions/catalog.json"))).toEqual({ tokens: { "post:read": "" } });
  expect(run("init", "--config", "nowhere/rbac-lens.json")).toMatchObject({ status: 2, stderr: expect.stringContaining("does not exist") });
});
