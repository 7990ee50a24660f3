import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parseCase } from "./case-file.ts";
import { judgeOf } from "./statements.ts";

const FOLDER = path.resolve(process.env.CASES ?? import.meta.dirname);
const NAMES = fs.readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith(".case"));

test.each(NAMES.sort())("%s", async (name) => {
  const { statements, files } = parseCase(fs.readFileSync(path.join(FOLDER, name), "utf8"));
  const claims = statements.filter(({ verb }) => verb !== "init");
  expect(claims, "the case claims nothing").not.toEqual([]);
  const judge = judgeOf(files);
  for (const statement of statements) await judge(statement);
});
