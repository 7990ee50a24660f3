import fs from "node:fs";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { PLUGINS } from "../../engine/plugins/index.ts";
import { REPOSITORY } from "../support/on-disk.ts";

const eslint = new ESLint({ cwd: REPOSITORY });

test.each([
  ["engine/policy/config/a.ts", "../../syntax/ast.ts", true],
  ["engine/policy/config/a.ts", "../../analysis/plugin.ts", false],
  ["engine/base/a.ts", "../files/files.ts", false],
  ["engine/features/a.ts", "../plugins/index.ts", true],
  ["engine/features/diff/a.ts", "../../plugins/next/routes.ts", false],
  ["engine/api/a.ts", "../plugins/next/routes.ts", false],
  ["cli/commands/a.ts", "../../engine/api/base.ts", true],
  ["server/a.ts", "../engine/project/project.ts", false],
  ["dashboard/a.ts", "../engine/features/dashboard/data.ts", false],
])("%s may import a type from %s: %s", async (filePath, specifier, isAllowed) => {
  const [{ messages }] = await eslint.lintText(`import type { A } from "${specifier}";\nexport type B = A;\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : ["no-restricted-imports"]);
});

test("the engine has at most twelve entry files", () => {
  expect(fs.readdirSync(`${REPOSITORY}/engine/api`).length).toBeLessThanOrEqual(12);
});

test("each folder of plugins is in the list, under its own name", () => {
  const folders = fs.readdirSync(`${REPOSITORY}/engine/plugins`).filter((name) => !name.includes("."));
  expect(PLUGINS.map(({ name }) => name).sort()).toEqual(folders.sort());
});
