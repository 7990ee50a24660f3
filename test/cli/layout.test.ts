import { expect, test } from "vitest";
import { columns } from "../../cli/layout.ts";
import { MANIFEST, middleware, PAGE } from "../engine/routes/next-app.ts";
import { runCommand } from "../support/in-process.ts";
import { onDisk } from "../support/on-disk.ts";

const LONG = `app/${"a-long-folder/".repeat(6)}page.tsx`;
const rolesOf = (prefix, grants) =>
  Object.fromEntries(Array.from({ length: 13 }, (_, index) => [`${prefix}-role-${index}`, index < 6 ? grants : []]));
const setOf = (name) => ({ catalog: `${name}.json`, roles: `${name}-roles.json`, checks: [{ call: `${name}Can` }] });
const APP = {
  ...MANIFEST,
  config: { sets: { app: setOf("app"), org: setOf("org") } },
  "app.json": { "app:admin": "Opens the pages that only a few may open. ".repeat(5) },
  "org.json": ["org:pay"],
  "app-roles.json": rolesOf("app", ["app"]),
  "org-roles.json": rolesOf("org", ["org"]),
  "app/page.tsx": PAGE,
  [LONG]: `export default () => <p>{appCan("app:admin") && <b className="${"wide ".repeat(30)}" />}</p>;`,
  "middleware.ts": middleware('if (!token || !appCan("app:admin")) return away;', "/a-long-folder/:path*"),
};

test("output fits 120 columns, groups roles, and leaves out the set that does not decide", async () => {
  const { root } = onDisk(APP);
  const run = async (...args) => (await runCommand(root, ...args)).stdout;
  const answers = [await run("routes"), await run("routes", LONG), await run("who", `${LONG}:1:50`), await run("who", "app:admin")];
  for (const text of answers) {
    expect(text).toMatch(/✓ app-role-0, app-role-1,/);
    expect(text).not.toContain("org-role");
  }
  expect(answers[2].match(/lack app:admin/g)).toHaveLength(1);
  const lines = [...answers, await run("roles"), await run("uses")].flatMap((text) => text.split("\n"));
  expect(lines.filter(({ length }) => length > 120)).toEqual([]);
});

test("the last column wraps, and a cell that is too long pushes the rest to a new line", () => {
  const rows = [
    ["a", "one two three four five six seven eight nine ten eleven twelve thirteen"],
    ["b".repeat(58), "one"],
  ];
  expect(columns(rows, { width: 60 })).toEqual([
    "a  one two three four five six seven eight nine ten eleven",
    "   twelve thirteen",
    "b".repeat(58),
    "      one",
  ]);
});
