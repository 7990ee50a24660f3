import { spawnSync } from "node:child_process";
import path from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { PLUGIN_FILE } from "../support/eslint.ts";
import { onDisk, REPOSITORY } from "../support/on-disk.ts";
import { filesIn, readPage, sectionOf } from "../support/pages.ts";

const catalog = { "ui:dashboard": "Home.", "ui:billing": { description: "Bills.", aliases: ["ui:billing-old"] } };
const UNKNOWN = 'Unknown token "ui:dashbord". Did you mean "ui:dashboard"?';
const documented = parse(filesIn(sectionOf(readPage("rules/README.md"), "oxlint"))[".oxlintrc.json"]);

function appWith(files) {
  const app = onDisk({
    catalog,
    roles: { admin: ["ui"] },
    ".oxlintrc.json": { ...documented, jsPlugins: [PLUGIN_FILE], categories: { correctness: "off" } },
    ...files,
  });
  const oxlint = (...args) => {
    const bin = path.join(REPOSITORY, "node_modules/oxlint/bin/oxlint");
    const { status, stdout } = spawnSync(process.execPath, [bin, "--format", "json", ...args], { cwd: app.root, encoding: "utf8" });
    const said = JSON.parse(stdout).diagnostics.map(({ filename, labels, message }) => `${filename}:${labels[0].span.line} ${message}`);
    return { status, said: said.sort() };
  };
  return { ...app, oxlint };
}

test("each file gets its own findings", () => {
  const typo = 'hasAccess("ui:dashbord");';
  const app = appWith({
    "a.js": 'hasAccess("ui:dashboard");',
    "b.ts": `\n${typo}`,
    "c.tsx": "",
    "d.js": `\n\n${typo}`,
    "e.js": `\n\n${typo}`,
  });
  expect(app.oxlint()).toEqual({ status: 1, said: [`b.ts:2 ${UNKNOWN}`, `d.js:3 ${UNKNOWN}`, `e.js:3 ${UNKNOWN}`] });
});

test("--fix edits the alias, and no string of another file", () => {
  const files = {
    "a.js": 'hasAccess("ui:billing-old");',
    "b.js": 'console.log("an innocent string");',
    "c.js": '\uFEFF/* é😀 */\r\nhasAccess("ui:billing-old");',
    "d.js": 'console.log("another innocent string");',
  };
  const app = appWith(files);
  expect(app.oxlint("--fix").status).toBe(0);
  for (const [name, text] of Object.entries(files)) expect(app.read(name)).toBe(text.replace("-old", ""));
});

test("a Vue component is judged whole, and only its scripts are edited", () => {
  const component = [
    "<template>",
    `  <p v-if="hasAccess('ui:dashbord')">é</p>`,
    "</template>",
    "<script>",
    'export const old = hasAccess("ui:billing-old");',
    "</script>",
    '<script setup lang="ts" generic="T extends Array<string>">',
    'const typo = hasAccess("ui:dashbord") || hasAccess("ui:billing-old");',
    "</script>",
  ].join("\n");
  const app = appWith({ "A.vue": component });
  expect(app.oxlint("--fix").said).toEqual([`A.vue:5 A.vue:2:23: ${UNKNOWN}`, `A.vue:8 ${UNKNOWN}`]);
  expect(app.read("A.vue")).toBe(component.replaceAll("-old", ""));
});

test("a broken catalog is an error in each file", () => {
  const said = ["a.js", "b.js"].map((name) => `${name}:1 catalog.json:1:1: This file is empty.`);
  expect(appWith({ "catalog.json": "", "a.js": "a;", "b.js": "b;" }).oxlint()).toEqual({ status: 1, said });
});
