import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { eslintIn, PLUGIN_FILE, PLUGIN_URL, runEslint, VERSIONS } from "../support/eslint.ts";
import { projectFiles } from "../support/fixture.ts";
import { folderWith, onDisk } from "../support/on-disk.ts";

const catalog = { "ui:dashboard": "Home.", "ui:billing": { description: "Bills.", aliases: ["ui:billing-old"] } };
const roles = { admin: ["ui"] };
const TYPO = 'hasAccess("ui:dashbord");';
const UNKNOWN = 'Unknown token "ui:dashbord". Did you mean "ui:dashboard"?';
const CONFIG = `import rbac from ${JSON.stringify(PLUGIN_URL)};\nexport default [rbac.configs.recommended];`;
const SOON = { timeout: 60_000 };

const all = (results) => results.flatMap(({ messages }) => messages);
const texts = (results) => all(results).map(({ message }) => message);
const rated = (results) =>
  results.flatMap(({ filePath, messages }) => messages.map((m) => `${path.basename(filePath)} ${m.ruleId} ${m.severity}`));
const under = (folder, description) =>
  Object.fromEntries(Object.entries(projectFiles(description)).map(([name, text]) => [`${folder}/${name}`, text]));

describe.each(VERSIONS)("ESLint $version", ({ ESLint, bin }) => {
  const start = ({ root }, options = {}) => eslintIn(root, { ESLint, ...options });

  test.each([
    ["a.js", TYPO, 1, 12],
    ["a.tsx", '\uFEFFconst a: 1 = 1;\r\n<AccessGate resource="ui:dashbord" />;', 2, 23],
    ["a.js", `#!/usr/bin/env node\n/* 😀 */ ${TYPO}`, 2, 21],
    ["a b/é.vue", `<template>\n  <p v-if="hasAccess('ui:dashbord')" />\n</template>`, 2, 23],
  ])("marks the token in %s and suggests the nearest", async (name, text, line, column) => {
    const [message, ...others] = all(await start(onDisk({ catalog, [name]: text })).lintFiles("."));
    expect(others).toEqual([]);
    expect(message).toMatchObject({
      ruleId: "rbac-lens/no-unknown-token",
      severity: 2,
      message: UNKNOWN,
      line,
      column,
      endColumn: column + 11,
    });
    const [{ desc, fix }] = message.suggestions;
    expect([desc, text.replace("\uFEFF", "").slice(...fix.range), fix.text]).toEqual([
      'Replace with "ui:dashboard"',
      "ui:dashbord",
      "ui:dashboard",
    ]);
  });

  test("--fix keeps the byte-order mark, and its later passes see what other rules changed", async () => {
    const app = onDisk({ catalog, roles, "a.js": `\uFEFFif (a) hasAccess("ui:billing-old");\r\nif (a) ${TYPO}` });
    const [result] = await start(app, { fix: true, more: [{ rules: { curly: "error" } }] }).lintFiles("a.js");
    expect(result.output).toBe(`\uFEFFif (a) {hasAccess("ui:billing");}\r\nif (a) {${TYPO}}`);
    expect(result.messages).toMatchObject([{ message: UNKNOWN, line: 2, column: 20 }]);
  });

  test("a constant in another file is reported, but not edited", async () => {
    const app = onDisk({ catalog, "t.js": 'export const T = "ui:dashbord";', "a.js": 'import { T } from "./t.js"; hasAccess(T);' });
    const [message] = all(await start(app).lintFiles("a.js"));
    expect([message.message, message.suggestions]).toEqual([UNKNOWN, undefined]);
  });

  test("a user's text stays text in a message", async () => {
    const app = onDisk({ catalog, "a.js": 'hasAccess("ui:{{text}}$&");' });
    expect(texts(await start(app).lintFiles("."))[0]).toContain('"ui:{{text}}$&"');
  });

  test("judges the text that it is given, and forgets it afterwards", async () => {
    const app = onDisk({ catalog, "t.js": 'export const T = "ui:billing";', "a.js": 'import { T } from "./t.js"; hasAccess(T);' });
    const eslint = start(app);
    expect(texts(await eslint.lintText(`export const T = "ui:nope"; ${TYPO}`, { filePath: "t.js" }))).toEqual([UNKNOWN]);
    expect(texts(await eslint.lintText(TYPO, { filePath: "new/b.js" }))).toEqual([UNKNOWN]);
    expect(texts(await eslint.lintText(TYPO))).toEqual([UNKNOWN]);
    expect(texts(await eslint.lintFiles("."))).toEqual([]);
  });

  test("leaves out what the config does, and the blocks of a processor", async () => {
    const files = { "src/a.js": TYPO, "src/old/b.js": TYPO, "c.js": TYPO, "src/d.md": TYPO, "src/e.js": TYPO, ".gitignore": "e.js" };
    const app = onDisk({ catalog, config: { include: ["src"], exclude: ["src/old"] }, ...files });
    const processor = { preprocess: (text) => [{ text, filename: "block.js" }], postprocess: (lists) => lists.flat() };
    expect(rated(await start(app, { more: [{ files: ["**/*.md"], processor }] }).lintFiles("."))).toEqual([
      "a.js rbac-lens/no-unknown-token 2",
    ]);
  });

  test("takes severities from rbac-lens.json, and ESLint's own config has the last word", async () => {
    const rules = { "no-unknown-token": "warn", "no-dynamic-token": "error", "no-deprecated-token": "off" };
    const app = onDisk({ catalog, config: { rules }, "a.js": `${TYPO} hasAccess(x); hasAccess("ui:billing-old");` });
    expect(rated(await start(app).lintFiles("."))).toEqual(["a.js rbac-lens/no-unknown-token 1", "a.js rbac-lens/no-dynamic-token 2"]);
    const more = [{ rules: { "rbac-lens/no-unknown-token": "off", "rbac-lens/no-deprecated-token": "error" } }];
    expect(rated(await start(app, { more }).lintFiles("."))).toEqual([
      "a.js rbac-lens/no-dynamic-token 2",
      "a.js rbac-lens/no-deprecated-token 2",
    ]);
  });

  test("in a monorepo each file follows the nearest config, and a package without one is left alone", async () => {
    const code = `${TYPO} hasAccess(x);`;
    const app = folderWith({
      "package.json": {},
      ...under("a", { catalog, "a.js": code }),
      ...under("b", { catalog: ["ui:dashbord"], config: { rules: { "no-dynamic-token": "warn" } }, "b.js": code }),
      "c/c.js": code,
    });
    expect(rated(await start(app).lintFiles("."))).toEqual(["a.js rbac-lens/no-unknown-token 2", "b.js rbac-lens/no-dynamic-token 1"]);
  });

  test.each([
    [{ "rbac-lens.json": '{\n  "catalogue": "x" }' }, 'rbac-lens.json:2:4: Unknown key "catalogue". Did you mean "catalog"?'],
    [{ "rbac-lens.json": '{\n  "catalog": "gone.json" }' }, 'rbac-lens.json:2:15: The file "gone.json" does not exist.'],
    [{ "catalog.json": '{\n  "ui:a": "A" "ui:b": "B" }' }, "catalog.json:2:15: Invalid JSON: comma expected."],
    [{ "roles.json": "" }, "roles.json:1:1: This file is empty."],
  ])("a broken definition is one error in each file: %j", async (broken, message) => {
    const app = onDisk({ catalog, roles, "a.js": TYPO.repeat(5), "b.js": "", ...broken });
    expect(all(await start(app).lintFiles("."))).toMatchObject([0, 1].map(() => ({ message, severity: 2, line: 1 })));
  });

  test("a broken catalog is reported by whichever rule is on, and not in excluded files", async () => {
    const app = onDisk({ catalog, config: { exclude: ["b.js"] }, "catalog.json": "{", "a.js": "", "b.js": "" });
    const more = [{ rules: { "rbac-lens/no-unknown-token": "off" } }];
    expect(rated(await start(app, { more }).lintFiles("."))).toEqual(["a.js rbac-lens/no-unknown-role 2"]);
  });

  test("a missing config is an error, until one is written", async () => {
    const app = folderWith({ "a.js": TYPO });
    const eslint = start(app);
    expect(texts(await eslint.lintFiles("."))).toEqual(["No rbac-lens.json governs this file. Run `rbac-lens init` to write one."]);
    folderWith(projectFiles({ catalog }), app.root);
    expect(texts(await eslint.lintFiles("."))).toEqual([UNKNOWN]);
  });

  test("a file that only the user's parser takes is no clean run", async () => {
    const app = onDisk({ catalog, "a.jsx": `let a: string;\n${TYPO}` });
    expect(texts(await start(app).lintFiles("."))).toEqual([expect.stringContaining("This file does not parse")]);
  });

  test("an ESLint that lives on sees a changed catalog at its next lint", async () => {
    const app = onDisk({ catalog, "a.js": TYPO });
    const eslint = start(app);
    const lint = async () => texts(await eslint.lintFiles("a.js"));
    for (let round = 0; round < 3; round++) {
      app.write("catalog.json", { tokens: catalog });
      expect(await lint()).toEqual([UNKNOWN]);
      app.write("catalog.json", ["ui:dashbord"]);
      expect(await lint()).toEqual([]);
      fs.rmSync(path.join(app.root, "catalog.json"));
      expect(await lint()).toEqual(['rbac-lens.json:2:15: The file "catalog.json" does not exist.']);
    }
  });

  test("also right after a run over many files", async () => {
    const app = onDisk({ catalog, ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`a${index}.js`, TYPO])) });
    const eslint = start(app);
    expect(texts(await eslint.lintFiles("."))).toEqual(Array(40).fill(UNKNOWN));
    app.write("catalog.json", ["ui:dashbord"]);
    expect(texts(await eslint.lintFiles("."))).toEqual([]);
  });

  test("and soon sees a wrapper in a new file", async () => {
    const app = onDisk({ catalog, "a.js": 'import { may } from "./lib/may.js"; may("ui:dashbord");' });
    const eslint = start(app);
    expect(texts(await eslint.lintFiles("a.js"))).toEqual([]);
    app.write("lib/may.js", "export const may = (token) => hasAccess(token);");
    await expect.poll(async () => texts(await eslint.lintFiles("a.js")), SOON).toEqual([UNKNOWN]);
  });

  test("--cache gives no stale pass, and outlives an edit that changes no other file's result", () => {
    const constant = (token) => `export const T = "${token}";`;
    const app = onDisk({
      catalog,
      "eslint.config.mjs": CONFIG,
      "t.js": constant("ui:billing"),
      "a.js": 'import { T } from "./t.js"; hasAccess(T);',
    });
    const status = () => runEslint(bin, app.root, "--cache", "a.js").status;
    expect(status()).toBe(0);
    const cache = app.read(".eslintcache");
    app.write("t.js", constant("ui:dashboard"));
    expect([status(), app.read(".eslintcache")]).toEqual([0, cache]);
    app.write("t.js", constant("ui:dashbord"));
    expect(status()).toBe(1);
    app.write("t.js", constant("ui:billing"));
    expect(status()).toBe(0);
    app.write("catalog.json", ["ui:dashboard"]);
    expect(status()).toBe(1);
  });

  test("a CommonJS config can require it", () => {
    const config = `module.exports = [require(${JSON.stringify(PLUGIN_FILE)}).configs.recommended];`;
    const { status, stdout } = runEslint(bin, onDisk({ catalog, "eslint.config.cjs": config, "a.js": TYPO }).root, "a.js");
    expect([status, stdout]).toEqual([1, expect.stringContaining(UNKNOWN)]);
  });
});
