import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { BIN, onDisk } from "../support/on-disk.ts";

const catalog = { "ui:new": { description: "New.", aliases: ["ui:old"] } };
const roles = { admin: ["ui"] };
const ALIAS = 'hasAccess("ui:old");';
const config = { generate: { typescript: "tokens.ts", json: "tokens.json" } };

/** Runs a line of shell, in which `lens` is the command line. */
const shell = ({ root }, line) =>
  spawnSync("sh", ["-c", `lens() { "${process.execPath}" $FLAGS "${BIN}" "$@"; }; ${line}`], { cwd: root, encoding: "utf8" });

describe("a read-only file", () => {
  test("is not fixed, and the others are", () => {
    const app = onDisk({ catalog, roles, "a.js": ALIAS, "b.js": ALIAS });
    fs.chmodSync(`${app.root}/a.js`, 0o444);
    expect(app.run("check", "--fix")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^a.js:1:1: error: This file is read-only/),
    });
    expect([app.read("a.js"), app.read("b.js")]).toEqual([ALIAS, 'hasAccess("ui:new");']);
  });

  test.each([
    ["generate", "tokens.json", "tokens.ts"],
    ["dashboard", "rbac-lens.html"],
  ])("stops %s before it writes anything", (command, ...names) => {
    const app = onDisk({ catalog, config });
    app.run(command);
    const before = names.map(app.read);
    fs.chmodSync(`${app.root}/${names[0]}`, 0o444);
    app.write("catalog.json", { "ui:other": "Other." });
    expect(app.run(command)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${names[0]}:1:1: error: This file is read-only`),
    });
    expect(names.map(app.read)).toEqual(before);
  });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  test.each([
    ["SIGINT", "check", "--fix"],
    ["SIGTERM", "generate"],
    ["SIGINT", "dashboard"],
  ])("%s in the middle of a write by %s ends it, and leaves no temporary file", (signal, ...args) => {
    const interrupt = `const fs = require("node:fs"), { renameSync } = fs;
      fs.renameSync = (...paths) => (process.kill(process.pid, "${signal}"), renameSync(...paths));`;
    const app = onDisk({ catalog, roles, config, "a.js": ALIAS, "b.js": ALIAS, "interrupt.cjs": interrupt });
    const run = spawnSync(process.execPath, ["--require", "./interrupt.cjs", BIN, ...args], { cwd: app.root });
    expect([run.signal, fs.readdirSync(app.root).filter((name) => name.endsWith(".tmp")), app.read("b.js")]).toEqual([signal, [], ALIAS]);
  });

  test.each(["check", "check --format sarif", "uses", "--help"])("%s onto a full disk says so, and exits with 2", (command) => {
    expect(shell(onDisk({ catalog, "a.js": ALIAS }), `lens ${command} > /dev/full`)).toMatchObject({
      status: 2,
      stderr: "error: Cannot write the output (ENOSPC: the disk is full).\n",
    });
  });

  test("output or a file of which only a part has room is no success", () => {
    const app = onDisk({ catalog, roles, "a.js": ALIAS.repeat(500) });
    expect(shell(app, "ulimit -f 1; lens uses > uses.txt")).toMatchObject({ status: 2, stderr: expect.stringContaining("Cannot write") });
    expect(shell(app, "ulimit -f 1; lens check --fix > /dev/null")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Cannot write"),
    });
    expect([app.read("a.js"), fs.readdirSync(app.root)]).toEqual([
      ALIAS.repeat(500),
      ["a.js", "catalog.json", "rbac-lens.json", "roles.json", "uses.txt"],
    ]);
  });

  // Later versions of Node do not start with so little. Which limit is fatal varies from run to run, so several are tried.
  test.runIf(spawnSync("sh", ["-c", `ulimit -v 800000; "${process.execPath}" -e 'import("node:fs")'`]).status === 0)(
    "a gigabyte of addresses is enough for a small project",
    () => {
      const app = onDisk({ catalog, "a.js": 'hasAccess("ui:neu");' });
      for (const limit of [850_000, 900_000, 925_000, 950_000, 975_000, 1_000_000]) {
        const found = { status: 1, stdout: expect.stringContaining('Did you mean "ui:new"?'), stderr: "" };
        expect(shell(app, `ulimit -v ${limit}; lens check`)).toMatchObject(found);
      }
    },
  );

  test("running out of heap is one line of advice, and exit status 2", () => {
    const files = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`${index}.js`, `// ${"é".repeat(2_400_000)}€`]));
    expect(shell(onDisk({ catalog, ...files }), "FLAGS=--max-old-space-size=32 lens check")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: rbac-lens ran out of memory .*--max-old-space-size.*\n$/),
    });
  });
});
