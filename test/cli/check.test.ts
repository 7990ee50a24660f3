import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { encode } from "../../engine/files/encoding.ts";
import { projectFiles } from "../support/fixture.ts";
import { BIN, folderWith, onDisk } from "../support/on-disk.ts";

const catalog = { "ui:a:new": { description: "New.", aliases: ["ui:a:old"] } };
const roles = { admin: ["ui:a"] };
const GOOD = 'hasAccess("ui:a:new");';
const TYPO = 'hasAccess("ui:a:neu");';
const ALIAS = 'hasAccess("ui:a:old");';
const UNKNOWN = 'Unknown token "ui:a:neu". Did you mean "ui:a:new"?';

const runIn = (cwd, args, env = {}) =>
  spawnSync(process.execPath, [BIN, ...args], { cwd, encoding: "utf8", env: { ...process.env, ...env } });
const filesOf = ({ stdout }) => JSON.parse(stdout).diagnostics.map(({ file }) => file);

describe("the formats", () => {
  const app = () => onDisk({ catalog, roles, "src/a b,é.ts": `${ALIAS}\r\n\t/* 😀 */ ${TYPO}` });

  test("text shows the source line", () => {
    const { status, stdout, stderr } = app().run("check");
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout.split("\n")).toEqual([
      'src/a b,é.ts:1:12: warning: "ui:a:old" is an alias. Use "ui:a:new". [no-deprecated-token]',
      '  1 │ hasAccess("ui:a:old");',
      "    │            ^^^^^^^^",
      "",
      `src/a b,é.ts:2:22: error: ${UNKNOWN} [no-unknown-token]`,
      '  2 │ /* 😀 */ hasAccess("ui:a:neu");',
      "    │                     ^^^^^^^^",
      "",
      "✗ 1 error and 1 warning in 1 file with 2 checks. --fix mends 1.",
      "",
    ]);
  });

  test("json", () => {
    const place = { file: "src/a b,é.ts", line: 2, column: 22, endLine: 2, endColumn: 30 };
    expect(app().json("check").diagnostics).toEqual([
      expect.objectContaining({ rule: "no-deprecated-token", severity: "warn" }),
      { ...place, rule: "no-unknown-token", severity: "error", message: UNKNOWN, token: "ui:a:neu" },
    ]);
  });

  test("sarif", () => {
    const { version, runs } = JSON.parse(app().run("check", "--format", "sarif").stdout);
    const [{ tool, results }] = runs;
    expect([version, tool.driver.name, results.map(({ level }) => level)]).toEqual(["2.1.0", "rbac-lens", ["warning", "error"]]);
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(results.map(({ ruleId }) => ruleId));
    expect(results[1].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: "src/a%20b%2C%C3%A9.ts" },
      region: { startLine: 2, startColumn: 22, endLine: 2, endColumn: 30 },
    });
  });

  test("sarif fits its schema, and explains each rule", () => {
    const ajv = new Ajv({ schemaId: "auto", validateSchema: false, logger: false });
    const validate = ajv.compile(createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
    const apps = [app(), onDisk({ catalog, "a.ts": GOOD }), onDisk({ catalog, "a.ts": "hasAccess(" }), onDisk({ "rbac-lens.json": "" })];
    const logs = apps.map(({ run }) => JSON.parse(run("check", "--format", "sarif").stdout));
    expect(logs.map((log) => validate(log) || validate.errors)).toEqual([true, true, true, true]);
    expect(validate({ ...logs[0], version: 2 })).toBe(false);
    const sentence = { text: expect.stringMatching(/^[A-Z].{10,1000}\.$/) };
    for (const rule of logs.flatMap(({ runs }) => runs[0].tool.driver.rules))
      expect(rule).toMatchObject({ fullDescription: sentence, help: sentence });
  });

  test("sarif doubles the braces of a message, which would be placeholders", () => {
    const { runs } = JSON.parse(onDisk({ catalog, "a.ts": `${GOOD} hasAccess("ui:{0}");` }).run("check", "--format", "sarif").stdout);
    expect(runs[0].results[0].message.text).toContain('"ui:{{0}}"');
  });

  test("github", () => {
    const lines = app().run("check", "--format", "github").stdout.split("\n");
    expect(lines[0]).toMatch(/^::warning /);
    expect(lines.slice(1)).toEqual([
      `::error file=src/a b%2Cé.ts,line=2,col=22,endLine=2,endColumn=30,title=no-unknown-token::${UNKNOWN}`,
      "",
    ]);
  });

  test("a user's text can steer neither a terminal nor a workflow", () => {
    const deprecated = "\u001b[2J100%\n::error::x";
    const { run } = onDisk({ catalog: { "ui:a:new": { description: "A", deprecated } }, "a.ts": `${GOOD} // \u001b[2J` });
    expect(run("check").stdout).not.toContain("\u001b");
    expect(run("check", "--format", "github").stdout).toMatch(/^::warning [^\n]*100%25%0A::error::x\n$/);
  });

  test("colour is for a terminal, or for those who ask", () => {
    const { root } = app();
    const isColoured = (env) => runIn(root, ["check"], { NO_COLOR: "", FORCE_COLOR: "", TERM: "xterm", ...env }).stdout.includes("\u001b[");
    expect([{ CI: "true" }, { FORCE_COLOR: "1" }].map(isColoured)).toEqual([false, true]);
  });
});

