import { expect, test } from "vitest";
import { PLUGINS } from "../../engine/plugins/index.ts";
import { presetsOf } from "../../engine/policy/config/presets.ts";
import { compile } from "../../runtime/index.ts";
import { fixture } from "../support/fixture.ts";
import { codeIn, readPage, rowsIn, sectionOf } from "../support/pages.ts";
import { schemaKeys } from "../support/surface.ts";

const page = readPage("configuration.md");
const rowsOf = (title) => rowsIn(sectionOf(page, title));
const codeRowsOf = (title) => rowsOf(title).map((cells) => cells.map((cell) => codeIn(cell)[0] ?? ""));

test.each([
  ["Keys", ""],
  ["Grammar", "grammar."],
  ["Source keys", "catalog."],
  ["Check keys", "checks."],
])("the table of %s is whole", (title, prefix) => {
  const keys = schemaKeys("config").flatMap((key) =>
    key.startsWith(prefix) && /^[^.=$]+$/.test(key.slice(prefix.length)) ? key.slice(prefix.length) : [],
  );
  expect(
    codeRowsOf(title)
      .map(([key]) => key)
      .sort(),
  ).toEqual(keys.sort());
});

test("the presets' grammars are as the table says", () => {
  for (const [key, ...values] of codeRowsOf("Grammar")) {
    for (const [index, preset] of ["tree", "exact"].entries())
      if (values[index]) expect(presetsOf(PLUGINS).get(preset).grammar[key]).toEqual(JSON.parse(values[index]));
  }
});

test.each(rowsOf("Examples"))("%s on %s: %s", (grants, token, allowed) => {
  expect(compile(codeIn(grants)).has(codeIn(token)[0])).toBe(allowed === "yes");
});

function setOf(kind, code, keys) {
  const { project } = fixture({ "a.ts": code, config: { [kind]: { from: `a.ts#${code.split(" ")[1]}`, ...JSON.parse(`{${keys}}`) } } });
  expect(project.error).toBeUndefined();
  return project.sets[0];
}

test.each(codeRowsOf("Other catalogs"))("%s is a catalog", (code, keys = "") => {
  expect([...setOf("catalog", code, keys).catalog.tokens.keys()]).toEqual(["post:edit"]);
});

test.each(codeRowsOf("Other roles"))("%s gives a role", (code, keys = "") => {
  expect(
    setOf("roles", code, keys)
      .roles.get("editor")
      .grants.map(({ text }) => text),
  ).toEqual(["post:edit"]);
});

test.each(codeRowsOf("Checks"))("%s finds %s", (entry, code) => {
  const file = entry.includes("directive") ? { "A.vue": `<template>${code}</template>` } : { "a.tsx": code };
  expect(fixture({ config: { preset: "exact", checks: [JSON.parse(entry)] }, ...file }).tokens()).toContain("post:edit");
});
