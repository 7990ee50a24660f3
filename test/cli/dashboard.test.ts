import { expect, test } from "vitest";
import { dashboardData } from "../../engine/features/dashboard/collect.ts";
import { fixture } from "../support/fixture.ts";
import { onDisk } from "../support/on-disk.ts";

const catalog = { "ui:a:x": { description: "X.", aliases: ["ui:old"] }, "ui:a:y": "Y.", "ui:b": "B." };

test("it replaces its own page, and no other file", () => {
  const app = onDisk({ catalog, "index.html": "<!doctype html>" });
  expect([1, 2].map(() => app.json("dashboard", "--out", "docs/page.html"))).toEqual([
    { file: "docs/page.html" },
    { file: "docs/page.html" },
  ]);
  for (const file of ["index.html", "catalog.json"]) {
    const before = app.read(file);
    expect(app.run("dashboard", "--out", file).status).toBe(2);
    expect(app.read(file)).toBe(before);
  }
});

test("roles that cannot all be read give no page", () => {
  const app = onDisk({ catalog, roles: { a: { extends: ["a"] } } });
  expect(app.run("dashboard")).toMatchObject({ status: 1, stderr: expect.stringContaining("circle") });
  expect(() => app.read("rbac-lens.html")).toThrow();
});

test("checks on an alias or a template count as uses", () => {
  const { project } = fixture({ catalog, "a.ts": 'hasAccess("ui:old");\nhasAccess(`ui:a:${kind}`);' });
  expect(dashboardData(project).sets[0].tokens.map(({ uses }) => uses.map(({ line }) => line))).toEqual([[1, 2], [2], []]);
});