describe("the exit status", () => {
  test("is 0 with warnings, unless there are too many", () => {
    const { run } = onDisk({ catalog, "a.ts": ALIAS });
    expect([[], ["--max-warnings", "1"]].map((flags) => run("check", ...flags).status)).toEqual([0, 0]);
    expect(run("check", "--max-warnings", "0")).toMatchObject({ status: 1, stderr: "1 warning, but --max-warnings is 0.\n" });
  });

  test("is 1 for a file that does not parse, and the rest are checked", () => {
    const result = onDisk({ catalog, "a.ts": `${GOOD} (`, "b.ts": TYPO }).run("check", "--format", "json");
    expect([result.status, filesOf(result)]).toEqual([1, ["a.ts", "b.ts"]]);
  });

  test.each([
    [["check", "--max-warnings", "few"], 'takes a whole number, not "few"'],
    [["check", "--format", "xml"], "Allowed choices are text, json, sarif, github"],
    [["check", "--fixx"], "Did you mean --fix?"],
    [["check", "gone"], '"gone" does not exist'],
    [["check", "--config", "gone.json"], "gone.json:1:1: error: This config does not exist"],
    [["check", "--config", "src"], "This is not a file"],
    [["chek"], "Did you mean check?"],
    [[], "Usage: rbac-lens"],
  ])("is 2 for %j", (args, message) => {
    expect(onDisk({ catalog, "src/a.ts": GOOD }).run(...args)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("is 2 without a config", () => {
    expect(folderWith({ "a.ts": TYPO }).run("check")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("rbac-lens init"),
    });
  });

  test("is 2 for a broken source, which no format shows as a clean run", () => {
    const { run } = onDisk({ catalog, roles, "roles.json": '{\n  "admin": ["ui:a" }', "a.ts": TYPO });
    for (const format of ["text", "json", "sarif", "github"]) {
      const { status, stdout, stderr } = run("check", "--format", format);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/^roles.json:2:20: error: Invalid JSON/)]);
      expect(stdout).toEqual(format === "text" ? "" : expect.stringContaining("valid-config"));
      expect(stdout).not.toContain("no-unknown-token");
    }
  });

  test("is 0 when `include` matches no file, but not in silence", () => {
    const { status, stderr } = onDisk({ catalog, config: { include: ["scr"] }, "src/a.ts": TYPO }).run("check");
    expect([status, stderr]).toEqual([0, 'rbac-lens.json:1:1: warning: "include" matches no source file.\n']);
  });
});

