import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { LIMITS } from "../../engine/base/limits.ts";
import { MAX_SEGMENTS } from "../../runtime/grant.ts";
import { REPOSITORY } from "../support/on-disk.ts";

test("docs/limits.md states every limit, in order", () => {
  const page = fs.readFileSync(path.join(REPOSITORY, "docs/limits.md"), "utf8");
  const stated = [...page.matchAll(/^\| [^|]+ \| ([\d,]+) \|/gm)].map(([, number]) => Number(number.replaceAll(",", "")));
  expect(stated).toEqual([...Object.values(LIMITS), MAX_SEGMENTS]);
});
