import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { BIN, onDisk, REPOSITORY, temporaryFolder } from "../support/on-disk.ts";
import { blocksIn, readPage, sectionOf } from "../support/pages.ts";

const workflows = blocksIn(sectionOf(readPage("diff.md"), "In GitHub Actions")).map(({ text }) => Object.values(parse(text).jobs)[0].steps);

/** Runs a workflow's own step on a shallow checkout of a merged branch, as a pull request's runner has it. */
function runStep(steps) {
  const app = onDisk({ catalog: ["ui:a"], roles: { clerk: ["ui:a"] } });
  const identity = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((pair) => ["-c", pair]);
  const git = (...lines) =>
    lines.forEach((line) => execFileSync("git", [...identity, ...line.split(" ")], { cwd: app.root, stdio: "pipe" }));
  git("init -b base", "add .", "commit -m Base", "checkout -b change");
  app.write("roles.json", { clerk: [] });
  app.write("a.ts", 'hasAccess("ui:b");');
  git("add .", "commit -m Change", "checkout base", "merge --no-ff change -m Merge");
  const checkout = temporaryFolder();
  execFileSync("git", ["clone", "-q", "--depth", `${steps[0].with?.["fetch-depth"] ?? 1}`, `file://${app.root}`, checkout]);

  const script = steps
    .find(({ run }) => run?.startsWith("npx --no-install rbac-lens"))
    .run.replace("npx --no-install rbac-lens", '"$0" "$1"');
  const env = { ...process.env, RUNNER_TEMP: checkout };
  const { status } = spawnSync("sh", ["-c", script, process.execPath, BIN], { cwd: checkout, env });
  return { status, read: (name) => fs.readFileSync(`${checkout}/${name}`, "utf8") };
}

test("the comment's workflow writes what the pull request changes", () => {
  const { status, read } = runStep(workflows[0]);
  expect([status, read("access.md")]).toEqual([0, expect.stringContaining("lost `ui:a`")]);
});

test("the SARIF workflow fails, and still leaves the file that it uploads", () => {
  const { status, read } = runStep(workflows[1]);
  expect(status).toBe(1);
  expect(JSON.parse(read(workflows[1].at(-1).with.sarif_file)).runs[0].results.map(({ ruleId }) => ruleId)).toContain("no-unknown-token");
});

test("no page has npm or npx take the name from the registry, where it is not ours", () => {
  const pages = execFileSync("git", ["ls-files", "*.md"], { cwd: REPOSITORY, encoding: "utf8" }).trim().split("\n");
  const lines = pages.flatMap((page) => fs.readFileSync(`${REPOSITORY}/${page}`, "utf8").split("\n"));
  expect(lines.filter((line) => /\bnpx rbac-lens|\b(install|add)( -\S+)* rbac-lens(-runtime)?\s*$/.test(line))).toEqual([]);
  const { version } = JSON.parse(fs.readFileSync(`${REPOSITORY}/package.json`, "utf8"));
  expect(new Set(lines.flatMap((line) => line.match(/[\d.]+(?=\.tgz)/g) ?? []))).toEqual(new Set([version]));
});