describe("what was not read", () => {
  const config = { rules: { "no-unused-token": "off" } };

  test("each kind of file that names a check is named", () => {
    const unread = {
      "src/A.njk": `{#if ${TYPO}}`,
      "src/B.njk": TYPO,
      "src/c.hbs": '{{#if (hasAccess "ui:a")}}',
      "src/plain.html": "<p>",
    };
    const docs = { "README.md": TYPO, "guide.mdx": `\`${TYPO}\``, "old/D.astro": TYPO };
    const app = onDisk({ catalog, config: { ...config, exclude: ["old"] }, "main.ts": "", ...unread, ...docs });
    const { status, stdout, stderr } = app.run("check");
    expect([status, stdout]).toEqual([0, "! Nothing was checked: 2 files with 0 checks.\n"]);
    expect(stderr.split("\n").map((line) => line.split(" not read")[0])).toEqual([
      "old/D.astro:1:1: warning: 1 .astro file names a check, but was",
      "src/A.njk:1:6: warning: 2 .njk files name a check, but were",
      "src/c.hbs:1:8: warning: 1 .hbs file names a check, but was",
      "",
    ]);
    app.write("main.ts", GOOD);
    expect(app.run("check", "--format", "json").stderr.match(/\.\w+ files?/g)).toEqual([".njk files", ".hbs file"]);
  });

  test("so are the sources that the config leaves out, when no check is left", () => {
    const app = onDisk({ catalog, config: { ...config, include: ["**/*.ts"] }, "a.ts": "", "b.tsx": TYPO });
    expect(app.run("check").stderr).toBe(
      'b.tsx:1:1: warning: 1 .tsx file names a check, but was not read: "include" or "exclude" leaves it out.\n',
    );
    app.write("a.ts", GOOD);
    expect(app.run("check").stderr).toBe("");
  });

  test("so is a path that matches no file", () => {
    const app = onDisk({ catalog, config: { ...config, exclude: ["old"] }, "a.ts": GOOD, "old/b.ts": TYPO, "notes.txt": "" });
    const { status, stderr } = app.run("check", "a.ts", "catalog.json", "old", "old/b.ts", "notes.txt");
    expect([status, stderr.match(/(?<=^warning: )\S+(?= matches no file)/gm)]).toEqual([0, ["old", "old/b.ts", "notes.txt"]]);
    expect(app.run("check", "old").stdout).toBe("! Nothing was checked: 0 files with 0 checks.\n");
  });
});

describe("which files", () => {
  const files = { catalog, "src/a.ts": TYPO, "src/b.ts": TYPO, "srcs/c.ts": TYPO };

  test("paths narrow the report, however they are spelled", () => {
    const { run, root } = onDisk(files);
    const reported = (...paths) => filesOf(run("check", "--format", "json", ...paths));
    expect(reported("./src/", "src/a.ts")).toEqual(["src/a.ts", "src/b.ts"]);
    expect(reported(`${root}/src/../srcs/c.ts`)).toEqual(["srcs/c.ts"]);
    expect(reported(".")).toEqual(["catalog.json", "src/a.ts", "src/b.ts", "srcs/c.ts"]);
  });

  test("in a folder beneath the config it checks the project, with paths from there", () => {
    const { root } = onDisk(files);
    expect(filesOf(runIn(`${root}/src`, ["check", "--format", "json"]))).toEqual(["../catalog.json", "a.ts", "b.ts", "../srcs/c.ts"]);
  });

  test("a path through a link to the project is checked", () => {
    const { root } = onDisk(files);
    const outside = folderWith({});
    fs.symlinkSync(root, `${outside.root}/link`);
    expect(filesOf(runIn(root, ["check", "--format", "json", `${outside.root}/link/src/a.ts`]))).toHaveLength(1);
    expect(filesOf(runIn(root, ["check", "--format", "json", "--config", `${outside.root}/link/rbac-lens.json`, "src/a.ts"]))).toHaveLength(
      1,
    );
  });

  test("a monorepo's configs are all checked, and a broken one hides no other", () => {
    const config = { catalog: "../catalog.json" };
    const app = folderWith({
      "catalog.json": catalog,
      "a/rbac-lens.json": config,
      "a/a.ts": GOOD + TYPO,
      "b/rbac-lens.json": config,
      "b/b.ts": GOOD,
    });
    expect(filesOf(app.run("check", "--format", "json"))).toEqual(["a/a.ts"]);
    app.write("b/rbac-lens.json", "{");
    expect(app.run("check")).toMatchObject({
      status: 2,
      stdout: expect.stringContaining(UNKNOWN),
      stderr: expect.stringContaining("b/rbac-lens.json:1:2"),
    });
  });

  test("a token of a shared catalog is unused only when no config uses it", () => {
    const config = { catalog: "../catalog.json" };
    const shared = { "ui:a": "A", "ui:b": "B", "ui:c": "C" };
    const app = folderWith({
      "catalog.json": shared,
      "a/rbac-lens.json": config,
      "a/a.ts": 'hasAccess("ui:a")',
      "b/rbac-lens.json": config,
      "b/b.ts": 'hasAccess("ui:b")',
    });
    expect(app.json("check").diagnostics.map(({ token }) => token)).toEqual(["ui:c"]);
  });

  test("--config may have any name, and its paths are its own", () => {
    const app = folderWith({ "web/strict.json": { catalog: "c.json" }, "web/c.json": catalog, "web/a.ts": GOOD + TYPO, "b.ts": TYPO });
    expect(filesOf(app.run("check", "--config", "web/strict.json", "--format", "json"))).toEqual(["web/a.ts"]);
  });
});

describe("--fix", () => {
  const ENCODINGS = ["utf-8", "utf-16le", "utf-16be"].flatMap((name) => [
    { name, bom: true },
    { name, bom: false },
  ]);

  test("changes nothing but the token, in any encoding", () => {
    const text = (call) => `// é😀\r\n${call}\n${call}\r${TYPO}`;
    const sources = Object.fromEntries(ENCODINGS.map((encoding, at) => [`${at}.ts`, encode(text(ALIAS), encoding)]));
    const definitions = Object.entries(projectFiles({ catalog, roles })).map(([name, json], at) => [name, encode(json, ENCODINGS[at * 2])]);
    const app = folderWith({ ...Object.fromEntries(definitions), ...sources });
    expect(app.json("check", "--fix").diagnostics.map(({ line, rule }) => `${line} ${rule}`)).toEqual(
      ENCODINGS.map(() => "4 no-unknown-token"),
    );
    ENCODINGS.forEach((encoding, at) => expect(fs.readFileSync(path.join(app.root, `${at}.ts`))).toEqual(encode(text(GOOD), encoding)));
  });

  test("leaves alone what would change access, what is ignored, and other paths", () => {
    const ignored = `// rbac-lens-ignore no-deprecated-token\n${ALIAS}`;
    const app = onDisk({ catalog, roles, "src/a.ts": ignored, "src/b.ts": ALIAS, "c.ts": ALIAS });
    app.run("check", "--fix", "src");
    expect(["src/a.ts", "src/b.ts", "c.ts"].map(app.read)).toEqual([ignored, GOOD, ALIAS]);
    app.write("roles.json", { admin: ["ui:a:new"] });
    app.run("check", "--fix");
    expect(app.read("c.ts")).toBe(ALIAS);
  });

  test("names a file that it would damage, and still fixes and reports the rest", () => {
    const legacy = Buffer.from(`// caf\xe9\n${ALIAS}`, "latin1");
    const app = folderWith({ ...projectFiles({ catalog, roles, "b.ts": ALIAS + TYPO }), "a.ts": legacy });
    const result = app.run("check", "--fix", "--format", "json");
    expect([result.status, result.stderr, filesOf(result)]).toEqual([
      2,
      expect.stringMatching(/^a.ts:1:1: error: .*Save it as UTF-8/),
      ["a.ts", "b.ts"],
    ]);
    expect([fs.readFileSync(`${app.root}/a.ts`), app.read("b.ts")]).toEqual([legacy, GOOD + TYPO]);
  });
});

test("output is the same on every run, complete through a slow pipe, and quiet when the reader leaves", () => {
  const files = Array.from({ length: 40 }, (_, at) => [`src/${at}.ts`, `${TYPO}\n`.repeat(50)]);
  const [app, reversed] = [files, files.toReversed()].map((entries) => onDisk({ catalog, "a.ts": GOOD, ...Object.fromEntries(entries) }));
  const piped = (reader) =>
    execFileSync("sh", ["-c", `"$0" "$1" check --format json 2>errors | ${reader}`, process.execPath, BIN], {
      cwd: app.root,
      encoding: "utf8",
    });
  const output = piped("(sleep 1; cat)");
  expect(JSON.parse(output).diagnostics).toHaveLength(2000);
  expect(reversed.run("check", "--format", "json").stdout).toBe(output);
  expect([piped("head -n 1"), app.read("errors")]).toEqual(["{\n", ""]);
});
